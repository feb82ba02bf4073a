package traci

import "context"

// Domain is a kind of object. Its value is the id of its get command.
type Domain byte

// TraCI's domains.
const (
	DomainInductionLoop     Domain = 0xa0
	DomainMultiEntryExit    Domain = 0xa1
	DomainTrafficLight      Domain = 0xa2
	DomainLane              Domain = 0xa3
	DomainVehicle           Domain = 0xa4
	DomainVehicleType       Domain = 0xa5
	DomainRoute             Domain = 0xa6
	DomainPOI               Domain = 0xa7
	DomainPolygon           Domain = 0xa8
	DomainJunction          Domain = 0xa9
	DomainEdge              Domain = 0xaa
	DomainSimulation        Domain = 0xab
	DomainGUI               Domain = 0xac
	DomainLaneArea          Domain = 0xad
	DomainPerson            Domain = 0xae
	DomainBusStop           Domain = 0xaf
	DomainParkingArea       Domain = 0x24
	DomainChargingStation   Domain = 0x25
	DomainRouteProbe        Domain = 0x26
	DomainCalibrator        Domain = 0x27
	DomainRerouter          Domain = 0x28
	DomainVariableSpeedSign Domain = 0x29
	DomainMeanData          Domain = 0x2a
	DomainOverheadWire      Domain = 0x2b
)

// A domain's other commands have ids at fixed offsets from its get command's.
func (d Domain) setCommand() byte       { return byte(d) + 0x20 }
func (d Domain) subscribeCommand() byte { return byte(d) + 0x30 }
func (d Domain) contextCommand() byte   { return byte(d) - 0x20 }

// IDs lists the domain's objects. It takes the object id "".
func (d Domain) IDs() Getter[[]string] { return getter(d, 0x00, StringList) }

// Count is the number of the domain's objects. It takes the object id "".
func (d Domain) Count() Getter[int] { return getter(d, 0x01, Int) }

// Parameter is an object's generic parameter with the given key.
func (d Domain) Parameter(key string) Var[string] {
	return Var[string]{
		getter(d, 0x7e, String).With(String.Encode(key)),
		action(d, 0x7e, func(e *encoder, value string) {
			e.compound(2)
			String.put(e, key)
			String.put(e, value)
		}),
	}
}

// Getter is a variable that can be read and subscribed to.
type Getter[T any] struct {
	address
	typ *Type[T]
}

// Setter is a variable that can be written, or a command with the argument T.
type Setter[T any] struct {
	domain Domain
	id     byte
	put    func(*encoder, T)
}

// Var is a variable that can be read, written and subscribed to.
type Var[T any] struct {
	Getter[T]
	Setter[T]
}

// Variable is any [Getter] or [Var], whatever its type.
type Variable interface{ variableAddress() address }

type address struct {
	domain Domain
	id     byte
	param  string // encoded
}

func (a address) variableAddress() address { return a }

// NewVar names a variable by its number in SUMO's TraCI documentation. SUMO
// decides whether it can be read, written or both. A missing or extra parameter,
// or a compound with the wrong layout, can make SUMO exit.
func NewVar[T any](d Domain, id byte, t *Type[T]) Var[T] {
	return Var[T]{getter(d, id, t), action(d, id, t.put)}
}

func getter[T any](d Domain, id byte, t *Type[T]) Getter[T] {
	return Getter[T]{address{domain: d, id: id}, t}
}

// query is a variable with a layout of its own that is only ever read.
func query[T any](d Domain, id byte, get func(*decoder) T) Getter[T] {
	return getter(d, id, &Type[T]{get: func(d *decoder, v *T) { *v = get(d) }})
}

func action[T any](d Domain, id byte, put func(*encoder, T)) Setter[T] {
	return Setter[T]{d, id, put}
}

// With returns the variable with the parameter that SUMO requires for it.
func (g Getter[T]) With(parameter Value) Getter[T] {
	g.param = string(parameter.data)
	return g
}

// Get reads the variable of one object.
func (g Getter[T]) Get(ctx context.Context, c *Client, object string) (T, error) {
	var b Batch
	var v T
	g.QueueGet(&b, object, &v)
	err := c.Do(ctx, &b)
	return v, err
}

// QueueGet adds a read to b. The value is stored in dst when the answer comes.
func (g Getter[T]) QueueGet(b *Batch, object string, dst *T) {
	b.get(g.address, object, g.typ, dst)
}

// Set writes the variable of one object, or runs the command on it.
func (s Setter[T]) Set(ctx context.Context, c *Client, object string, v T) error {
	var b Batch
	s.QueueSet(&b, object, v)
	return c.Do(ctx, &b)
}

// QueueSet adds a write to b.
func (s Setter[T]) QueueSet(b *Batch, object string, v T) {
	start := b.open(command{id: s.domain.setCommand(), domain: s.domain, variable: s.id, object: object})
	b.out.byte(s.id)
	b.out.string(object)
	s.put(&b.out, v)
	b.close(start)
}
