// Package pilot turns the state of the paper's movement model into commands for
// the platoon vehicles in SUMO.
package pilot

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// SUMO's speed modes: what may override a speed that is set over TraCI.
const (
	speedModeExact = 32 // nothing
	speedModeSafe  = 33 // only a lower one from the car-following model
)

// Bits of [traci.Placement.KeepRoute].
const (
	onOwnRoute = 1
	exactPlace = 2
)

// Model is the movement that a pilot shows in SUMO.
type Model interface {
	Step()
	Time() float64
	State(i int) mobility.State
}

// Commander is a [Pilot] or a [CC].
type Commander interface {
	Start(b *traci.Batch)
	Steer(b *traci.Batch, present []string)
	Leavers(time float64) []string
}

// Pilot commands the vehicles of one run.
type Pilot struct {
	scenario           *scenarios.Platoons
	sim                Model
	step               float64
	leaders, followers bool // whether these are replayed from the model
	cars               []car
}

type car struct {
	last  mobility.State
	left  float64 // the time at which it left the model's road; infinite until then
	speed float64 // as last set; negative while SUMO chooses
}

// New returns a pilot that replays the leaders, everyone, or nobody. SUMO drives the rest.
func New(p *scenarios.Platoons, sim Model, step float64, leaders, followers bool) *Pilot {
	cars := make([]car, len(p.Vehicles))
	for i := range cars {
		cars[i] = car{last: sim.State(i), left: math.Inf(1), speed: -1}
	}
	return &Pilot{p, sim, step, leaders, followers, cars}
}

func (p *Pilot) replays(i int) bool {
	return p.followers || p.leaders && p.scenario.Vehicles[i].Predecessor < 0
}

// Start puts everyone where the model starts them, which may be inside a
// junction, where a route file cannot.
func (p *Pilot) Start(b *traci.Batch) {
	for i, v := range p.scenario.Vehicles {
		switch {
		case p.replays(i):
			traci.Vehicle.SpeedMode.QueueSet(b, v.ID, speedModeExact)
			traci.Vehicle.LaneChangeMode.QueueSet(b, v.ID, 0)
			p.setSpeed(b, i, v.Speed)
			place(b, v.ID, p.cars[i].last.Pose, onOwnRoute|exactPlace)
		case p.leaders:
			traci.Vehicle.SpeedMode.QueueSet(b, v.ID, speedModeSafe)
		case insideJunction(v):
			place(b, v.ID, p.cars[i].last.Pose, onOwnRoute)
		}
	}
}

func insideJunction(v mobility.Vehicle) bool {
	lane, _ := v.Path.LaneAt(v.Distance)
	return slices.ContainsFunc(v.Path.Crossings, func(c mobility.Crossing) bool { return c.First <= lane && lane <= c.Last })
}

// Steer refills b with the commands for the step that the model has just taken.
// SUMO has the vehicles in present, whose ids ascend.
func (p *Pilot) Steer(b *traci.Batch, present []string) {
	b.Reset()
	if !p.leaders {
		return
	}
	for i := range p.cars {
		id, car := p.scenario.Vehicles[i].ID, &p.cars[i]
		if _, ok := slices.BinarySearch(present, id); !ok {
			continue
		}
		before := car.last
		car.last = p.sim.State(i)
		switch {
		case car.last.Gone && (before.Gone || p.followers):
			traci.Vehicle.Remove.QueueSet(b, id, traci.RemoveArrived)
		case car.last.Gone:
			car.left = p.sim.Time() // Its follower still reacts to it in this step.
		case p.replays(i):
			p.setSpeed(b, i, car.last.Speed)
			place(b, id, car.last.Pose, onOwnRoute|exactPlace)
		default:
			// A lane's own limit would change IDM's v0; the model's only caps the speed.
			limit := before.Path.SpeedCap(before.Distance, before.Speed, p.scenario.Params.Decel, p.step)
			if math.IsInf(limit, 1) {
				limit = -1
			}
			p.setSpeed(b, i, limit)
		}
	}
}

// setSpeed sends a speed only if it is new, since SUMO keeps the last.
func (p *Pilot) setSpeed(b *traci.Batch, i int, speed float64) {
	if p.cars[i].speed != speed {
		p.cars[i].speed = speed
		traci.Vehicle.Speed.QueueSet(b, p.scenario.Vehicles[i].ID, speed)
	}
}

func place(b *traci.Batch, id string, at mobility.Pose, keepRoute int) {
	angle := math.Mod(450-at.Heading*180/math.Pi, 360)
	traci.Vehicle.MoveToXY.QueueSet(b, id, traci.Placement{X: at.X, Y: at.Y, Angle: angle, KeepRoute: keepRoute})
}

// Leavers returns the vehicles that have left the model's road at the given
// time, and that SUMO keeps for one more step.
func (p *Pilot) Leavers(time float64) (ids []string) {
	for i := range p.cars {
		if p.cars[i].left == time {
			ids = append(ids, p.scenario.Vehicles[i].ID)
		}
	}
	return ids
}
