package traci

import (
	"image/color"
	"iter"
	"math"
	"slices"
)

// NoValue is what SUMO reports, without an error, for a number that does not
// apply, such as the position of a vehicle that is not on the road.
const NoValue = -(1 << 30)

// Point is a position in the network's coordinates, in metres.
type Point struct{ X, Y float64 }

// Point3 is a position with its height.
type Point3 struct{ X, Y, Z float64 }

// LonLat is a position in degrees.
type LonLat struct{ Lon, Lat float64 }

// RoadPosition is a position along a lane.
type RoadPosition struct {
	Edge   string
	Offset float64 // m from the edge's start
	Lane   int     // 0 is the rightmost
}

// Type ties one of TraCI's types to the Go type T.
type Type[T any] struct {
	put func(*encoder, T)  // writes the tag and the value
	get func(*decoder, *T) // reads them
}

// The types of TraCI's values.
var (
	Double = tagged(tagDouble, (*encoder).double, (*decoder).double)
	Int    = tagged(tagInt, (*encoder).int, (*decoder).int)
	Byte   = tagged(tagByte,
		func(e *encoder, v int) { e.byte(byte(v)) },
		func(d *decoder) int { return int(int8(d.byte())) })
	UByte = tagged(tagUByte,
		func(e *encoder, v int) { e.byte(byte(v)) },
		func(d *decoder) int { return int(d.byte()) })
	// Bool is sent as an integer.
	Bool = tagged(tagInt,
		func(e *encoder, v bool) { e.int(bit(v)) },
		func(d *decoder) bool { return d.int() != 0 })
	String     = tagged(tagString, (*encoder).string, readString)
	StringList = list(tagStringList, 4, (*encoder).string, readString)
	DoubleList = list(tagDoubleList, 8, (*encoder).double, (*decoder).double)
	Position   = tagged(tagPoint, writePoint, readPoint)
	Position3  = tagged(tagPoint3,
		func(e *encoder, p Point3) { e.double(p.X); e.double(p.Y); e.double(p.Z) },
		func(d *decoder) Point3 { return Point3{d.double(), d.double(), d.double()} })
	GeoPosition = tagged(tagLonLat,
		func(e *encoder, p LonLat) { e.double(p.Lon); e.double(p.Lat) },
		func(d *decoder) LonLat { return LonLat{d.double(), d.double()} })
	Road = tagged(tagRoad,
		func(e *encoder, p RoadPosition) { e.string(p.Edge); e.double(p.Offset); e.byte(byte(p.Lane)) },
		func(d *decoder) RoadPosition { return RoadPosition{readString(d), d.double(), int(d.byte())} })
	Shape = tagged(tagShape, writeShape, readShape)
	Color = tagged(tagColor,
		func(e *encoder, c color.NRGBA) { *e = append(*e, c.R, c.G, c.B, c.A) },
		func(d *decoder) color.NRGBA { return color.NRGBA{R: d.byte(), G: d.byte(), B: d.byte(), A: d.byte()} })
	// Compound is a sequence of values. It is read to the end of the answer,
	// because SUMO announces a wrong item count for some variables.
	Compound = tagged(tagCompound, writeItems, readItems)
	// Raw is a value of any type, left encoded. [Getter.QueueGet] reuses the
	// memory of the Value that it overwrites.
	Raw = &Type[Value]{
		put: func(e *encoder, v Value) { *e = append(*e, v.data...) },
		get: func(d *decoder, v *Value) { v.data = append(v.data[:0], d.take(len(d.rest))...) },
	}
)

// Value is an encoded value of any type: a variable's parameter, an item of a
// compound, or an answer of type [Raw].
type Value struct{ data []byte }

// Encode returns v as a Value.
func (t *Type[T]) Encode(v T) Value {
	var e encoder
	t.put(&e, v)
	return Value{e}
}

// Decode returns what v holds, or [ErrType].
func (t *Type[T]) Decode(v Value) (T, error) {
	d := decoder{rest: v.data}
	value := t.read(&d)
	return value, d.err
}

// Strings yields the items of a string list without copying them, and nothing
// for another type. They are valid until v is overwritten.
func (v Value) Strings() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		d := decoder{rest: v.data}
		d.tag(tagStringList)
		for range d.count(4) {
			if s := d.bytes(); d.err != nil || !yield(s) {
				return
			}
		}
	}
}

func (t *Type[T]) read(d *decoder) T {
	var v T
	t.get(d, &v)
	return v
}

// storer lets one batch hold destinations of many types without allocating.
type storer interface{ store(d *decoder, dst any) }

func (t *Type[T]) store(d *decoder, dst any) { t.get(d, dst.(*T)) }

func tagged[T any](tag byte, put func(*encoder, T), get func(*decoder) T) *Type[T] {
	return &Type[T]{
		put: func(e *encoder, v T) { e.byte(tag); put(e, v) },
		get: func(d *decoder, v *T) { d.tag(tag); *v = get(d) },
	}
}

func list[T any](tag byte, itemSize int, put func(*encoder, T), get func(*decoder) T) *Type[[]T] {
	return tagged(tag,
		func(e *encoder, items []T) {
			e.int(len(items))
			for _, v := range items {
				put(e, v)
			}
		},
		func(d *decoder) []T { return repeat(d, d.count(itemSize), get) })
}

// repeat reads n items, and stops at the first error, since n may be wrong.
func repeat[T any](d *decoder, n int, get func(*decoder) T) []T {
	var items []T
	for ; n > 0 && d.err == nil; n-- {
		items = append(items, get(d))
	}
	return items
}

// records reads the layout that SUMO gives to lists of structures: a compound
// that holds their number and then all their fields in a row.
func records[T any](get func(*decoder) T) func(*decoder) []T {
	return func(d *decoder) []T {
		d.tag(tagCompound)
		d.int()
		return repeat(d, Int.read(d), get)
	}
}

func bit(v bool) int {
	if v {
		return 1
	}
	return 0
}

func readString(d *decoder) string   { return string(d.bytes()) }
func readPoint(d *decoder) Point     { return Point{d.double(), d.double()} }
func writePoint(e *encoder, p Point) { e.double(p.X); e.double(p.Y) }
func readShape(d *decoder) []Point   { return repeat(d, d.shapeLength(), readPoint) }

func writeShape(e *encoder, points []Point) {
	if n := len(points); n > 0 && n <= math.MaxUint8 {
		e.byte(byte(n))
	} else { // SUMO takes a count of 0 to announce the long form
		e.byte(0)
		e.int(n)
	}
	for _, p := range points {
		writePoint(e, p)
	}
}

func writeItems(e *encoder, items []Value) {
	e.int(len(items))
	for _, v := range items {
		*e = append(*e, v.data...)
	}
}

func readItems(d *decoder) []Value {
	d.int()
	var items []Value
	for len(d.rest) > 0 {
		items = append(items, Value{slices.Clone(d.value())})
	}
	return items
}
