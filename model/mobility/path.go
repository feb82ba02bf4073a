package mobility

import (
	"errors"
	"fmt"
	"math"
)

// Lane is one stretch of a path. Paths that have a lane's ID in common share
// that road, and their vehicles see each other on it.
type Lane struct {
	ID    string
	Curve Curve
	Limit float64 // m/s; 0 for none
}

// Crossing is a path's way through one junction.
type Crossing struct {
	// First and Last index the path's lanes inside the junction. A lane comes
	// before First and one after Last. The ID of lane First names the crossing.
	First, Last int
	Signal      Signal
	YieldsTo    []string // the crossings that go first unless this one has Green
	NoStart     bool     // no vehicle starts with its front inside
	Minor       bool     // a vehicle must be ready to stop here even if there is no light
}

// Route describes a path to [NewPath].
type Route struct {
	Arm, Lane string // where it reaches the junction, as in W.left.1.1
	Turn      Turn
	Lanes     []Lane     // end to end
	Crossings []Crossing // in driving order
	Main      int        // which of them is the junction under study
}

// Path is the line that a platoon's front bumpers follow. Distances along it
// count from its upstream end. Treat it as read-only.
type Path struct {
	Route
	Curve
	StopLine float64 // m along the path
	Exit     float64 // m along the path: where it leaves the junction

	paper  bool      // of the paper's intersection, where lights alone keep platoons apart
	starts []float64 // of each lane, and last the path's length
	limits []limit
}

// limit is a speed limit that holds up to the next one.
type limit struct{ from, speed float64 }

// NewPath joins a route's lanes.
func NewPath(r Route) (*Path, error) {
	if err := r.check(); err != nil {
		return nil, fmt.Errorf("path %s.%s: %w", r.Arm, r.Lane, err)
	}
	return newPath(r), nil
}

func (r Route) check() error {
	if r.Main < 0 || r.Main >= len(r.Crossings) {
		return errors.New("it has no main crossing")
	}
	last := -1
	for _, c := range r.Crossings {
		if c.First <= last+1 || c.Last < c.First || c.Last >= len(r.Lanes)-1 {
			return errors.New("each crossing needs a lane before it and one after it")
		}
		last = c.Last
		if err := c.Signal.check(); err != nil {
			return err
		}
	}
	for _, l := range r.Lanes {
		if !(l.Limit >= 0) || math.IsInf(l.Curve.length, 0) {
			return fmt.Errorf("lane %q has a limit of %g m/s and a length of %g m", l.ID, l.Limit, l.Curve.length)
		}
	}
	return nil
}

func newPath(r Route) *Path {
	p := &Path{Route: r}
	for _, l := range r.Lanes {
		p.starts = append(p.starts, p.length)
		speed := l.Limit
		if speed == 0 {
			speed = math.Inf(1)
		}
		if n := len(p.limits); n == 0 || p.limits[n-1].speed != speed {
			p.limits = append(p.limits, limit{p.length, speed})
		}
		for _, s := range l.Curve.spans {
			p.add(s)
		}
	}
	p.starts = append(p.starts, p.length)
	main := r.Crossings[r.Main]
	p.StopLine, p.Exit = p.starts[main.First], p.starts[main.Last+1]
	return p
}

// Light returns what the path's signal at the junction shows at time t.
func (p *Path) Light(t float64) Light { return p.Crossings[p.Main].Signal.At(t) }

// Zone returns the zone at distance d, for an intersection area of depth D.
func (p *Path) Zone(d, areaDepth float64) Zone {
	switch {
	case d < p.StopLine-areaDepth:
		return ZoneApproach
	case d <= p.StopLine:
		return ZoneArea
	case d < p.Exit:
		return ZoneCentre
	}
	return ZoneExit
}

// LaneAt returns the index of the lane at distance d, and how far into it d is.
// The point where two lanes meet belongs to the first.
func (p *Path) LaneAt(d float64) (lane int, into float64) {
	for lane < len(p.Lanes)-1 && d > p.starts[lane+1] {
		lane++
	}
	return lane, d - p.starts[lane]
}

// SpeedCap returns the highest speed u that a vehicle at distance d with speed
// v may have after a step dt: within its lane's limit, and able to brake at b
// to each limit w that begins a distance g ahead,
//
//	u² ≤ w² + 2b·(g − (v+u)·dt/2)
//
// It is infinite where no limit applies.
func (p *Path) SpeedCap(d, v, b, dt float64) float64 {
	u := math.Inf(1)
	for i, l := range p.limits {
		if i == 0 || l.from <= d {
			u = l.speed
			continue
		}
		room := b * (2*(l.from-d) - v*dt)
		if room > u*(u+b*dt) {
			break // from here on, even a full stop would not bind
		}
		if l.speed < u {
			root := (math.Sqrt(b*b*dt*dt+4*max(0, l.speed*l.speed+room)) - b*dt) / 2
			u = min(u, max(root, l.speed))
		}
	}
	return u
}
