package mixed

import (
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// These are SUMO's lane change modes: its default, and that without the car's four reasons to change.
const (
	changesLanes = 0b01_10_01010101
	keepsLane    = 0b01_10_00000000
)

// isJunctionLane goes by SUMO's names, in which such a lane begins with a colon.
func isJunctionLane(id string) bool { return strings.HasPrefix(id, ":") }

// laneKeeping keeps a car from changing lanes within a junction. There SUMO
// looks only at the lane beside the car, and misses a vehicle that turns into
// the same exit, however close that is.
type laneKeeping struct {
	lane                 string
	position, laneLength float64 // m
	positionAt           float64 // the odometer at that position
	measured             string  // the lane that laneLength is of
	keeping              bool    // the mode last given to SUMO
}

// toLaneEnd returns the metres that are left of the car's lane.
func (v *vehicle) toLaneEnd() float64 {
	c := v.car
	return c.laneLength - c.position - (v.odometer - c.positionAt)
}

// askLane asks where the car is, if it may have left its lane at the end.
func (v *vehicle) askLane(b *traci.Batch, step float64) {
	const margin = 2 // m, for the odometer's error
	c := v.car
	if !v.driven || !v.stood && v.toLaneEnd() < margin+v.Speed*step {
		c.positionAt = v.odometer
		traci.Vehicle.Lane.QueueGet(b, v.ID, &c.lane)
		traci.Vehicle.LanePosition.QueueGet(b, v.ID, &c.position)
	}
}

// forgetLane has the lane asked for again as soon as the car moves.
func (c *car) forgetLane() { c.lane, c.position = "", math.Inf(1) }

func (c *car) askLaneLength(b *traci.Batch) {
	if c.lane != c.measured && c.lane != "" { // A parked car has no lane.
		c.measured = c.lane
		traci.Lane.Length.QueueGet(b, c.lane, &c.laneLength)
	}
}

// keepLane forbids lane changes for a step that begins or will end in a junction.
func (s *Source) keepLane(v *vehicle) {
	c := v.car
	keeping := isJunctionLane(c.lane) || v.Speed > 0 && v.toLaneEnd() < v.Speed*s.step
	if keeping == c.keeping {
		return
	}
	c.keeping = keeping
	mode := changesLanes
	if keeping {
		mode = keepsLane
	}
	traci.Vehicle.LaneChangeMode.QueueSet(&s.commands, v.ID, mode)
}
