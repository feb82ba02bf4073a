package stepper

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// parking is what is needed to keep State.Parked current.
type parking struct {
	exact          bool // SUMO is asked at every step who has begun to park
	anyParked      bool
	started, ended []string
	candidates     []string // the vehicles that may have parked in the last step
	asked          []*State // those whose stop state is on its way
	lastClock      int64
}

// WatchParking makes State.Parked exact to the step. Without it, a vehicle is
// asked only after its position has jumped at a standstill, as it does when SUMO takes it
// off its lane; that shows one step late.
func (s *Stepper) WatchParking() { s.parking.exact = true }

func (s *Stepper) askParking() {
	p := &s.parking
	// If the last step was not read (at the start, on joining, or after Skip), any vehicle may be parked.
	ids := p.candidates
	if p.lastClock != s.Label() || s.Label() == s.Begin {
		ids = s.IDs
	}
	p.lastClock, p.asked = s.Clock, p.asked[:0]
	for _, id := range ids {
		if v := s.find(id); v != nil && !s.Mesoscopic {
			traci.Vehicle.StopState.QueueGet(&s.batch, id, &v.stopState)
			p.asked = append(p.asked, v)
		}
	}
	p.ended = nil
	if p.exact {
		traci.Simulation.ParkingStarted.QueueGet(&s.batch, "", &p.started)
		if p.anyParked {
			traci.Simulation.ParkingEnded.QueueGet(&s.batch, "", &p.ended)
		}
	}
}

func (s *Stepper) followParking() {
	const (
		parkedBit = 2   // of a stop state
		halting   = 0.1 // m/s, below which SUMO takes a vehicle to stand
		offLane   = 1   // m; less than a lane is wide
	)
	p := &s.parking
	p.candidates, p.anyParked = p.candidates[:0], false
	for i := range s.States {
		v := &s.States[i]
		v.Parked = v.Parked && v.Speed == 0 // A moving vehicle has left, even if it did so in the step in which it parked.
		p.anyParked = p.anyParked || v.Parked
		if !p.exact && v.Speed <= halting && v.seen && math.Abs(v.Position.X-v.before.X)+math.Abs(v.Position.Y-v.before.Y) > offLane {
			p.candidates = append(p.candidates, s.IDs[i])
		}
		v.before, v.seen = v.Position, true
	}
	for _, v := range p.asked {
		v.Parked = v.stopState&parkedBit != 0
		p.anyParked = p.anyParked || v.Parked
	}
	for _, id := range p.ended {
		if v := s.find(id); v != nil {
			v.Parked = false
		}
	}
	for _, id := range p.started {
		if v := s.find(id); v != nil {
			v.Parked, p.anyParked = true, true
		}
	}
}
