package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/crosstalk-sim/crosstalk/bridge/csvtext"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

type csvEncoder struct {
	file    *os.File
	columns []column
	rows    []byte
	batch   int   // bytes to gather before a write
	size    int64 // of the file, in whole rows
	zip     *gzip.Writer
	zipped  bytes.Buffer
}

func newCSVEncoder(file *os.File, columns []column, zip bool) *csvEncoder {
	e := &csvEncoder{file: file, columns: columns, batch: 64 << 10}
	if zip {
		e.zip, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // fails only for an unknown level
		e.batch = 1 << 20
	}
	for _, c := range columns {
		e.rows = append(append(e.rows, c.name...), ',')
	}
	e.rows[len(e.rows)-1] = '\n'
	return e
}

func (e *csvEncoder) add() error {
	rows := e.rows
	// Neighbouring cells are often equal, as the four PDRs of the paper's model are.
	last, lastStyle, lastCell := math.NaN(), Significant, rows[:0]
	for k := range e.columns {
		c := &e.columns[k]
		if c.text != nil {
			rows = AppendText(rows, *c.text)
		} else if v := c.get(); v == last && c.style == lastStyle {
			rows = append(rows, lastCell...)
		} else {
			start := len(rows)
			rows = c.style.Append(rows, v)
			last, lastStyle, lastCell = v, c.style, rows[start:]
		}
		rows = append(rows, ',')
	}
	rows[len(rows)-1] = '\n'
	e.rows = rows
	if len(rows) < e.batch {
		return nil
	}
	return e.flush()
}

// AppendText formats a CSV cell that stays text in a spreadsheet. Semicolons
// and tabs are quoted too, because some spreadsheets split on them.
func AppendText(dst []byte, text string) []byte {
	text = csvtext.Escape(text)
	for k := range len(text) {
		if b := text[k]; b == ',' || b == '"' || b == ';' || b <= ' ' {
			return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
		}
	}
	return append(dst, text...)
}

func (e *csvEncoder) flush() error {
	data := e.rows
	e.rows = e.rows[:0]
	if len(data) == 0 {
		return nil
	}
	if e.zip != nil { // each batch is a gzip member of its own
		e.zipped.Reset()
		e.zip.Reset(&e.zipped)
		if _, err := e.zip.Write(data); err != nil {
			return err
		}
		if err := e.zip.Close(); err != nil {
			return err
		}
		data = e.zipped.Bytes()
	}
	if _, err := e.file.Write(data); err != nil {
		_ = e.file.Truncate(e.size) // a full disk takes part of a batch
		return err
	}
	e.size += int64(len(data))
	return nil
}

// endWatcher remembers whether the input ended in mid-line.
type endWatcher struct {
	io.Reader
	size int64
	cut  bool
}

func (t *endWatcher) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	t.size += int64(n)
	if n > 0 {
		t.cut = p[n-1] != '\n'
	}
	if errors.Is(err, io.ErrUnexpectedEOF) { // a gzip member that was being written
		err = io.EOF
	}
	return n, err
}

func readCSV(file *os.File, columns []column, visit func(decoder) error) error {
	in := &endWatcher{Reader: file}
	if strings.HasSuffix(file.Name(), ".gz") {
		zip, err := gzip.NewReader(file)
		if err != nil {
			return damaged(file, err)
		}
		in.Reader = zip
	}
	reader := csv.NewReader(bufio.NewReaderSize(in, 256<<10))
	reader.ReuseRecord = true
	var record []string
	var places []int // of each column in a record
	decode := func(from, to int) error {
		for k := from; k < to; k++ {
			if places[k] < 0 {
				columns[k].clear()
			} else if cell := record[places[k]]; !columns[k].parse(cell) {
				line, _ := reader.FieldPos(places[k])
				return fault.Inputf("%s:%d: %s is %.40q, which is not a number; restore the file or run again", file.Name(), line, columns[k].name, cell)
			}
		}
		return nil
	}
	for {
		var err error
		switch record, err = reader.Read(); {
		case errors.Is(err, io.EOF), in.cut && reader.InputOffset() == in.size:
			return nil
		case err != nil:
			return damaged(file, err)
		case places != nil:
			if err := visit(decode); err != nil {
				return err
			}
		default:
			if places = locate(columns, record); slices.Max(places) < 0 {
				return damaged(file, errors.New("line 1 is not the header that crosstalk wrote"))
			}
		}
	}
}

func locate(columns []column, header []string) []int {
	header[0] = strings.TrimPrefix(header[0], "\ufeff") // saved again by a spreadsheet
	places := make([]int, len(columns))
	for k, c := range columns {
		places[k] = slices.Index(header, c.name)
	}
	return places
}

func (c *column) parse(cell string) (ok bool) {
	switch {
	case c.text != nil:
		*c.text = csvtext.Unescape(cell)
	case cell == "":
		c.clear()
	default:
		v, err := strconv.ParseFloat(cell, 64)
		c.set(v)
		return err == nil && v-v == 0
	}
	return true
}

func (c *column) clear() {
	switch {
	case c.text != nil:
		*c.text = ""
	case c.whole != nil:
		*c.whole = 0
	default:
		*c.number = math.NaN()
	}
}
