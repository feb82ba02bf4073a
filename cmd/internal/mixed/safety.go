package mixed

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/traci"
)

var (
	// followSpeed takes a speed, a gap, and the speed, deceleration and id of the vehicle in front.
	followSpeed = traci.NewVar(traci.DomainVehicle, 0x1c, traci.Double)
	// lastCollisions is their number, and then collisionFields values for each.
	lastCollisions = traci.NewVar(traci.DomainSimulation, 0x23, traci.Compound)
)

type safety struct {
	minGap, minTTC, maxBraking float64 // of controlled cars
	interventions, teleports   int
	collisions                 []runfolder.Crash
	checked                    string // where SUMO looks for them

	answer    []traci.Value
	colliding [][2]string // in the last step; SUMO lists a pair for as long as it overlaps
}

func newSafety() safety { return safety{minGap: math.NaN(), minTTC: math.NaN()} }

// overruling is how SUMO has treated a car's law.
type overruling struct {
	safeSpeed float64 // behind the vehicle in front, in the last step; +Inf if it was not asked for
	calmFrom  float64 // the time from which being overruled counts as a new intervention, s
}

const (
	// leastOverruling is how much harder SUMO must brake than the law, in m/s², for that to count.
	leastOverruling = 0.5
	// interventionPause is the time in s without overruling that ends an intervention.
	interventionPause = 1
	speedRounding     = 0.01 // m/s
)

// askSafeSpeed asks, for a car that was held back, what the vehicle in front
// allowed in that step. A light, a bend or a speed limit may have been the cause instead.
func (v *vehicle) askSafeSpeed(b *traci.Batch, step float64) {
	c := v.car
	c.safeSpeed = math.Inf(1)
	if c.front == nil || !v.driven || c.planned.Speed-v.Speed < leastOverruling*step || c.front.frame != v.frame {
		return
	}
	before := func(v *vehicle) traci.Value { return traci.Double.Encode(max(0, v.Speed-v.accel*step)) }
	followSpeed.With(traci.Compound.Encode([]traci.Value{
		before(v), traci.Double.Encode(c.gap - c.minGap), before(c.front), traci.Double.Encode(c.decel), traci.String.Encode(c.front.ID),
	})).QueueGet(b, v.ID, &c.safeSpeed)
}

// observe takes in a controlled car, before its radar moves on to the new frame.
func (s *safety) observe(v *vehicle, time float64) {
	c := v.car
	if v.driven && c.safeSpeed < v.Speed+speedRounding {
		if time >= c.calmFrom {
			s.interventions++
		}
		c.calmFrom = time + interventionPause
	}
	s.maxBraking = max(s.maxBraking, -v.accel)
}

func (s *safety) observeGap(gap, closing float64) {
	s.minGap = least(s.minGap, gap)
	if closing > speedRounding {
		s.minTTC = least(s.minTTC, gap/closing)
	}
}

// least is min for a first value that may be NaN.
func least(soFar, v float64) float64 {
	if soFar <= v {
		return soFar
	}
	return v
}

func (s *safety) ask(b *traci.Batch) { lastCollisions.QueueGet(b, "", &s.answer) }

func (s *safety) readCollisions(vehicles map[string]*vehicle, time float64) error {
	// These are the collider and the victim, their types, their speeds, the kind, the lane and the place on it.
	const collisionFields = 9
	before := s.colliding
	s.colliding = nil
	for fields := s.answer[min(1, len(s.answer)):]; len(fields) >= collisionFields; fields = fields[collisionFields:] {
		collider, err1 := traci.String.Decode(fields[0])
		victim, err2 := traci.String.Decode(fields[1])
		speed, err3 := traci.Double.Decode(fields[4])
		victimSpeed, err4 := traci.Double.Decode(fields[5])
		if err := cmp.Or(err1, err2, err3, err4); err != nil {
			return fmt.Errorf("SUMO's list of collisions: %w", err)
		}
		pair := [2]string{min(collider, victim), max(collider, victim)}
		s.colliding = append(s.colliding, pair)
		if slices.Contains(before, pair) {
			continue
		}
		c := runfolder.Crash{Time: time, Vehicle: collider, Into: victim, ClosingSpeed: number(speed - victimSpeed)}
		if v := cmp.Or(vehicles[collider], vehicles[victim]); v != nil {
			c.X, c.Y = table.Millis.Round(v.X), table.Millis.Round(v.Y)
		}
		s.collisions = append(s.collisions, c)
	}
	return nil
}
