package compare

import "github.com/crosstalk-sim/crosstalk/model/mobility"

// overLine is how far, in m, a front must be past a line to have crossed it. It
// allows for the rounding of the position of a vehicle that waits at the line.
const overLine = 0.002

// stopLine is a light on a path.
type stopLine struct {
	past     float64 // m beyond the path's main stop line
	crossing *mobility.Crossing
	lane     string // the lane that ends at it
}

// stopLinesOf lists every light that a path passes.
func stopLinesOf(path *mobility.Path) (lines []stopLine) {
	along, lane := 0.0, 0
	for k := range path.Crossings {
		c := &path.Crossings[k]
		for ; lane < c.First; lane++ {
			along += path.Lanes[lane].Curve.Length()
		}
		if len(c.Signal.Phases) > 0 {
			lines = append(lines, stopLine{along - path.StopLine, c, path.Lanes[c.First-1].ID})
		}
	}
	return lines
}

// checkLights notes each red light that a car passed in this step.
func (d *driving) checkLights(c *car, time float64) {
	for _, line := range d.stopLines[c.Path] {
		if c.before > line.past+overLine || c.past <= line.past+overLine || line.crossing.Signal.At(time-d.lightLag) != mobility.Red {
			continue
		}
		// A platoon that starts astride a red light has had no chance to stop at it.
		astride := c.Predecessor >= 0 && d.Vehicles[c.Leader].Distance > c.Path.StopLine+line.past+overLine
		for since := 0.0; astride && since < time-d.lightLag; since += d.step { // a later red is not the start's doing
			astride = line.crossing.Signal.At(since) == mobility.Red
		}
		d.redLights = append(d.redLights, RedLight{Vehicle: c.ID, Time: time, Lane: line.lane, AtStart: astride || time <= startSeconds})
	}
}
