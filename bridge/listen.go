package bridge

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Listener is a [Source] that the radio steers. [Run] does not let it run ahead:
// after each frame it evaluates the radio from that frame's time to the next,
// calls Listen, and only then asks for the next frame. The sinks may lag behind.
type Listener interface {
	Source
	// Listen gets the step with Result.Receptions filled in: the real ones of a
	// model of single packets, or those that [radio.Receiver] draws for an
	// analytical one. It must copy what it wants to keep. An error ends the run.
	Listen(s *Step) error
}

// ListeningSink is a [Sink] that needs Result.Receptions. Unlike a [Listener] it does
// not hold the source back, and it changes no other result. An analytical model gives
// it no receptions from senders outside Options.Area.
type ListeningSink interface {
	Sink
	// Listens is asked once, before the run. The sink may get more, if another asks for more.
	Listens() radio.Listen
}

// askedBy returns the most that any of the sinks asks for.
func askedBy(sinks []Sink) (asked radio.Listen) {
	for _, sink := range sinks {
		if l, ok := sink.(ListeningSink); ok {
			asked = max(asked, l.Listens())
		}
	}
	return asked
}

// only returns the step without the receptions that a sink alone has asked for.
func (s *Step) only(wanted radio.Listen) *Step {
	if wanted == s.Radio.Listen {
		return s
	}
	narrow := *s
	narrow.Radio.Listen, narrow.Result.Receptions = wanted, nil
	for _, r := range s.Result.Receptions {
		start, end := s.Radio.LinksFrom(r.From)
		if slices.Contains(s.Radio.Links[start:end], radio.Link{From: r.From, To: r.To}) {
			narrow.Result.Receptions = append(narrow.Result.Receptions, r)
		}
	}
	return &narrow
}

// listen widens the area for a listener. A model gives no results for a sender outside
// the area, so the radios that the listener needs count as inside, and keep their rows.
// These are the ends of Links and, if it wants all receptions, all that a radio inside hears.
func (r *roster) listen(s *Step) {
	f := &s.Radio
	if r.listening == radio.ListenNone || r.Area == nil {
		return
	}
	var needed []int32
	for i, node := range f.Nodes {
		if r.listening == radio.ListenAll && !node.Outside {
			needed = f.Net.AppendNeighbors(needed, int32(i))
		}
	}
	for _, link := range r.found {
		for _, end := range [...]int32{link.ends.From, link.ends.To} {
			if end >= 0 {
				needed = append(needed, end)
			}
		}
	}
	for _, i := range needed {
		f.Nodes[i].Outside = false
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(row Row) bool {
		if row.Node < 0 {
			return !r.Area(r2.Vec{X: row.X, Y: row.Y})
		}
		return f.Nodes[row.Node].Outside
	})
}
