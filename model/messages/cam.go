package messages

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// The constants of EN 302 637-2, clause 6.1.3. Intervals are counted in checks.
const (
	checkInterval = 0.1 // T_CheckCamGen and T_GenCamMin
	longestGap    = 10  // T_GenCamMax
	repetitions   = 3   // N_GenCam

	moveLimit    = 4                  // m
	speedLimit   = 0.5                // m/s
	headingLimit = 0.9975640502598242 // cos 4°

	// tolerance keeps a rounding error from passing a limit that is only reached.
	tolerance = 1e-6
)

// Generator decides when one station generates a CAM. At every check it does so
// if, since its last CAM,
//
//  1. it has turned by more than 4°, moved more than 4 m, or changed its speed by
//     more than 0.5 m/s, which also sets T_GenCam to the time since; or
//  2. T_GenCam has passed. After three of these in a row, T_GenCam returns to 1 s.
type Generator struct {
	params *Params
	random random.Stream
	motion motion

	firstCheck float64
	checks     int64 // so far
	wait       int   // checks until the first CAM, or -1 after it
	since      int   // checks since the last CAM
	gap        int   // T_GenCam
	repeated   int   // CAMs in a row by rule 2
	last       state // in the last CAM
	size       Size  // of the last CAM
}

// NewGenerator returns the generator of a station that enters at the given time.
// Move must be called for that time before the first Check.
func NewGenerator(p *Params, id string, time float64) Generator {
	g := Generator{params: p, random: random.New(p.Seed, "cam "+id), gap: longestGap}
	g.firstCheck = time + checkInterval*(1-g.random.Uniform())
	return g
}

// Move tells the generator where its station is at the start of a step.
func (g *Generator) Move(time float64, at r2.Vec, speed float64) {
	if !g.motion.known {
		// The station was sending before it entered. Its first CAM lies anywhere in
		// its steady interval, or all that stand would send in the same 100 ms.
		g.since = steadyGap(speed)
		g.wait = int(float64(g.since) * (1 - g.random.Uniform()))
		g.since -= g.wait + 1
	}
	m := &g.motion
	second := m.known && m.step == 0
	m.update(time, at, speed)
	if second && m.lags() {
		// The way is known only now. The last CAM's place lies on it, before the first position.
		lastCAM := g.NextCheck() - checkInterval*float64(g.since+1)
		g.last.at = m.stateAt(lastCAM).at
	}
}

// steadyGap is the number of checks between two CAMs at a constant velocity.
func steadyGap(speed float64) int {
	if perCheck := math.Abs(speed) * checkInterval; perCheck*longestGap > moveLimit {
		return min(int((moveLimit+tolerance)/perCheck)+1, longestGap)
	}
	return longestGap
}

// NextCheck is the time of the coming Check. Each station has its own phase.
func (g *Generator) NextCheck() float64 { return g.firstCheck + checkInterval*float64(g.checks) }

// Check applies the rules at NextCheck, and returns the airtime of the CAM if
// there is one. allowed is the interval that congestion control asks for, which
// the standard keeps within 100 ms and 1 s.
func (g *Generator) Check(allowed float64) (airtime float64, generated bool) {
	now := g.motion.stateAt(g.NextCheck())
	g.checks++
	g.since++
	if g.last.heading == (r2.Vec{}) {
		g.last.heading = now.heading // Learning the heading is no turn.
	}
	switch {
	case g.wait > 0:
		g.wait--
		return 0, false
	case g.wait == 0:
		g.wait = -1
	case g.since < longestGap && float64(g.since)*checkInterval < allowed-tolerance:
		return 0, false
	case g.changed(now):
		g.gap, g.repeated = g.since, 0
	case g.since >= g.gap:
		if g.repeated++; g.repeated >= repetitions {
			g.gap = longestGap
		}
	default:
		return 0, false
	}
	g.since, g.last = 0, now
	g.size = g.params.size(g.random.Uniform())
	return g.size.Airtime, true
}

// Bytes is the payload of the last CAM.
func (g *Generator) Bytes() int { return g.size.Bytes }

// changed applies rule 1.
func (g *Generator) changed(now state) bool {
	if g.motion.step == 0 { // In its first step, a station knows only its speed.
		return g.since >= steadyGap(now.speed)
	}
	return r2.Norm2(r2.Sub(now.at, g.last.at)) > square(moveLimit+tolerance) ||
		math.Abs(now.speed-g.last.speed) > speedLimit+tolerance ||
		now.heading != g.last.heading && r2.Dot(now.heading, g.last.heading) < headingLimit
}
