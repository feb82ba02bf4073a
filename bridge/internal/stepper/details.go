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
	MostPersons int        // the most persons that an occasional count found; needs WatchTypes
	Signals     []Signal   // those given to WatchSignals
	Mesoscopic  bool       // set by the caller; a mesoscopic SUMO warns if it is asked about stops

	batch          traci.Batch // refilled at every step
	types, classes bool
	bodies         bool
	parking        parking
	personCount    int
	nextCount      int64 // ms after the begin
	pickPerson     func(id string) bool
}

// Signal is what a traffic light shows.
type Signal struct {
	ID, State  string
	everyStep  bool
	nextSwitch float64 // s
}

// WatchTypes makes Read get each vehicle's type once. It also finds, with few
// questions, whether there are persons and which vehicles are parked.
func (s *Stepper) WatchTypes() { s.types = true }

// WatchClasses adds each vehicle's class to WatchTypes.
func (s *Stepper) WatchClasses() { s.classes = true }

// WatchBodies adds each vehicle's size, and its heading at every step, to WatchTypes.
func (s *Stepper) WatchBodies() { s.bodies = true }

// WatchPersons makes Read get the persons that pick accepts. Call it at most once.
func (s *Stepper) WatchPersons(pick func(id string) bool) {
	s.pickPerson = pick
	traci.NewVar(traci.DomainPerson, idList, traci.Raw).QueueGet(&s.step, "", &s.Persons.list)
}

// WatchSignals makes Read get the given traffic lights: those that everyStep accepts
// at every step, and the others when their program is due to switch.
func (s *Stepper) WatchSignals(ids []string, everyStep func(id string) bool) {
	s.Signals = make([]Signal, len(ids))
	for k, id := range ids {
		s.Signals[k] = Signal{ID: id, everyStep: everyStep(id), nextSwitch: float64(s.Begin) / 1000}
	}
}

func (s *Stepper) sendDetails(ctx context.Context) error {
	s.queueDetails()
	if err := s.Client.Send(ctx, &s.batch); err != nil {
		return err
	}
	return s.Client.Send(ctx, &s.Persons.query)
}

func (s *Stepper) queueDetails() {
	s.batch.Reset()
	if s.types {
		s.askTypes()
		s.askParking()
		s.askPersonCount()
	}
	for k := range s.Signals {
		if l := &s.Signals[k]; l.everyStep {
			traci.TrafficLight.State.QueueGet(&s.batch, l.ID, &l.State)
		} else if Millis(l.nextSwitch) < s.Clock {
			traci.TrafficLight.State.QueueGet(&s.batch, l.ID, &l.State)
			traci.TrafficLight.NextSwitch.QueueGet(&s.batch, l.ID, &l.nextSwitch)
		}
	}
	if s.pickPerson != nil && s.Persons.update() {
		s.askPersons()
	}
}

func (s *Stepper) askTypes() {
	for _, i := range s.arrivals {
		id, v := s.IDs[i], &s.States[i]
		traci.Vehicle.Type.QueueGet(&s.batch, id, &v.Type)
		if s.classes {
			traci.Vehicle.Class.QueueGet(&s.batch, id, &v.Class)
		}
		if s.bodies {
			traci.Vehicle.Length.QueueGet(&s.batch, id, &v.Length)
			traci.Vehicle.Width.QueueGet(&s.batch, id, &v.Width)
			traci.Vehicle.Height.QueueGet(&s.batch, id, &v.Height)
		}
	}
}

// askPersonCount counts the persons that are left out, at growing intervals of up to 10 s.
func (s *Stepper) askPersonCount() {
	if elapsed := s.Label() - s.Begin; s.pickPerson == nil && elapsed >= s.nextCount {
		traci.DomainPerson.Count().QueueGet(&s.batch, "", &s.personCount)
		s.nextCount = elapsed + min(max(elapsed/2, 1000), 10_000)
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
	if s.types {
		s.followParking()
	}
	return s.Client.Receive(ctx, &s.Persons.query)
}
