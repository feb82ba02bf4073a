package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/crosstalk-sim/crosstalk/bridge/csvtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/fault"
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
	if e.rows = rows; len(rows) < e.batch {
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
	if e.rows = e.rows[:0]; len(data) == 0 {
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

// tail remembers whether the input ended in mid-line.
type tail struct {
	io.Reader
	size int64
	cut  bool
}

func (t *tail) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	if t.size += int64(n); n > 0 {
		t.cut = p[n-1] != '\n'
	}
	if errors.Is(err, io.ErrUnexpectedEOF) { // a gzip member that was being written
		err = io.EOF
	}
	return n, err
}

func readCSV(file *os.File, columns []column, each func() error) error {
	in := &tail{Reader: file}
	if strings.HasSuffix(file.Name(), ".gz") {
		zip, err := gzip.NewReader(file)
		if err != nil {
			return fault.BadInput("%s: %w", file.Name(), err)
		}
		in.Reader = zip
	}
	buffered := bufio.NewReaderSize(in, 256<<10)
	reader := csv.NewReader(buffered)
	reader.ReuseRecord = true
	var places []int // of each column in a record
	for {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) || in.cut && reader.InputOffset() == in.size {
			return nil
		}
		if err == nil && places == nil {
			if places = locate(columns, record); slices.Max(places) < 0 {
				return fault.BadInput("%s:1: this is not the header that crosstalk wrote; restore the file or run again", file.Name())
			}
			continue
		}
		if err == nil {
			err = parseRecord(reader, record, columns, places)
		}
		if err != nil {
			return fault.BadInput("%s: %w; restore the file or run again", file.Name(), err)
		}
		if err := each(); err != nil {
			return err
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

func parseRecord(reader *csv.Reader, record []string, columns []column, places []int) error {
	for k := range columns {
		c, cell := &columns[k], ""
		if places[k] >= 0 {
			cell = record[places[k]]
		}
		switch {
		case c.text != nil:
			*c.text = csvtext.Unescape(cell)
		case cell == "":
			c.clear()
		default:
			v, err := strconv.ParseFloat(cell, 64)
			if err != nil || v-v != 0 {
				line, _ := reader.FieldPos(places[k])
				return fmt.Errorf("line %d: %s is %q, which is not a number", line, c.name, cell)
			}
			c.set(v)
		}
	}
	return nil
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
