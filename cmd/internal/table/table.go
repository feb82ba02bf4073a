// Package table writes and reads rows of a struct as CSV, gzipped CSV or
// Parquet, chosen by the file's ending. A file is whole and readable after each
// batch of rows, so a run that is killed leaves the rows so far.
//
// Each field with a `col` tag is a column. It is a string, an int, a float64 in
// which NaN is the empty cell, or an array of float64 whose name holds a %d:
//
//	PTD [4]float64 `col:"ptd%d_s"`
//	X   float64    `col:"x_m,millis"`
package table

import (
	"os"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// column points into the one row that a reader or writer reuses, so reflection
// is needed once and not for every row.
type column struct {
	name   string
	style  Style
	text   *string
	whole  *int
	number *float64
}

func (c *column) get() float64 {
	if c.whole != nil {
		return float64(*c.whole)
	}
	return *c.number
}

func (c *column) set(v float64) {
	if c.whole != nil {
		*c.whole = int(v)
	} else {
		*c.number = v
	}
}

// encoder is one file format.
type encoder interface {
	add() error // the row that the columns point to
	flush() error
}

// Writer writes rows of type T.
type Writer[T any] struct {
	Row T // what the next Add writes

	file    *os.File
	encoder encoder
	err     error
}

// Create starts a table in a file that must not exist yet, with the given
// fields as its columns, or else with all.
func Create[T any](path string, fields ...Field[T]) (*Writer[T], error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	w := &Writer[T]{file: file}
	if fields == nil {
		fields = Fields[T]()
	}
	columns := columnsOf(&w.Row, fields)
	if strings.HasSuffix(path, ".parquet") {
		w.encoder = newParquetEncoder(file, columns)
	} else {
		w.encoder = newCSVEncoder(file, columns, strings.HasSuffix(path, ".gz"))
	}
	if err := w.encoder.flush(); err != nil {
		file.Close()
		return nil, err
	}
	return w, nil
}

// Add writes Row. After an error it writes no more.
func (w *Writer[T]) Add() error {
	if w.err == nil {
		w.err = w.encoder.add()
	}
	return w.err
}

// Close writes what is left, and returns the first error of the whole table.
func (w *Writer[T]) Close() error {
	if w.err == nil {
		w.err = w.encoder.flush()
	}
	if err := w.file.Close(); w.err == nil {
		w.err = err
	}
	return w.err
}

// WriteAll creates a table of the given rows.
func WriteAll[T any](path string, rows []T) error {
	w, err := Create[T](path)
	if err != nil {
		return err
	}
	for _, w.Row = range rows {
		_ = w.Add() // Close returns the error.
	}
	return w.Close()
}

// Read calls each for every row, reusing one T. It finds columns by name, and
// takes one that the file lacks as empty. A last row that was cut off is left out.
func Read[T any](path string, each func(*T) error) error {
	return Skim(path, 0, func(*T) bool { return true }, each)
}

// Skim is Read for the rows that wanted accepts. Only the first lead columns are
// parsed before wanted is asked, so passing over a row costs little.
func Skim[T any](path string, lead int, wanted func(*T) bool, each func(*T) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	row := new(T)
	columns := columnsOf(row, Fields[T]())
	visit := func(decode decoder) error {
		if err := decode(0, lead); err != nil || !wanted(row) {
			return err
		}
		if err := decode(lead, len(columns)); err != nil {
			return err
		}
		return each(row)
	}
	if strings.HasSuffix(path, ".parquet") {
		return readParquet(file, columns, visit)
	}
	return readCSV(file, columns, visit)
}

// decoder fills some of the columns from the file's current row.
type decoder func(from, to int) error

func damaged(file *os.File, err error) error {
	return fault.Inputf("%s: %w; restore the file or run again", file.Name(), err)
}

// ReadAll returns every row.
func ReadAll[T any](path string) (rows []T, err error) {
	err = Read(path, func(row *T) error {
		rows = append(rows, *row)
		return nil
	})
	return rows, err
}
