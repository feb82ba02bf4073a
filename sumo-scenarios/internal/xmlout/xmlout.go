// Package xmlout writes indented XML whose data is all in attributes, as SUMO's is.
package xmlout

import (
	"bytes"
	"encoding/xml"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Document is an XML file in the making. Attributes are given as name, value, name, value.
type Document struct {
	buf  bytes.Buffer
	open []string
}

// New starts a document with its root element.
func New(root string, attrs ...string) *Document {
	d := &Document{}
	d.buf.WriteString(xml.Header)
	d.Open(root, attrs...)
	return d
}

// Open starts an element that has children.
func (d *Document) Open(name string, attrs ...string) {
	d.tag(name, attrs, ">\n")
	d.open = append(d.open, name)
}

// Add writes an element without children.
func (d *Document) Add(name string, attrs ...string) { d.tag(name, attrs, "/>\n") }

// Close ends the element opened last.
func (d *Document) Close() {
	name := d.open[len(d.open)-1]
	d.open = d.open[:len(d.open)-1]
	d.tag("/"+name, nil, ">\n")
}

// Bytes ends all open elements and returns the file.
func (d *Document) Bytes() []byte {
	for len(d.open) > 0 {
		d.Close()
	}
	return d.buf.Bytes()
}

func (d *Document) tag(name string, attrs []string, end string) {
	d.buf.WriteString(strings.Repeat("    ", len(d.open)) + "<" + name)
	for i := 0; i+1 < len(attrs); i += 2 {
		d.buf.WriteString(" " + attrs[i] + `="`)
		_ = xml.EscapeText(&d.buf, []byte(attrs[i+1])) // a Buffer never fails
		d.buf.WriteByte('"')
	}
	d.buf.WriteString(end)
}

// Number writes v to the nanometre or its like, which hides the rounding
// differences between processors.
func Number(v float64) string { return format.Rounded(v, 9) }
