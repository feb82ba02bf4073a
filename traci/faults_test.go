package traci

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"
)

func wire(write func(e *encoder)) []byte {
	var e encoder
	write(&e)
	return e
}

func framed(parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(body)+4)), body...)
}

func block(id byte, content func(e *encoder)) []byte {
	return wire(func(e *encoder) {
		start := e.open(id)
		content(e)
		e.close(start)
	})
}

func okStatus(id byte) []byte {
	return block(id, func(e *encoder) { e.byte(statusOK); e.string("") })
}

func versionAnswer(api int) []byte {
	return framed(okStatus(cmdVersion), block(cmdVersion, func(e *encoder) { e.int(api); e.string("SUMO v1_6_0+1") }))
}

func speedAnswer(id string, speed float64) []byte {
	return framed(okStatus(0xa4), block(0xb4, func(e *encoder) { e.byte(0x40); e.string(id); Double.put(e, speed) }))
}

// scripted connects to a server that sends the next answer after each message,
// and hangs up when it has none left.
func scripted(t *testing.T, answers ...[]byte) (*Client, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	go func() {
		conn, err := l.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		for _, answer := range answers {
			var size uint32
			if binary.Read(conn, binary.BigEndian, &size) != nil {
				return
			}
			_, _ = io.CopyN(io.Discard, conn, int64(size-4))
			_, _ = conn.Write(answer)
		}
	}()
	return Dial(t.Context(), l.Addr().String())
}

func TestVersions(t *testing.T) {
	if _, err := scripted(t, versionAnswer(19)); err == nil || !strings.Contains(err.Error(), "install SUMO 1.2") {
		t.Errorf("API 19: %v", err)
	}
	if c, err := scripted(t, versionAnswer(30)); err != nil || c.Version() != (Version{30, "SUMO v1_6_0+1"}) {
		t.Errorf("API 30: %v", err)
	}
}

