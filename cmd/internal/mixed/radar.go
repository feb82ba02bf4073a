package mixed

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/traci"
)

var nextAhead = traci.Vehicle.Leader(control.RadarRange)

// radar follows the vehicle in front, by what SUMO calls a car's leader.
//
// Near a junction that can be any vehicle on a crossing or merging lane, even one
// that waits for this car; two such would wait for each other for ever. So the
// radar takes up a new vehicle only if all of it is outside a junction, and keeps
// its old one while such a vehicle hides it.
type radar struct {
	front  *vehicle // nil on a free road
	gap    float64  // m, bumper to bumper
	hidden bool     // the gap is reckoned from the two speeds

	echo   traci.Neighbor // SUMO's answer in this frame
	echoAt extent         // of that vehicle, if it is doubtful
}

// extent is where a vehicle's body is.
type extent struct {
	of               *vehicle
	frame            int     // in which it was asked for
	lane             string  // of its front
	position, length float64 // m
}

// ask leaves out what is known from the frame before.
func (e *extent) ask(b *traci.Batch, v *vehicle) {
	known := e.of == v && e.frame == v.frame-1
	if !known {
		traci.Vehicle.Length.QueueGet(b, v.ID, &e.length)
	}
	if !known || !v.stood {
		traci.Vehicle.Lane.QueueGet(b, v.ID, &e.lane)
		traci.Vehicle.LanePosition.QueueGet(b, v.ID, &e.position)
	}
	e.of, e.frame = v, v.frame
}

// inJunction tells whether the front is in a junction, or the rear still is.
func (e *extent) inJunction() bool { return isJunctionLane(e.lane) || e.position < e.length }

// track updates the radar of every car.
func (s *Source) track(ctx context.Context) error {
	b := &s.questions
	b.Reset()
	for _, v := range s.cars {
		c := v.car
		if c.front != nil && (!v.driven || !c.front.driven || c.front.frame != s.frames) {
			c.front = nil
		}
		if doubtful := s.doubtfulEcho(c); doubtful != nil {
			c.echoAt.ask(b, doubtful)
		} else {
			c.echoAt = extent{}
		}
		c.askLaneLength(b) // It shares this round trip to SUMO.
	}
	if err := s.client.Do(ctx, b); err != nil {
		return err
	}
	for _, v := range s.cars {
		s.aim(v)
	}
	return nil
}

// doubtfulEcho returns SUMO's leader if it may not be on the car's way: it is
// a new one, or too close to be on the same lane.
func (s *Source) doubtfulEcho(c *car) *vehicle {
	if c.echoes() && (!c.keepsFront() || c.echo.Gap < 0) {
		return s.vehicles[c.echo.ID]
	}
	return nil
}

// echoes tells whether SUMO's leader is ahead and in range. SUMO's gap leaves out
// minGap. For a vehicle beside or across the car's way, it is 0 or −1.8e308.
func (c *car) echoes() bool {
	if c.echo.ID == "" || c.echo.Gap == 0 || c.echo.Gap+c.minGap > control.RadarRange {
		return false
	}
	return c.echo.Gap > 0 || c.keepsFront() && c.echo.Gap+c.minGap > 0
}

func (c *car) keepsFront() bool { return c.front != nil && c.front.ID == c.echo.ID }

func (s *Source) aim(v *vehicle) {
	c := v.car
	switch {
	case c.echo.ID == "" || c.echo.Gap+c.minGap > control.RadarRange:
		c.front = nil
	case c.echoes() && !c.echoAt.inJunction():
		c.gap, c.hidden = c.echo.Gap+c.minGap, false
		if !c.keepsFront() {
			c.front = s.vehicles[c.echo.ID]
		}
		if c.front != nil {
			s.safety.observeGap(c.gap, v.Speed-c.front.Speed)
		}
	case c.front != nil:
		c.hidden = true
		c.gap += (c.front.Speed - v.Speed) * s.step
		if c.gap < c.minGap/2 || c.gap > control.RadarRange { // It has turned off.
			c.front = nil
		}
	}
}
