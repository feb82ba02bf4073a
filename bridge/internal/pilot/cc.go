package pilot

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/control"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// CC commands a SUMO that steps with a [control.Sim], on tracks. SUMO's model CC
// drives the followers from the beacons that the computed ones got. Leaders, and
// cars that have crashed or left, are given the computed speed.
type CC struct {
	scenario *scenarios.Platoons
	sim      *control.Sim
	params   control.Params
	copied   scenarios.FollowerParams
	cars     []ccCar
}

// ccCar is what SUMO was last told of a vehicle.
type ccCar struct {
	behind        int // its follower; −1 for none
	law           control.Law
	front, leader control.Beacon
	speed         float64 // negative while SUMO chooses
	avoiding      bool
	removed       bool
}

// ccLaws are the values of the parameter ccac.
var ccLaws = map[control.Law]float64{control.ACC: 1, control.PATH: 2, control.Ploeg: 4}

// NewCC returns the pilot. Whatever copied sets overrides SUMO's copy of a parameter.
func NewCC(p *scenarios.Platoons, sim *control.Sim, params control.Params, copied scenarios.FollowerParams) *CC {
	cars, never := make([]ccCar, len(p.Vehicles)), control.Beacon{Time: -1}
	for i := range cars {
		cars[i] = ccCar{behind: -1, front: never, leader: never, speed: -1}
	}
	for i, v := range p.Vehicles {
		if v.Predecessor >= 0 {
			cars[v.Predecessor].behind = i
		}
	}
	return &CC{p, sim, params, copied, cars}
}

// set queues a parameter of the model, whose value is numbers between colons.
func set(b *traci.Batch, id, key string, values ...float64) {
	texts := make([]string, len(values))
	for k, v := range values {
		texts[k] = strconv.FormatFloat(v, 'g', -1, 64)
	}
	traci.Vehicle.Parameter("carFollowModel."+key).QueueSet(b, id, strings.Join(texts, ":"))
}

// Start sets what a vehicle type cannot.
func (p *CC) Start(b *traci.Batch) {
	headway, prediction := p.params.FallbackHeadway, 0.0
	_, own := p.params.Spacing()
	if p.params.Law == control.ACC {
		headway = cmp.Or(p.copied.Headway, own)
	}
	if p.params.Prediction {
		prediction = 1
	}
	for _, v := range p.scenario.Vehicles {
		if p.params.Law == control.IDM && v.Predecessor >= 0 {
			continue
		}
		traci.Vehicle.SpeedMode.QueueSet(b, v.ID, speedModeExact)
		if v.Predecessor >= 0 {
			set(b, v.ID, "ccds", cmp.Or(p.copied.MaxSpeed, p.params.FollowerCruise))
			set(b, v.ID, "ccaht", headway)
			set(b, v.ID, "ccup", prediction)
		}
	}
}

// Steer refills b with the commands for the control step that the model has just taken.
func (p *CC) Steer(b *traci.Batch, _ []string) {
	b.Reset()
	for i := range p.cars {
		v, car, state := &p.scenario.Vehicles[i], &p.cars[i], p.sim.State(i)
		switch {
		case car.removed:
		case state.Gone && (car.behind < 0 || p.sim.State(car.behind).Gone || state.Distance > v.Path.Length()+control.RadarRange):
			car.removed = true // No follower on the road can see it any more.
			traci.Vehicle.Remove.QueueSet(b, v.ID, traci.RemoveArrived)
		case v.Predecessor < 0 || state.Gone || state.Crashed && state.Speed == 0:
			if car.speed < 0 {
				traci.Vehicle.SpeedMode.QueueSet(b, v.ID, speedModeExact)
			}
			if car.speed != state.Speed {
				car.speed = state.Speed
				traci.Vehicle.Speed.QueueSet(b, v.ID, state.Speed)
			}
		case state.Law != control.IDM:
			if car.law != state.Law {
				car.law = state.Law
				set(b, v.ID, "ccac", ccLaws[state.Law])
			}
			// SUMO's model has no collision avoidance, so that comes as a fixed command.
			if state.Avoiding {
				set(b, v.ID, "ccfa", 1, state.Command)
			} else if car.avoiding {
				set(b, v.ID, "ccfa", 0, 0)
			}
			car.avoiding = state.Avoiding
			p.handOver(b, v.ID, "ccpsa", &car.front, state.Front)
			p.handOver(b, v.ID, "cclsa", &car.leader, state.Leader)
		}
	}
}

// handOver sends a beacon if it is new. The laws use no position, so that is left at 0.
func (p *CC) handOver(b *traci.Batch, id, key string, last, beacon *control.Beacon) {
	if beacon != nil && *beacon != *last {
		*last = *beacon
		// SUMO's clock is one step ahead, since its first step only inserts the vehicles.
		set(b, id, key, beacon.Speed, beacon.Accel, 0, 0, p.scenario.Begin+beacon.Time+control.Step, beacon.Command)
	}
}

// Leavers returns the vehicles that have left the model's road and are still in SUMO.
func (p *CC) Leavers(float64) (ids []string) {
	for i := range p.cars {
		if !p.cars[i].removed && p.sim.State(i).Gone {
			ids = append(ids, p.scenario.Vehicles[i].ID)
		}
	}
	return ids
}
