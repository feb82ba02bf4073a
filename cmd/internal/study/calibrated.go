package study

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// farBeyond is the factor by which a distance must lie outside hearing.calibrated_m to be remarked on.
const farBeyond = 1.5

// calibrationCheck is a sink that finds out whether a run's results rest on distances
// far from those at which its channel was fitted.
type calibrationCheck struct {
	fitted             [2]float64 // m; both are 0 if the channel was not
	all, near, further float64    // deliveries
	beyondRings        bool       // radio.range_m, and so the PDR, reaches far beyond both the fit and the rings
}

func (st *Study) newCalibrationCheck() *calibrationCheck {
	h := &st.Settings.Hearing
	if h.OnDisk() {
		return &calibrationCheck{}
	}
	o := &st.options
	counted := min(o.Range, o.Hearing.Reach())
	return &calibrationCheck{fitted: h.Calibrated, beyondRings: counted > max(farBeyond*h.Calibrated[1], o.RingReach)}
}

func (c *calibrationCheck) Write(s *bridge.Step) error {
	if c.fitted[1] == 0 {
		return nil
	}
	width := s.Radio.LastRing() / radio.DistanceBins
	for class := range s.Result.Distance {
		for k, ring := range s.Result.Distance[class] {
			c.all += ring.Delivered
			if middle := (float64(k) + 0.5) * width; middle > farBeyond*c.fitted[1] {
				c.further += ring.Delivered
			} else if middle < c.fitted[0]/farBeyond {
				c.near += ring.Delivered
			}
		}
	}
	return nil
}

func (c *calibrationCheck) warnings() []string {
	// Nearer than the fit, delivery can only rise towards 1, so it takes more to mislead.
	const notableFurther, notableNear = 0.01, 0.25
	var where string
	switch {
	case c.fitted[1] == 0:
		return nil
	case c.further > notableFurther*c.all:
		where = format.Percent(c.further/c.all, 0) + " of this run's receptions are from much further away"
	case c.near > notableNear*c.all:
		where = format.Percent(c.near/c.all, 0) + " of this run's receptions are from much nearer"
	case c.beyondRings:
		where = "radio.range_m reaches much further"
	default:
		return nil
	}
	return []string{fmt.Sprintf("the channel was calibrated from %g to %g m, but %s, where no measurement supports it",
		c.fitted[0], c.fitted[1], where)}
}
