// Package mixed has a share of a SUMO scenario's own vehicles drive by a control
// law, and measures what that does to the traffic.
//
// SUMO keeps every vehicle's route, lane, lights and right of way. The law only
// proposes a speed, and SUMO drives at the lesser of that and its own safe speed.
// docs/theory/mixed-traffic.md has the method.
package mixed

import (
	"context"
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// Options say which vehicles are controlled, and how.
type Options struct {
	Control    control.Params // with a Timeout above 0
	Share      float64
	Vehicles   []string // the classes or types that the share is taken of
	MaxPlatoon int      // the most cars in a string; 0 for no limit
	Class      int      // the access category of the beacons
	Duration   float64  // as for [bridge.NewTraffic]
	// Warmup is the time in s that the measures of flows, trips and strings leave out.
	Warmup float64
	// Unannounced tells the lights that can switch at other times than their program announces.
	Unannounced func(signal string) bool
}

// Source is the [bridge.Listener] of such traffic. It acts on a beacon at the
// first frame after its reception, so SUMO can step while the radio is evaluated.
type Source struct {
	*bridge.Traffic
	options Options
	client  *traci.Client
	drawn   func(id string) bool
	step    float64 // s
	steps   int     // control steps in it

	frames           int                 // read so far
	begin, time      float64             // of the first and of the latest
	vehicles         map[string]*vehicle // from departure to arrival
	present          []*vehicle          // those of the frame, by ascending ID
	cars             []*vehicle          // the controlled ones among them
	kinds            map[string]bool     // the classes and types seen
	widestStandstill float64             // of any car so far, m

	questions, commands traci.Batch
	arrived, teleported []string

	lines   stopLines
	trips   trips
	safety  safety
	strings stringTotals
	beacons beaconTotals
}

// vehicle is one of SUMO's, controlled or not.
type vehicle struct {
	bridge.Vehicle
	frame    int  // the last that it was in, counted from 1
	driven   bool // whether it got here from the frame before by driving
	stood    bool // in the same place as then
	accel    float64
	odometer float64 // m
	trip     trip
	approach approach
	car      *car // nil for an ordinary vehicle
}

// Start takes over a SUMO that has not stepped yet, and closes it when it is closed itself.
func Start(ctx context.Context, sumo *bridge.SUMO, o Options) (*Source, error) {
	steps, whole := control.Steps(sumo.Step())
	if !whole {
		return nil, fmt.Errorf("SUMO's step must be a multiple of the control step of %g s, not %g s", control.Step, sumo.Step())
	}
	s := &Source{
		Traffic: bridge.NewTraffic(sumo, o.Duration), options: o, client: sumo.Client(),
		drawn: bridge.Equip(o.Share, int64(o.Control.Seed)), step: sumo.Step(), steps: steps,
		vehicles: map[string]*vehicle{}, kinds: map[string]bool{}, safety: newSafety(),
	}
	if err := s.readOptions(ctx); err != nil {
		return nil, sumo.Explain(err)
	}
	sumo.WatchTypes()
	sumo.WatchClasses()
	if err := sumo.WatchSignals(ctx, o.Unannounced); err != nil {
		return nil, err
	}
	return s, sumo.Explain(s.lines.load(ctx, s.client))
}

// readOptions finds out which collisions SUMO looks for, and refuses a SUMO that has no gaps.
func (s *Source) readOptions(ctx context.Context) error {
	var b traci.Batch
	var mesoscopic, action, inJunctions string
	traci.Simulation.Option.QueueGet(&b, "mesosim", &mesoscopic)
	traci.Simulation.Option.QueueGet(&b, "collision.action", &action)
	traci.Simulation.Option.QueueGet(&b, "collision.check-junctions", &inJunctions)
	if err := s.client.Do(ctx, &b); err != nil {
		return err
	}
	if mesoscopic == "true" {
		return fault.Inputf(`control.share needs gaps and speeds, which a mesoscopic scenario (mesosim) lacks; set sumo.args = ["--mesosim", "false"]`)
	}
	switch {
	case action == "none":
		s.safety.checked = runfolder.CheckedNowhere
	case inJunctions == "true":
		s.safety.checked = runfolder.CheckedEverywhere
	default:
		s.safety.checked = runfolder.CheckedOnLanes
	}
	return nil
}

// Next implements [bridge.Source].
func (s *Source) Next(ctx context.Context, f *bridge.Frame) error {
	return s.NextSteered(ctx, f, func() (*traci.Batch, error) {
		s.commands.Reset()
		s.admit(f)
		if err := s.ask(ctx); err != nil {
			return nil, err
		}
		if err := s.observe(f); err != nil {
			return nil, err
		}
		if err := s.track(ctx); err != nil {
			return nil, err
		}
		s.steer()
		f.Links = s.appendLinks(f.Links[:0])
		return &s.commands, nil
	})
}

// admit takes in the positions and speeds of a frame.
func (s *Source) admit(f *bridge.Frame) {
	if s.frames == 0 {
		s.begin = f.Time
	}
	s.frames++
	s.time, s.present, s.cars = f.Time, s.present[:0], s.cars[:0]
	for _, now := range f.Vehicles {
		if now.Person {
			continue
		}
		v := s.vehicles[now.ID]
		if v == nil {
			v = s.depart(now)
		}
		v.driven, v.accel = v.frame > 0 && v.frame == s.frames-1, 0
		if v.driven {
			v.accel = (now.Speed - v.Speed) / s.step
			v.odometer += now.Speed * s.step
		}
		v.stood = v.driven && now.X == v.X && now.Y == v.Y
		v.Vehicle, v.frame = now, s.frames
		s.present = append(s.present, v)
		if v.car != nil {
			s.cars = append(s.cars, v)
		}
	}
}

// counts tells whether the warm-up is over.
func (s *Source) counts() bool { return runfolder.PastWarmup(s.time-s.begin, s.options.Warmup) }

func (s *Source) depart(now bridge.Vehicle) *vehicle {
	v := &vehicle{trip: trip{departed: s.time, counts: s.counts()}}
	s.kinds[now.Class], s.kinds[now.Type] = true, true
	eligible := slices.Contains(s.options.Vehicles, now.Class) || slices.Contains(s.options.Vehicles, now.Type)
	if eligible && s.drawn(now.ID) {
		v.car = s.newCar(now.ID)
	}
	s.vehicles[now.ID] = v
	return v
}

// ask puts to SUMO all that the frame does not tell. Each question costs SUMO
// time, so it is asked only when its answer can matter.
func (s *Source) ask(ctx context.Context) error {
	b := &s.questions
	b.Reset()
	traci.Simulation.Arrived.QueueGet(b, "", &s.arrived)
	traci.Simulation.TeleportStarted.QueueGet(b, "", &s.teleported)
	s.safety.ask(b)
	for _, v := range s.present {
		v.askTimeLoss(b, s.time)
		v.askLights(b, s.step)
	}
	for _, v := range s.cars {
		v.askSensors(b)
		v.askLane(b, s.step)
		v.askSafeSpeed(b, s.step)
	}
	return s.client.Do(ctx, b)
}

// observe takes the measures of the step that led to the frame.
func (s *Source) observe(f *bridge.Frame) error {
	for _, id := range s.teleported {
		s.safety.teleports++
		if v := s.vehicles[id]; v != nil {
			v.driven, v.accel = false, 0 // A teleport can begin and end in one step.
			if v.car != nil {
				v.car.forgetLane()
			}
		}
	}
	s.lines.counting = s.counts()
	s.lines.show(f.Signals, s.time)
	for _, v := range s.present {
		s.lines.observe(v, s.time, s.step)
	}
	for _, v := range s.cars {
		s.safety.observe(v, s.time)
	}
	err := s.safety.readCollisions(s.vehicles, s.time)
	for _, id := range s.arrived {
		if v := s.vehicles[id]; v != nil {
			s.trips.add(v, true, s.time)
			s.endLinks(v)
			delete(s.vehicles, id)
		}
	}
	return err
}

// steer decides every controlled car's speed for the next step.
func (s *Source) steer() {
	for _, v := range s.cars {
		if v.car.history == nil {
			s.takeOver(v)
		}
		s.record(v)
	}
	for _, v := range s.cars {
		s.receive(v)
	}
	s.formStrings()
	for _, v := range s.cars {
		s.drive(v)
		s.keepLane(v)
	}
}
