package traci

import "iter"

// Results holds the subscription results of one step. The zero value is ready,
// and one that is used for step after step does not allocate. Everything taken
// from it without a copy is valid until it is given to the next step.
type Results struct {
	data    []byte
	objects []Object
	fields  []field
	// Scratch for Getter.Of, which would otherwise allocate on every call.
	value  decoder
	double float64
	point  Point
	int    int
}

// Object is the variables of one object in one subscription's result.
type Object struct {
	results      *Results
	domain       Domain
	id           []byte
	inContext    bool
	centreDomain Domain
	centre       []byte
	first, last  int // in results.fields
}

type field struct {
	id, status byte
	data       []byte
}

// ID returns the object's id.
func (o *Object) ID() string { return string(o.id) }

// IDBytes returns the object's id without copying it.
func (o *Object) IDBytes() []byte { return o.id }

// Objects yields the objects of a domain whose variables were subscribed to with
// [Client.Subscribe].
func (r *Results) Objects(d Domain) iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for i := range r.objects {
			if o := &r.objects[i]; !o.inContext && o.domain == d && !yield(o) {
				return
			}
		}
	}
}

// Context yields the objects that [Client.SubscribeContext] found. d and centre name the
// object in the middle, and around is the domain of the objects to yield.
func (r *Results) Context(d Domain, centre string, around Domain) iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for i := range r.objects {
			o := &r.objects[i]
			if o.inContext && o.domain == around && o.centreDomain == d && string(o.centre) == centre && !yield(o) {
				return
			}
		}
	}
}

// From returns the variable of an object that was subscribed to with
// [Client.Subscribe], or [ErrNotSubscribed]. It searches the results, so to read
// many objects use [Results.Objects] and [Getter.Of].
func (g Getter[T]) From(r *Results, object string) (T, error) {
	for o := range r.Objects(g.domain) {
		if string(o.id) == object && o.field(g.address) != nil {
			return g.Of(o)
		}
	}
	var zero T
	return zero, ErrNotSubscribed
}

// Of returns the variable of one object in a step's results, or
// [ErrNotSubscribed]. It does not allocate for a float64, an int or a Point.
func (g Getter[T]) Of(o *Object) (T, error) {
	var zero T
	f := o.field(g.address)
	if f == nil {
		return zero, ErrNotSubscribed
	}
	d := &o.results.value
	*d = decoder{rest: f.data}
	if f.status != statusOK {
		return zero, &RefusedError{Command: g.domain.subscribeCommand(), Object: o.ID(), Reason: String.read(d)}
	}
	v := scratch[T](o.results)
	g.typ.get(d, v)
	return *v, d.err
}

func scratch[T any](r *Results) *T {
	for _, p := range [...]any{&r.double, &r.point, &r.int} {
		if v, ok := p.(*T); ok {
			return v
		}
	}
	return new(T)
}

func (o *Object) field(a address) *field {
	for i := o.first; i < o.last && o.domain == a.domain; i++ {
		if f := &o.results.fields[i]; f.id == a.id {
			return f
		}
	}
	return nil
}

// readAnswer takes a copy of a step's answer and finds its objects and fields.
func (r *Results) readAnswer(d *decoder, _ byte) {
	r.data = append(r.data[:0], d.rest...)
	r.objects, r.fields = r.objects[:0], r.fields[:0]
	d.rest = r.data
	for n := d.count(2); n > 0 && d.err == nil; n-- {
		r.readBlock(d)
	}
	if d.err != nil {
		r.objects = r.objects[:0]
	}
}

// readBlock ignores a block's stated length, since some versions of SUMO give
// a context block a length that is one byte short.
func (r *Results) readBlock(d *decoder) {
	id, _ := d.header()
	command := id - answerOffset
	object := d.bytes()
	switch command & 0xf0 {
	case 0xd0, 0x50:
		r.readObject(d, Object{domain: Domain(command - 0x30), id: object}, int(d.byte()))
	case 0x80, 0x00:
		o := Object{domain: Domain(d.byte()), inContext: true, centreDomain: Domain(command + 0x20), centre: object}
		variables := int(d.byte())
		for n := d.count(4); n > 0 && d.err == nil; n-- {
			o.id = d.bytes()
			r.readObject(d, o, variables)
		}
	default:
		d.malformed("unknown subscription result 0x%02x", id)
	}
}

func (r *Results) readObject(d *decoder, o Object, variables int) {
	o.results, o.first = r, len(r.fields)
	for ; variables > 0 && d.err == nil; variables-- {
		r.fields = append(r.fields, field{d.byte(), d.byte(), d.value()})
	}
	o.last = len(r.fields)
	r.objects = append(r.objects, o)
}