func TestBadAnswersBreakTheLink(t *testing.T) {
	for name, c := range map[string]struct {
		answer    []byte
		malformed bool
	}{
		"hang-up":         {nil, false},
		"cut":             {speedAnswer("a", 1)[:12], false},
		"a web server":    {[]byte("HTTP/1.1 400 Bad Request\r\n"), true},
		"length below 4":  {[]byte{0, 0, 0, 1}, true},
		"empty":           {framed(), true},
		"status alone":    {framed(okStatus(0xa4)), true},
		"another command": {framed(okStatus(0xa3)), true},
		"another object":  {speedAnswer("b", 1), true},
	} {
		client, err := scripted(t, versionAnswer(20), c.answer)
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			_, err = Vehicle.Speed.Get(t.Context(), client, "a")
			if !errors.Is(err, ErrBroken) || errors.Is(err, ErrProtocol) != c.malformed || errors.Is(err, ErrTimeout) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestClientSurvivesAnInterruptedRead(t *testing.T) {
	for name, interrupt := range map[string]func(*Client) (context.Context, error){
		"timeout": func(c *Client) (context.Context, error) {
			c.Timeout = 100 * time.Millisecond
			return t.Context(), ErrTimeout
		},
		"deadline": func(*Client) (context.Context, error) {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			t.Cleanup(cancel)
			return ctx, ErrTimeout
		},
		"cancel": func(*Client) (context.Context, error) {
			ctx, cancel := context.WithCancel(t.Context())
			time.AfterFunc(20*time.Millisecond, cancel)
			return ctx, context.Canceled
		},
	} {
		late := speedAnswer("a", 1)
		c, err := scripted(t, versionAnswer(20), late[:9], slices.Concat(late[9:], speedAnswer("a", 2)))
		if err != nil {
			t.Fatal(err)
		}
		var b Batch
		var dropped float64
		Vehicle.Speed.QueueGet(&b, "a", &dropped)
		if err := c.Send(t.Context(), &b); err != nil {
			t.Fatal(err)
		}
		ctx, want := interrupt(c)
		if err := c.Receive(ctx, &b); !errors.Is(err, want) || errors.Is(err, ErrBroken) {
			t.Errorf("%s: %v", name, err)
		}
		c.Timeout = 0
		if speed, err := Vehicle.Speed.Get(t.Context(), c, "a"); speed != 2 || dropped != 0 || err != nil {
			t.Errorf("after a %s: speed %g, late answer %g, %v", name, speed, dropped, err)
		}
	}
}

// stepAnswer has a variable block and a context with the given number of vehicles.
func stepAnswer(vehicles int) []byte {
	variables := func(e *encoder) {
		*e = append(*e, 0x42, statusOK)
		Position.put(e, Point{1, 2})
		*e = append(*e, 0x40, statusOK)
		Double.put(e, 3)
	}
	return slices.Concat(okStatus(cmdStep), wire(func(e *encoder) { e.int(2) }),
		block(0xe4, func(e *encoder) { e.string("a"); e.byte(2); variables(e) }),
		block(0x9b, func(e *encoder) {
			e.string("")
			*e = append(*e, 0xa4, 2)
			e.int(vehicles)
			for range vehicles {
				e.string("vehicle")
				variables(e)
			}
		}))
}

func TestStepsAndBatchesDoNotAllocate(t *testing.T) {
	answer, get := stepAnswer(100), speedAnswer("a", 5)[4:]
	var b Batch
	var r Results
	var d decoder
	var sum, speed float64
	allocations := testing.AllocsPerRun(10, func() {
		b.Reset()
		b.Step(&r)
		Vehicle.Speed.QueueGet(&b, "a", &speed)
		b.Step(nil)
		Vehicle.MoveToXY.QueueSet(&b, "a", Placement{X: 1})
		for i, body := range [][]byte{answer, get} {
			if d = (decoder{rest: body}); b.decode(b.messages[i], &d) != nil {
				t.Fatal(d.err)
			}
		}
		sum = speed
		for o := range r.Context(DomainSimulation, "", DomainVehicle) {
			p, _ := Vehicle.Position.Of(o)
			v, _ := Vehicle.Speed.Of(o)
			sum += p.Y + v + float64(len(o.IDBytes()))
		}
	})
	if allocations != 0 || sum != 5+100*(2+3+7) {
		t.Errorf("%g allocations, sum %g", allocations, sum)
	}
}

// FuzzDecoder reads arbitrary bytes as the answer to each kind of command, and
// as a value of each type.
func FuzzDecoder(f *testing.F) {
	f.Add(stepAnswer(2))
	f.Add(speedAnswer("a", 1)[4:])
	f.Add(versionAnswer(20)[4:])
	f.Add(Shape.Encode(make([]Point, 2)).data)
	f.Add(Compound.Encode([]Value{Int.Encode(1), Int.Encode(1), StringList.Encode([]string{"a", "b", "c"})}).data)
	f.Add(wire(func(e *encoder) { e.compound(1); writeProgram(e, Program{Phases: []Phase{{Next: []int{1}}}}) }))
	f.Add(slices.Repeat([]byte{tagCompound, 0, 0, 0, 1}, 100))
	f.Fuzz(func(t *testing.T, data []byte) {
		var b Batch
		var r Results
		Vehicle.Speed.QueueGet(&b, "a", new(float64))
		b.Step(&r)
		b.close(b.open(command{id: cmdVersion, rest: new(Version)}))
		for _, m := range b.messages {
			if err := b.decode(m, &decoder{rest: data}); err != nil && !errors.Is(err, ErrProtocol) {
				t.Errorf("an error of no kind: %v", err)
			}
		}
		if len(r.objects)+len(r.fields) > len(data) {
			t.Errorf("%d objects and %d fields from %d bytes", len(r.objects), len(r.fields), len(data))
		}
		for i := range r.objects {
			_, _ = Vehicle.Position.Of(&r.objects[i])
		}
		v := Value{data}
		for range v.Strings() {
			continue
		}
		for _, err := range []error{
			decodeAs(DoubleList, v), decodeAs(StringList, v), decodeAs(Shape, v), decodeAs(Road, v), decodeAs(Compound, v),
			decodeAs(TrafficLight.Programs.typ, v), decodeAs(TrafficLight.Links.typ, v), decodeAs(Lane.Links.typ, v),
			decodeAs(Vehicle.NextLights.typ, v), decodeAs(Vehicle.Leader(0).typ, v), decodeAs(Simulation.FindRoute("", "", "").typ, v),
		} {
			if err != nil && !errors.Is(err, ErrProtocol) && !errors.Is(err, ErrType) {
				t.Errorf("an error of no kind: %v", err)
			}
		}
	})
}

func decodeAs[T any](t *Type[T], v Value) error {
	_, err := t.Decode(v)
	return err
}
