package messages

import "math"

// DCC names a kind of congestion control.
type DCC string

// The kinds of TS 102 687 V1.2.1.
const (
	Off      DCC = "off"
	Reactive DCC = "reactive" // a state machine with a least interval in each state
	Adaptive DCC = "adaptive" // a linear controller of the share of time that a station may send
)

const (
	// SampleInterval is the time over which a station measures its busy ratio.
	SampleInterval = 0.1
	// GateQueue is the number of packets of each class that may wait at the gate.
	// A further one pushes out the oldest. It is Artery's default.
	GateQueue = 2
	// GateLifetime is the age at which a packet that waits at the gate is dropped.
	GateLifetime = 1.0
)

// reactiveStates is table A.1, which is for frames of up to 1 ms.
var reactiveStates = [...]struct{ busyFrom, interval float64 }{{0, 0.1}, {0.3, 0.2}, {0.4, 0.4}, {0.5, 0.5}, {0.6, 1}}

// The constants of the adaptive approach (clause 5.4) and its gatekeeper (annex B).
const (
	alpha, beta           = 0.016, 0.0012
	targetBusy            = 0.68
	leastOffset           = -0.00025
	mostOffset            = 0.0005
	leastShare, mostShare = 0.0006, 0.03
	leastWait, mostWait   = 0.025, 1.0
)

// Gate is one station's congestion control with its gatekeeper. There is one
// gate for all classes. When it opens, the highest class that waits goes first.
type Gate struct {
	kind DCC
	// Reactive:
	state int
	// Adaptive:
	share    float64 // δ
	smoothed float64 // C
	earlier  float64 // the first sample of a pair
	samples  int

	// Of the last packet that passed:
	passed, airtime, opens float64
}

// NewGate returns an open gate. δ starts in the middle of its range, as in Vanetza.
func NewGate(kind DCC) Gate {
	return Gate{kind: kind, share: (leastShare + mostShare) / 2, passed: math.Inf(-1), opens: math.Inf(-1)}
}

// Sample takes the station's busy ratio over the SampleInterval that ends now.
func (g *Gate) Sample(now, busy float64) {
	switch g.kind {
	case Reactive:
		// The state moves by at most one step for each sample.
		if next := g.state + 1; next < len(reactiveStates) && busy >= reactiveStates[next].busyFrom {
			g.state = next
		} else if busy < reactiveStates[g.state].busyFrom {
			g.state--
		}
		wasShut := g.opens > now
		if g.opens = g.passed + reactiveStates[g.state].interval; wasShut && g.opens < now {
			// The wait is over in the new state. Real stations sample at times of their own, so
			// the gate keeps its phase. Otherwise all that relax together would send together.
			g.opens += SampleInterval * math.Ceil((now-g.opens)/SampleInterval)
		}
	case Adaptive:
		if g.samples++; g.samples == 1 {
			g.smoothed, g.earlier = busy, busy
		}
		// All stations update together, at every second sample of the common clock.
		if int64(math.Round(now/SampleInterval))%2 == 0 {
			g.adapt(now, busy)
		}
		g.earlier = busy
	}
}

// adapt is the update of every 200 ms, from the last two samples c₁ and c₂:
//
//	C = C/2 + (c₁ + c₂)/4,   δ = (1 − α)·δ + β·(0.68 − C)
//
// K stations that hear each other and use all of δ settle at δ = 0.68·β/(α + K·β).
func (g *Gate) adapt(now, busy float64) {
	g.smoothed = g.smoothed/2 + (g.earlier+busy)/4
	offset := min(max(beta*(targetBusy-g.smoothed), leastOffset), mostOffset)
	g.share = min(max((1-alpha)*g.share+offset, leastShare), mostShare)
	if now < g.opens {
		// The part of the wait that is still ahead follows the new δ.
		wait := g.airtime/g.share*(g.opens-now)/(g.opens-g.passed) + now - g.passed
		g.opens = g.passed + min(max(wait, leastWait), mostWait)
	}
}

// Interval is how long the gate now stays shut after a packet of the given airtime.
func (g *Gate) Interval(airtime float64) float64 {
	switch g.kind {
	case Reactive:
		return reactiveStates[g.state].interval
	case Adaptive:
		return min(max(airtime/g.share, leastWait), mostWait)
	}
	return 0
}

// Allowed is the Interval after the last packet that passed, for Generator.Check.
func (g *Gate) Allowed() float64 { return g.Interval(g.airtime) }

// Opens is the time from which the next packet may pass. A Sample may move it.
func (g *Gate) Opens() float64 { return g.opens }

// Pass lets a packet through, which shuts the gate.
func (g *Gate) Pass(now, airtime float64) {
	g.passed, g.airtime, g.opens = now, airtime, now+g.Interval(airtime)
}

// Share is δ of the adaptive approach: the share of time that the station may send.
func (g *Gate) Share() float64 { return g.share }
