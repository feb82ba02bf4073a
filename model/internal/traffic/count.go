package traffic

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/decay"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Count completes the results of node i. The model has written them for one packet
// that passed the gate, of which its queues serve the given shares. With
// f.Messages, Count weighs them by the step's packets and adds what the gate did.
// It also keeps the node's busy ratio for its congestion control, so it must be
// called for nodes that are Outside too.
func (s *Stations) Count(f *radio.Frame, i int32, served *ByClass, out *radio.Result) {
	if f.Messages == nil {
		return
	}
	station := &s.nodes[i]
	s.states[f.Nodes[i].Slot].busy = out.Nodes[i].Busy
	first, end := f.LinksFrom(i)
	for _, ac := range s.classes {
		t, load, generated, passed := &out.Nodes[i].Class[ac], &station.Class[ac], station.Generated[ac], station.Passed[ac]
		sent := passed * served[ac]
		t.Sent, t.Service, t.Delay = sent, sent*t.Service, sent*(t.Delay+load.Wait)
		t.Addressed, t.Queue = generated*t.Addressed, (generated-passed)*t.Addressed+passed*t.Queue
		t.Delivered, t.SameSlot, t.Hidden = passed*t.Delivered, passed*t.SameSlot, passed*t.Hidden
		out.Traffic[i][ac] = radio.Traffic{Generated: generated, Held: passed * load.Held, Dropped: generated - passed, OnAir: sent}
		if f.Powers != nil {
			l := &out.Losses[i][ac]
			*l = radio.Losses{Weak: passed * l.Weak, Busy: passed * l.Busy, Noise: passed * l.Noise, Interference: passed * l.Interference}
		}
		if f.Range > 0 {
			out.Near[i][ac] *= passed
		}
		for l := first; l < end; l++ {
			link := &out.Links[l].Class[ac]
			link.Addressed, link.Delivered = generated*link.Addressed, passed*link.Delivered
		}
	}
}

// Aware is the chance that a receiver got a packet of class ac in the last second, if
// it gets the share p of those that pass the gate. With n packets a second, it misses
// all with the chance e^−np if they are a Poisson stream. If they come at even
// intervals, as CAMs do, that chance is
//
//	(1 − p)^⌊n⌋ · (1 − (n − ⌊n⌋)·p)
func (s *Station) Aware(ac int, p float64) float64 {
	n, spaced := s.recent[ac], s.spaced[ac]
	missed := decay.At(n * p)
	if spaced > 0 {
		whole := int(n)
		evenly := 1 - (n-float64(whole))*p
		for range whole {
			evenly *= 1 - p
		}
		missed += spaced * (evenly - missed)
	}
	return 1 - missed
}

// Awareness is a part of radio.Result.Aware.
type Awareness [edca.Classes][radio.DistanceBins]float64

// AddTo adds a to the result.
func (a *Awareness) AddTo(out *radio.Result) {
	for ac := range a {
		for ring, pairs := range &a[ac] {
			out.Aware[ac][ring] += pairs
		}
	}
}

// CountReceivers fills in out.Near for sender i and adds to aware, as far as f asks
// for them. It takes the distance of each radio that hears the sender, and the
// share of each class's passed packets that it receives.
func (s *Station) CountReceivers(f *radio.Frame, i int32, distances []float64, chances []ByClass, aware *Awareness, out *radio.Result) {
	for ac, generated := range s.Generated {
		if f.Range == 0 || generated == 0 {
			continue
		}
		near := 0.0
		for k, distance := range distances {
			if distance <= f.Range {
				near += chances[k][ac]
			}
		}
		out.Near[i][ac] = near
	}
	if !f.Awareness {
		return
	}
	perReach := 1 / f.LastRing()
	for k, distance := range distances {
		ring := radio.Ring(distance * perReach)
		if ring == radio.DistanceBins {
			continue
		}
		for ac, p := range &chances[k] {
			if s.Generated[ac] > 0 {
				aware[ac][ring] += s.Aware(ac, p)
			}
		}
	}
}
