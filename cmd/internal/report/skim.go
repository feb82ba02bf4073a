package report

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge/csvtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/fault"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// skimHeader is the start of the only header that skim knows.
const skimHeader = "time_s,vehicle,x_m,y_m,speed_mps,neighbors,cbr,service0_s,service1_s,service2_s,service3_s,ptd0_s,ptd1_s,ptd2_s,ptd3_s,pdr0,pdr1,pdr2,pdr3"

// skim is like Metrics, but may leave out the rows at unwanted times, except the
// watched vehicle's. A report needs few of a city's rows, and passing over one costs
// little beside parsing it. Parquet, a CSV that was saved anew and the rows of
// a killed run are read in full.
func (r *run) skim(wanted func(time float64) bool, each func(*runfolder.Metric) error) error {
	path := filepath.Join(r.Dir, "metrics."+r.Settings.Output.Format)
	file, err := os.Open(path)
	if err != nil {
		return r.Metrics(each)
	}
	defer file.Close()
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		if text, err = gzip.NewReader(file); err != nil {
			return r.Metrics(each)
		}
	}
	s := skimmer{in: bufio.NewReaderSize(text, 256<<10), wanted: wanted, watched: []byte(csvtext.Escape(r.watchedID) + ",")}
	if header, _ := s.in.Peek(len(skimHeader)); r.salvaged || string(header) != skimHeader {
		return r.Metrics(each)
	}
	for err = s.next(); err == nil; { // past the header
		if err = s.advance(); err == nil {
			if err := each(&s.metric); err != nil {
				return err
			}
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) { // a row that was cut off is left out
		return nil
	}
	return fault.BadInput("%s:%d: %w; restore the file or run again", path, s.line, err)
}

type skimmer struct {
	wanted  func(time float64) bool
	watched []byte // its cell
	time    []byte // of the latest row
	keep    bool   // whether that time is wanted

	in     *bufio.Reader
	line   int
	row    []byte
	long   []byte // holds a row that is not one line of the buffer
	cells  []string
	metric runfolder.Metric
}

// advance parses the next row that may be of use.
func (s *skimmer) advance() error {
	for {
		if err := s.next(); err != nil {
			return err
		}
		time, rest, _ := bytes.Cut(s.row, []byte(","))
		if !bytes.Equal(time, s.time) {
			seconds, err := strconv.ParseFloat(string(time), 64)
			s.time, s.keep = append(s.time[:0], time...), err != nil || s.wanted(seconds)
		}
		if (s.keep || bytes.HasPrefix(rest, s.watched) || bytes.HasPrefix(rest, []byte(`"`))) && len(bytes.TrimSpace(s.row)) > 0 {
			return s.parse()
		}
	}
}

// maxRowBytes is far above any id that a run accepts.
const maxRowBytes = 16 << 20

// next reads a row, which goes on for as long as a quote is open.
func (s *skimmer) next() error {
	s.long = s.long[:0]
	for quotes := 0; len(s.long) < maxRowBytes; {
		part, err := s.in.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return err
		} else if err == nil {
			s.line++
		}
		quotes += bytes.Count(part, []byte(`"`))
		whole := err == nil && quotes%2 == 0
		if s.row = part; !whole || len(s.long) > 0 {
			s.long = append(s.long, part...)
			s.row = s.long
		}
		if whole {
			return nil
		}
	}
	return errors.New("the row does not end")
}

func (s *skimmer) parse() (err error) {
	line := strings.TrimRight(string(s.row), "\r\n")
	if s.cells = s.cells[:0]; strings.Contains(line, `"`) {
		s.cells, err = csv.NewReader(strings.NewReader(line)).Read()
	} else {
		for cell := range strings.SplitSeq(line, ",") {
			s.cells = append(s.cells, cell)
		}
	}
	m := &s.metric
	numbers := [...]*float64{
		&m.Time, nil, &m.X, &m.Y, &m.Speed, &m.Neighbors, &m.Busy, &m.Service[0], &m.Service[1], &m.Service[2], &m.Service[3],
		&m.PTD[0], &m.PTD[1], &m.PTD[2], &m.PTD[3], &m.PDR[0], &m.PDR[1], &m.PDR[2], &m.PDR[3],
	}
	if err != nil || len(s.cells) < len(numbers) {
		return errors.New("the row does not have the header's cells")
	}
	for k, number := range numbers {
		switch cell := s.cells[k]; {
		case number == nil:
			m.Vehicle = csvtext.Unescape(cell)
		case cell == "":
			*number = math.NaN()
		default:
			if *number, err = strconv.ParseFloat(cell, 64); err != nil || math.IsNaN(*number) || math.IsInf(*number, 0) {
				return errors.New(strconv.Quote(cell) + " is not a number")
			}
		}
	}
	return nil
}
