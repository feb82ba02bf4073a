package stepper

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/traci"
)

var (
	personPosition = traci.NewVar(traci.DomainPerson, 0x42, traci.Position)
	personSpeed    = traci.NewVar(traci.DomainPerson, 0x40, traci.Double)
	personType     = traci.NewVar(traci.DomainPerson, 0x4f, traci.String)
	personRide     = traci.NewVar(traci.DomainPerson, 0xc3, traci.String)
)

// details is what is read beyond the vehicles' positions and speeds. Every
// question costs SUMO time, so each is asked only when its answer can be new.
type details struct {
	Persons     Population // empty without WatchPersons
	MostPersons int        // at once, by a count each simulated second; needs WatchTypes
	Signals     []Signal   // those given to WatchSignals

	batch                        traci.Batch // refilled at every step
	types, anyParked             bool
	parkingStarted, parkingEnded []string
	missedSteps                  bool
	lastClock                    int64
	personCount                  int
	pickPerson                   func(id string) bool
	signalsEveryStep             bool
}

// Signal is what a traffic light shows.
type Signal struct {
	ID, State  string
	nextSwitch float64 // s
}

// WatchTypes has each vehicle's type and class read once, and its parking followed.
func (s *Stepper) WatchTypes() { s.types = true }

// WatchPersons has the persons that pick accepts read at every step. Call it at most once.
func (s *Stepper) WatchPersons(pick func(id string) bool) {
	s.pickPerson = pick
	traci.NewVar(traci.DomainPerson, idList, traci.Raw).QueueGet(&s.step, "", &s.Persons.list)
}

// WatchSignals has the given traffic lights read. Unless that is at every step,
// it is when a light's program is due to switch, and at each whole second,
// since a time-of-day plan replaces programs without notice.
func (s *Stepper) WatchSignals(ids []string, everyStep bool) {
	s.Signals, s.signalsEveryStep = make([]Signal, len(ids)), everyStep
	for k, id := range ids {
		s.Signals[k].ID = id
	}
}

func (s *Stepper) sendDetails(ctx context.Context) error {
	s.batch.Reset()
	// This is the step in which SUMO carries out what is due at a whole second.
	wholeSecond := s.Label() == s.Begin || (s.Clock+999)/1000 > (s.Label()+999)/1000
	if s.types {
		s.askTypes()
		if wholeSecond {
			traci.DomainPerson.Count().QueueGet(&s.batch, "", &s.personCount)
		}
	}
	for k := range s.Signals {
		if l := &s.Signals[k]; s.signalsEveryStep {
			traci.TrafficLight.State.QueueGet(&s.batch, l.ID, &l.State)
		} else if due := Millis(l.nextSwitch) < s.Clock; due || wholeSecond {
			traci.TrafficLight.State.QueueGet(&s.batch, l.ID, &l.State)
			traci.TrafficLight.NextSwitch.QueueGet(&s.batch, l.ID, &l.nextSwitch)
		}
	}
	if s.pickPerson != nil && s.Persons.update() {
		s.askPersons()
	}
	if err := s.Client.Send(ctx, &s.batch); err != nil {
		return err
	}
	return s.Client.Send(ctx, &s.Persons.query)
}

func (s *Stepper) askTypes() {
	for _, i := range s.arrivals {
		id, v := s.IDs[i], &s.States[i]
		traci.Vehicle.Type.QueueGet(&s.batch, id, &v.Type)
		traci.Vehicle.Class.QueueGet(&s.batch, id, &v.Class)
	}
	// SUMO lists only those that parked in the last step. That misses the steps
	// before a saved state, before we joined, and those that were skipped.
	s.missedSteps, s.lastClock = s.lastClock != s.Label() || s.Label() == s.Begin, s.Clock
	if s.missedSteps {
		for i, id := range s.IDs {
			traci.Vehicle.StopState.QueueGet(&s.batch, id, &s.States[i].stopState)
		}
	}
	traci.Simulation.ParkingStarted.QueueGet(&s.batch, "", &s.parkingStarted)
	if s.parkingEnded = nil; s.anyParked {
		traci.Simulation.ParkingEnded.QueueGet(&s.batch, "", &s.parkingEnded)
	}
}

func (s *Stepper) askPersons() {
	p := &s.Persons
	for _, i := range p.arrivals {
		if p.States[i].Watched = s.pickPerson(p.IDs[i]); p.States[i].Watched {
			personType.QueueGet(&s.batch, p.IDs[i], &p.States[i].Type)
		}
	}
	p.query.Reset()
	for i, id := range p.IDs {
		if state := &p.States[i]; state.Watched {
			personPosition.QueueGet(&p.query, id, &state.Position)
			personSpeed.QueueGet(&p.query, id, &state.Speed)
			personRide.QueueGet(&p.query, id, &state.Ride)
		}
	}
}

func (s *Stepper) receiveDetails(ctx context.Context) error {
	if err := s.Client.Receive(ctx, &s.batch); err != nil {
		return err
	}
	s.trimTypes()
	s.Persons.trimTypes()
	s.MostPersons = max(s.MostPersons, s.personCount)
	s.followParking()
	return s.Client.Receive(ctx, &s.Persons.query)
}

func (s *Stepper) followParking() {
	const parkedBit = 2
	if s.anyParked { // A moving vehicle has left, even if it did so in the step in which it parked.
		s.anyParked = false
		for i := range s.States {
			v := &s.States[i]
			v.Parked = v.Parked && v.Speed == 0
			s.anyParked = s.anyParked || v.Parked
		}
	}
	if s.missedSteps {
		for i := range s.States {
			v := &s.States[i]
			v.Parked = v.stopState&parkedBit != 0
			s.anyParked = s.anyParked || v.Parked
		}
	}
	for _, id := range s.parkingEnded {
		if v := s.find(id); v != nil {
			v.Parked = false
		}
	}
	for _, id := range s.parkingStarted {
		if v := s.find(id); v != nil {
			v.Parked, s.anyParked = true, true
		}
	}
}
