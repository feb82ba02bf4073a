package source

import (
	"cmp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

const (
	// SampleTime is the time between two samples of the busy ratio, which all stations take together.
	SampleTime   = event.Tick(messages.SampleInterval * float64(event.Second))
	gateLifetime = event.Tick(messages.GateLifetime * float64(event.Second))
)

// Packet is a packet that has been generated.
type Packet struct {
	Slot, Class        int32
	Generated, Airtime event.Tick
	Bytes              int // the payload
}

// Outlet takes the packets that leave the gates.
type Outlet interface {
	Pass(p Packet, now event.Tick)
	Drop(p Packet, now event.Tick)
}

// Control decides when a gate opens. Its methods are those of messages.Gate.
type Control interface {
	Sample(now, busy float64)
	Pass(now, airtime float64)
	Allowed() float64
	Opens() float64
}

// Gate is one station's congestion control, with the packets that wait for it.
type Gate struct {
	// Due is when to call Serve next, or Never if no packet waits. Any method may move it.
	Due event.Tick

	control Control
	outlet  Outlet
	waiting [edca.Classes]event.FIFO[Packet]
}

// NewGate returns the gate of a station that has just entered, or nil without
// congestion control. The phase is a uniform draw from (0, 1].
func (s *Source) NewGate(slot int32, outlet Outlet, phase float64, now event.Tick) *Gate {
	if !s.Gated() {
		return nil
	}
	control := messages.NewGate(s.rules.DCC)
	// A station that offers more than its gate lets through enters with the gate shut.
	// If all such gates were open, those that enter together would send together for ever.
	traffic := s.senders[slot].traffic
	airtime := slices.MaxFunc(traffic.Class[:], func(a, b station.Stream) int { return cmp.Compare(a.Rate, b.Rate) }).Airtime
	if interval := control.Interval(airtime); s.fixedRate(traffic)*interval > 1 {
		control.Pass(event.Seconds(now)-phase*interval, airtime)
	}
	return NewGateWith(&control, outlet)
}

// NewGateWith returns a gate under another control than 802.11p's.
func NewGateWith(control Control, outlet Outlet) *Gate {
	return &Gate{Due: event.Never, control: control, outlet: outlet}
}

// Gated reports whether the run has congestion control.
func (s *Source) Gated() bool { return s.rules.DCC != messages.Off }

// Allowed is the least time between CAMs that the gate permits, in s. A nil gate permits any.
func (g *Gate) Allowed() float64 {
	if g == nil {
		return 0
	}
	return g.control.Allowed()
}

// Offer takes a packet at the time at which it is generated.
func (g *Gate) Offer(p Packet) {
	waiting := &g.waiting[p.Class]
	if waiting.Len() == messages.GateQueue {
		g.outlet.Drop(waiting.Pop(), p.Generated)
	}
	waiting.Push(p)
	g.Serve(p.Generated)
}

// Serve lets the oldest packet of the highest class pass, if the gate is open.
func (g *Gate) Serve(now event.Tick) {
	g.Due = event.Never
	for class := range g.waiting {
		waiting := &g.waiting[class]
		g.Expire(class, now)
		if waiting.Len() > 0 && g.opens() <= now {
			p := waiting.Pop()
			g.control.Pass(event.Seconds(now), event.Seconds(p.Airtime))
			g.outlet.Pass(p, now)
		}
		if waiting.Len() > 0 {
			g.Due = g.opens()
			return
		}
	}
}

// Expire drops the packets of a class that have waited for too long.
func (g *Gate) Expire(class int, now event.Tick) {
	for waiting := &g.waiting[class]; waiting.Len() > 0 && waiting.At(0).Generated+gateLifetime < now; {
		g.outlet.Drop(waiting.Pop(), now)
	}
}

// Sample takes the station's busy ratio over the SampleTime that ends now.
func (g *Gate) Sample(busy float64, now event.Tick) {
	g.control.Sample(event.Seconds(now), busy)
	if g.Due != event.Never {
		g.Due = max(g.opens(), now)
	}
}

func (g *Gate) opens() event.Tick { return event.Ticks(max(g.control.Opens(), 0)) }

// NextSample is the first time after now at which the gates take a sample, or Never.
func (s *Source) NextSample(now event.Tick) event.Tick {
	if !s.Gated() {
		return event.Never
	}
	return (now/SampleTime + 1) * SampleTime
}
