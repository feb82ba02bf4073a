package mixed

import (
	"context"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/traci"
)

var nextAhead = traci.Vehicle.Leader(control.RadarRange)

// radar follows the vehicle in front, by what SUMO calls a car's leader.
//
// Near a junction that can be any vehicle on a crossing or merging lane, even one
// that waits for this car; two such would wait for each other for ever. So the
// radar takes up a new vehicle only outside a junction, and keeps its old one
// while such a vehicle hides it.
type radar struct {
	front  *vehicle // nil on a free road
	gap    float64  // m, bumper to bumper
	hidden bool     // the gap is reckoned from the two speeds

	echo     traci.Neighbor // SUMO's answer in this frame
	echoLane string         // asked only if that is a new vehicle, or one too close to be on the same lane
}

// track updates the radar of every car.
func (s *Source) track(ctx context.Context) error {
	b := &s.questions
	b.Reset()
	for _, v := range s.cars {
		c := v.car
		if c.front != nil && (!v.driven || !c.front.driven || c.front.frame != s.frames) {
			c.front = nil
		}
		c.echoLane = ""
		if c.echoes() && (!c.keepsFront() || c.echo.Gap < 0) {
			traci.Vehicle.Lane.QueueGet(b, c.echo.ID, &c.echoLane)
		}
	}
	if err := s.client.Do(ctx, b); err != nil {
		return err
	}
	for _, v := range s.cars {
		s.aim(v)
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
	inJunction := strings.HasPrefix(c.echoLane, ":")
	switch {
	case c.echo.ID == "" || c.echo.Gap+c.minGap > control.RadarRange:
		c.front = nil
	case c.echoes() && !inJunction:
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
