package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	parquetMagic = "PAR1"
	groupRows    = 1 << 16
	batchRows    = 1 << 9
)

// parquetEncoder keeps the file valid while it grows. A Parquet file is only
// readable with its footer, which the library writes last; so each row group is
// encoded as a small file in memory, whose data is appended to the real one
// together with a footer for all groups so far.
type parquetEncoder struct {
	file    *os.File
	columns []column
	values  [][]parquet.Value // by column
	rows    int               // in the current group
	group   bytes.Buffer
	writer  *parquet.GenericWriter[any] // the schema is made at run time

	meta   format.FileMetaData
	end    int64  // of the data
	footer []byte // as it stands in the file
}

func newParquetEncoder(file *os.File, columns []column) *parquetEncoder {
	// A struct keeps the columns' order, which parquet.Group would sort.
	fields := make([]reflect.StructField, len(columns))
	for k, c := range columns {
		kind, options := reflect.TypeFor[*float64](), ""
		if c.text != nil {
			kind, options = reflect.TypeFor[*string](), ",dict"
		} else if c.style == Count {
			kind = reflect.TypeFor[*int64]()
		}
		fields[k] = reflect.StructField{Name: fmt.Sprint("C", k), Type: kind, Tag: reflect.StructTag(`parquet:"` + c.name + options + `"`)}
	}
	e := &parquetEncoder{file: file, columns: columns, values: make([][]parquet.Value, len(columns))}
	schema := parquet.NewSchema("row", parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
	e.writer = parquet.NewGenericWriter[any](&e.group, schema, parquet.Compression(&parquet.Snappy))
	return e
}

func (e *parquetEncoder) add() error {
	for k := range e.columns {
		c, value := &e.columns[k], parquet.NullValue().Level(0, 0, k)
		if c.text != nil {
			value = parquet.ValueOf(*c.text).Level(0, 1, k)
		} else if v := c.style.Round(c.get()); c.style == Count && !math.IsNaN(v) {
			value = parquet.Int64Value(int64(v)).Level(0, 1, k)
		} else if !math.IsNaN(v) {
			value = parquet.DoubleValue(v).Level(0, 1, k)
		}
		e.values[k] = append(e.values[k], value)
	}
	e.rows++
	switch {
	case e.rows == groupRows:
		return e.flush()
	case e.rows%batchRows == 0:
		return e.encode()
	}
	return nil
}

func (e *parquetEncoder) encode() error {
	for k, writer := range e.writer.ColumnWriters() {
		if len(e.values[k]) == 0 {
			continue
		}
		if _, err := writer.WriteRowValues(e.values[k]); err != nil {
			return err
		}
		e.values[k] = e.values[k][:0]
	}
	return nil
}

func (e *parquetEncoder) flush() error {
	if err := errors.Join(e.encode(), e.writer.Close()); err != nil {
		return err
	}
	data, err := e.appendGroups(e.group.Bytes())
	if err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &e.meta)
	if err != nil {
		return err
	}
	footer = append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), parquetMagic...)
	if _, err := e.file.WriteAt(append(data, footer...), e.end); err != nil {
		// On a full disk the old footer still fits where it was.
		_, _ = e.file.WriteAt(e.footer, e.end)
		_ = e.file.Truncate(e.end + int64(len(e.footer)))
		return err
	}
	e.end, e.footer, e.rows = e.end+int64(len(data)), footer, 0
	e.group.Reset()
	e.writer.Reset(&e.group)
	return nil
}

// appendGroups adds the small file's row groups to meta and returns its data.
func (e *parquetEncoder) appendGroups(small []byte) ([]byte, error) {
	footerEnd := len(small) - 8
	dataEnd := footerEnd - int(binary.LittleEndian.Uint32(small[footerEnd:]))
	var meta format.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), bytes.Clone(small[dataEnd:footerEnd]), &meta); err != nil {
		return nil, err
	}
	if e.end == 0 { // the first file is the empty table
		e.meta = meta
		return small[:dataEnd], nil
	}
	shift := e.end - int64(len(parquetMagic))
	for _, group := range meta.RowGroups {
		group.FileOffset += shift
		group.Ordinal = 0
		for k := range group.Columns {
			chunk := &group.Columns[k]
			chunk.MetaData.DataPageOffset += shift
			if chunk.MetaData.DictionaryPageOffset != 0 {
				chunk.MetaData.DictionaryPageOffset += shift
			}
			// The page indexes are optional, and hold offsets of their own.
			chunk.FileOffset, chunk.ColumnIndexOffset, chunk.ColumnIndexLength, chunk.OffsetIndexOffset, chunk.OffsetIndexLength = 0, 0, 0, 0, 0
		}
		e.meta.RowGroups = append(e.meta.RowGroups, group)
	}
	e.meta.NumRows += meta.NumRows
	return small[len(parquetMagic):dataEnd], nil
}

func readParquet(file *os.File, columns []column, visit func(decoder) error) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	table, err := parquet.OpenFile(file, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damaged(file, err)
	}
	var header []string
	for _, path := range table.Schema().Columns() {
		header = append(header, strings.Join(path, "."))
	}
	if len(header) == 0 {
		return damaged(file, errors.New("it has no columns"))
	}
	places, rows := locate(columns, header), make([]parquet.Row, batchRows)
	reader := parquet.NewReader(table)
	defer reader.Close()
	var row parquet.Row
	decode := func(from, to int) error {
		for k := from; k < to; k++ {
			setParquet(&columns[k], row, places[k])
		}
		return nil
	}
	for {
		n, readErr := reader.ReadRows(rows)
		for _, row = range rows[:n] {
			if err := visit(decode); err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return damaged(file, readErr)
		}
	}
}

func setParquet(c *column, row parquet.Row, place int) {
	switch {
	case place < 0 || row[place].IsNull():
		c.clear()
	case c.text != nil:
		*c.text = row[place].String()
	case row[place].Kind() == parquet.Int64:
		c.set(float64(row[place].Int64()))
	default:
		c.set(row[place].Double())
	}
}
