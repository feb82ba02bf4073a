package table

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Field is a field of T that is a column, or an array of them.
type Field[T any] struct {
	Name    string
	Meaning string // from the `doc` tag

	tables []string // from the `in` tag
	style  Style
	index  []int
}

// Fields lists the fields of T that have a `col` tag, and those of the structs
// in it. A field with a `doc` or an `in` tag may leave its name to the `json` tag.
func Fields[T any]() []Field[T] { return fieldsOf[T](reflect.TypeFor[T](), nil) }

func fieldsOf[T any](row reflect.Type, outer []int) (fields []Field[T]) {
	for f := range row.Fields() {
		index, tag := slices.Concat(outer, f.Index), f.Tag.Get("col")
		if tag == "" && (f.Tag.Get("doc") != "" || f.Tag.Get("in") != "") {
			tag = f.Tag.Get("json")
		}
		if f.Type.Kind() == reflect.Struct {
			fields = append(fields, fieldsOf[T](f.Type, index)...)
		} else if name, style, _ := strings.Cut(tag, ","); name != "" {
			fields = append(fields, Field[T]{name, f.Tag.Get("doc"), strings.Fields(f.Tag.Get("in")), styleNames[style], index})
		}
	}
	return fields
}

// In tells whether the field's `in` tag names a table.
func (f Field[T]) In(table string) bool { return slices.Contains(f.tables, table) }

// Value is the number that the field has in a row.
func (f Field[T]) Value(row *T) float64 { return f.columns(row)[0].get() }

func (f Field[T]) columns(row *T) (columns []column) {
	switch value := reflect.ValueOf(row).Elem().FieldByIndex(f.index); value.Kind() {
	case reflect.String:
		return []column{{name: f.Name, text: pointerTo[string](value)}}
	case reflect.Int:
		return []column{{name: f.Name, style: Count, whole: pointerTo[int](value)}}
	case reflect.Float64:
		return []column{{name: f.Name, style: f.style, number: pointerTo[float64](value)}}
	default:
		for k := range value.Len() {
			columns = append(columns, column{name: fmt.Sprintf(f.Name, k), style: f.style, number: pointerTo[float64](value.Index(k))})
		}
		return columns
	}
}

func pointerTo[V string | int | float64](value reflect.Value) *V {
	pointer, _ := reflect.TypeAssert[*V](value.Addr().Convert(reflect.TypeFor[*V]()))
	return pointer
}

func columnsOf[T any](row *T, fields []Field[T]) (columns []column) {
	for _, f := range fields {
		columns = append(columns, f.columns(row)...)
	}
	return columns
}

// Clear empties every column of a row.
func Clear[T any](row *T) {
	for _, c := range columnsOf(row, Fields[T]()) {
		c.clear()
	}
}
