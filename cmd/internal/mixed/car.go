package mixed

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// rounding is the difference up to which two speeds, or two accelerations, are equal.
const rounding = 1e-6

// ownSpeed is the speed that SUMO's driver would have chosen in the last step.
var ownSpeed = traci.NewVar(traci.DomainVehicle, 0xb1, traci.Double)

// car is what a controlled vehicle has beyond an ordinary one.
type car struct {
	// These are its type's.
	accel, decel, minGap, actionStep float64

	params    control.Params   // within those limits
	allowed   float64          // its speed on a free lane, m/s
	own       float64          // see ownSpeed
	yielded   bool             // SUMO's driver took the last step; see yields
	planned   control.Beacon   // the state that the law wants at the next frame
	set       float64          // the speed last given to SUMO
	history   []control.Beacon // its real states, in a ring by frame
	lastDrove float64          // when it was last out of a jam, s
	random    *rand.Rand       // for control.loss

	radar
	laneKeeping
	member
	fromFront, fromLeader link
	overruling
}

func (s *Source) newCar(id string) *car {
	// Each car has a stream of its own, so that its losses do not depend on the others.
	name := fnv.New64a()
	name.Write([]byte(id))
	return &car{random: rand.New(rand.NewPCG(s.options.Control.Seed, name.Sum64()))}
}

func (v *vehicle) askSensors(b *traci.Batch) {
	c := v.car
	if c.history == nil {
		traci.Vehicle.Accel.QueueGet(b, v.ID, &c.accel)
		traci.Vehicle.Decel.QueueGet(b, v.ID, &c.decel)
		traci.Vehicle.MinGap.QueueGet(b, v.ID, &c.minGap)
		traci.Vehicle.ActionStepLength.QueueGet(b, v.ID, &c.actionStep)
	}
	if !v.stood {
		traci.Vehicle.AllowedSpeed.QueueGet(b, v.ID, &c.allowed)
	}
	if !v.waitsInQueue() {
		nextAhead.QueueGet(b, v.ID, &c.echo)
	}
	if !c.yielded {
		ownSpeed.QueueGet(b, v.ID, &c.own)
	}
}

// waitsInQueue tells whether the radar's echo is as before: neither the car nor
// the one in front has moved, and no vehicle fits between them.
func (v *vehicle) waitsInQueue() bool {
	const room = 1 // m beyond minGap
	c := v.car
	return v.stood && c.keepsFront() && !c.hidden && c.front.frame == v.frame && c.front.stood && c.echo.Gap < room
}

// timeReserve is the time gap in s that SUMO keeps beyond one step. Without it, a
// car at its safe speed is inside minGap, which is a collision, as soon as the one
// in front brakes harder than SUMO expects. It leaves PATH its 5 m up to 60 km/h.
const timeReserve = 0.05

// takeOver leaves SUMO's driver only what safety needs: a short time gap, and no dawdling.
func (s *Source) takeOver(v *vehicle) {
	c, p := v.car, s.options.Control
	traci.Vehicle.Tau.QueueSet(&s.commands, v.ID, s.step+timeReserve)
	traci.Vehicle.Imperfection.QueueSet(&s.commands, v.ID, 0)
	if c.actionStep > s.step {
		traci.Vehicle.ActionStepLength.QueueSet(&s.commands, v.ID, s.step)
	}
	// SUMO keeps minGap whatever the law wants.
	standstill, _ := p.Spacing()
	p.Standstill = max(standstill, c.minGap)
	s.widestStandstill = max(s.widestStandstill, p.Standstill)
	p.MaxAccel, p.MaxDecel = min(p.MaxAccel, c.accel), min(p.MaxDecel, c.decel)
	c.params = p
	c.history = make([]control.Beacon, int(min(p.Timeout, oldestBeacon)/s.step)+3)
}

// heldBack tells whether SUMO drove the car slower than its law wanted.
func (v *vehicle) heldBack() bool { return v.driven && v.Speed < v.car.planned.Speed-rounding }

// record notes the state that the car has really reached. If SUMO held it back,
// the real acceleration becomes its command, since its followers would otherwise
// not learn that it brakes for a light.
func (s *Source) record(v *vehicle) {
	c := v.car
	now := c.planned
	switch {
	case !v.driven:
		now = control.Beacon{}
	case v.heldBack():
		now.Accel, now.Command = v.accel, min(now.Command, v.accel)
	}
	now.Time, now.Speed = s.time, v.Speed
	c.history[s.frames%len(c.history)] = now
}

// drive commands the speed that the law and the engine give after a step.
func (s *Source) drive(v *vehicle) {
	c := v.car
	sensed := control.Sensed{Gap: math.Inf(1), Wanted: c.allowed}
	if c.front != nil {
		sensed.Gap, sensed.FrontSpeed, sensed.FrontAccel = c.gap, c.front.Speed, c.front.accel
	}
	if c.follows {
		sensed.Front, sensed.Leader = &c.fromFront.newest, &c.fromLeader.newest
	}
	c.yielded = v.yields()
	c.planned = s.paramsNow(v).Advance(c.history[s.frames%len(c.history)], sensed, s.steps)
	speed := c.planned.Speed
	if c.yielded {
		speed = -1 // This leaves the speed to SUMO's driver.
	}
	if speed != c.set || !v.driven { // SUMO keeps it until another is set.
		traci.Vehicle.Speed.QueueSet(&s.commands, v.ID, speed)
	}
	c.set = speed
}

// paramsNow returns the car's parameters, with its type's minGap as s0 in a jam
// that lasts. SUMO lets vehicles into a junction if there is room for them at
// minGap. At a wider gap the last would stay in it, and can lock the network.
func (s *Source) paramsNow(v *vehicle) control.Params {
	const (
		jamSpeed = 3  // m/s
		patience = 60 // s, which outlasts most red lights
	)
	c, p := v.car, v.car.params
	if v.Speed > jamSpeed || !v.driven {
		c.lastDrove = s.time
	}
	if s.time-c.lastDrove > patience {
		p.Standstill = max(c.minGap, rounding) // 0 would mean the law's usual value.
	}
	return p
}

// yields tells whether SUMO's driver must take the next step. A speed that is set
// overrides that driver's reasons to slow down: to find or leave room for a lane
// change, to wait at a stop, or to brake harder than usual in an emergency. Cars
// would then lock each other at the end of a lane, skip their stops and collide.
// So the driver takes over when it wanted less than the car did, and keeps the
// car for as long as it drives no faster than the law would.
func (v *vehicle) yields() bool {
	c := v.car
	if c.yielded {
		return v.driven && v.Speed < c.planned.Speed+rounding
	}
	return v.driven && c.own < v.Speed-rounding
}
