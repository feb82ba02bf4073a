package traci

import (
	"encoding/binary"
	"fmt"
	"math"
)

// Numbers in this package are those of SUMO's TraCIConstants.h.
const (
	cmdVersion  = 0x00
	cmdLoad     = 0x01
	cmdStep     = 0x02
	cmdSetOrder = 0x03
	cmdClose    = 0x7f

	answerOffset = 0x10 // from a command's id to that of its answer

	statusOK             = 0x00
	statusNotImplemented = 0x01

	tagLonLat     = 0x00
	tagPoint      = 0x01
	tagLonLatAlt  = 0x02
	tagPoint3     = 0x03
	tagRoad       = 0x04
	tagBox        = 0x05
	tagShape      = 0x06
	tagUByte      = 0x07
	tagByte       = 0x08
	tagInt        = 0x09
	tagDouble     = 0x0b
	tagString     = 0x0c
	tagStringList = 0x0e
	tagCompound   = 0x0f
	tagDoubleList = 0x10
	tagColor      = 0x11

	maxNesting = 16 // of compounds; SUMO's deepest has 5 levels
)

// encoder appends big-endian fields to a message.
type encoder []byte

func (e *encoder) byte(v byte) { *e = append(*e, v) }
func (e *encoder) int(v int)   { *e = binary.BigEndian.AppendUint32(*e, uint32(v)) }

func (e *encoder) double(v float64) {
	*e = binary.BigEndian.AppendUint64(*e, math.Float64bits(v))
}

func (e *encoder) string(s string) {
	e.int(len(s))
	*e = append(*e, s...)
}

func (e *encoder) compound(items int) {
	e.byte(tagCompound)
	e.int(items)
}

// open starts a command and returns the argument for close.
func (e *encoder) open(command byte) int {
	*e = append(*e, 0, command)
	return len(*e) - 2
}

// close writes a command's length, in the long form if a byte cannot hold it.
func (e *encoder) close(start int) {
	n := len(*e) - start
	if n <= math.MaxUint8 {
		(*e)[start] = byte(n)
		return
	}
	e.int(0)
	b := (*e)[start:]
	copy(b[5:], b[1:n])
	binary.BigEndian.PutUint32(b[1:], uint32(n+4))
}

// decoder reads fields from the start of a message. After its first failure it
// returns zeros, so callers check err once, at the end.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
	d.rest = nil
}

func (d *decoder) malformed(format string, args ...any) {
	if d.err == nil {
		d.fail(fmt.Errorf("%w: %s", ErrProtocol, fmt.Sprintf(format, args...)))
	}
}

func (d *decoder) take(n int) []byte {
	if n < 0 || n > len(d.rest) {
		d.malformed("a field of %d bytes where %d are left", n, len(d.rest))
		return nil
	}
	b := d.rest[:n:n]
	d.rest = d.rest[n:]
	return b
}

func (d *decoder) byte() byte {
	if b := d.take(1); len(b) == 1 {
		return b[0]
	}
	return 0
}

func (d *decoder) int() int {
	if b := d.take(4); len(b) == 4 {
		return int(int32(binary.BigEndian.Uint32(b)))
	}
	return 0
}

func (d *decoder) double() float64 {
	if b := d.take(8); len(b) == 8 {
		return math.Float64frombits(binary.BigEndian.Uint64(b))
	}
	return 0
}

func (d *decoder) bytes() []byte { return d.take(d.int()) }

// count reads the length of a list whose items take at least size bytes each.
func (d *decoder) count(size int) int { return d.checkedCount(d.int(), size) }

// checkedCount rejects a list length that the remaining bytes cannot hold.
func (d *decoder) checkedCount(n, size int) int {
	if n < 0 || n > len(d.rest)/size {
		d.malformed("a list of %d items in %d bytes", n, len(d.rest))
		return 0
	}
	return n
}

// tag reads a value's type byte.
func (d *decoder) tag(want byte) {
	if got := d.byte(); got != want && d.err == nil {
		d.fail(fmt.Errorf("%w: the value has type 0x%02x, not 0x%02x", ErrType, got, want))
	}
}

func (d *decoder) compound() int {
	d.tag(tagCompound)
	return d.count(1)
}

// shapeLength reads a shape's point count: a byte, or 0 and then an integer. An empty
// shape is a 0 alone, so what follows a 0 decides which of the two it is.
func (d *decoder) shapeLength() int {
	if n := int(d.byte()); n > 0 || len(d.rest) == 0 {
		return d.checkedCount(n, 16)
	}
	// The long form is used above 255 points only.
	lookahead := decoder{rest: d.rest}
	if n := lookahead.count(16); n > math.MaxUint8 {
		d.rest = lookahead.rest
		return n
	}
	return 0
}

// header reads a command's length, in either form, and its id.
func (d *decoder) header() (id byte, content int) {
	content = int(d.byte()) - 2
	if content == -2 {
		content = d.int() - 6
	}
	return d.byte(), content
}

// block reads a command with the given id and returns its content.
func (d *decoder) block(want byte) []byte {
	id, n := d.header()
	if id != want {
		d.malformed("command 0x%02x where 0x%02x is due", id, want)
	}
	return d.take(n)
}

// status reads whether a command succeeded.
func (d *decoder) status(command byte) (code byte, reason []byte) {
	s := decoder{rest: d.block(command)}
	code, reason = s.byte(), s.bytes()
	if s.err != nil {
		d.fail(s.err)
	}
	return code, reason
}

// value returns the bytes of the next tagged value, whatever its type.
func (d *decoder) value() []byte {
	start := d.rest
	d.skip(0)
	if d.err != nil {
		return nil
	}
	return start[:len(start)-len(d.rest)]
}

func (d *decoder) skip(depth int) {
	switch tag := d.byte(); tag {
	case tagUByte, tagByte:
		d.take(1)
	case tagInt, tagColor:
		d.take(4)
	case tagDouble:
		d.take(8)
	case tagPoint, tagLonLat:
		d.take(16)
	case tagPoint3, tagLonLatAlt:
		d.take(24)
	case tagBox:
		d.take(32)
	case tagString:
		d.bytes()
	case tagRoad:
		d.bytes()
		d.take(9)
	case tagShape:
		d.take(16 * d.shapeLength())
	case tagDoubleList:
		d.take(8 * d.count(8))
	case tagStringList:
		for range d.count(4) {
			d.bytes()
		}
	case tagCompound:
		if depth == maxNesting {
			d.malformed("compounds nested more than %d deep", maxNesting)
		}
		for n := d.count(1); n > 0 && d.err == nil; n-- {
			d.skip(depth + 1)
		}
	default:
		d.malformed("unknown type 0x%02x", tag)
	}
}
