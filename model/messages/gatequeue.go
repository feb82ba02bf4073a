package messages

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// queueAtGate fills in what becomes of the offered packets, which arrive as Poisson streams
// of the given total rate at a gate that shuts for the given interval after each one.
//
// Each class is followed from one opening of the gate to the next, and the classes are taken
// to be independent there. At an opening the highest class that waits passes a packet. If none
// waits, the gate stays open for 1/rate on average, and the next arrival passes at once.
func queueAtGate(loads *[edca.Classes]Load, rate, interval float64) {
	var held, waited [edca.Classes]float64 // These are per opening.
	noneWaits := 1.0
	for ac := range loads {
		var empty float64
		empty, waited[ac] = classAtOpenings(loads[ac].Offered*interval, noneWaits)
		held[ac], noneWaits = noneWaits*(1-empty), noneWaits*empty
	}
	// Scaling by the rate keeps this finite however small the rate is.
	arrivalsPerOpening := rate*interval + noneWaits
	for ac := range loads {
		l := &loads[ac]
		passes := held[ac] + noneWaits*(l.Offered/rate)
		l.Passed = min(rate*passes/arrivalsPerOpening, l.Offered)
		if passes > 0 {
			l.Held, l.Wait = held[ac]/passes, min(interval*waited[ac]/passes, GateLifetime)
		}
	}
}

// classAtOpenings is the Markov chain of one class's queue, which has room for two packets
// and pushes out the older. On average ρ packets arrive between two openings, and at each the
// class has its turn with the chance a. It returns the chance that the queue is empty at an
// opening, and the mean per opening of the wait of the packet that passes, in intervals.
func classAtOpenings(rho, a float64) (empty, waited float64) {
	if rho < 1e-9 {
		return 1 - rho, rho / 2
	}
	// These are the chances of no arrival and of one, and that a waiting packet's place changes.
	p0, some := math.Exp(-rho), -math.Expm1(-rho)
	p1, changes := rho*p0, some+a*p0
	// The queue holds 0, 1 or 2 at an opening, and left0, left1 or left2 just after it.
	pi0, pi1, pi2 := a*p0*a*p0, a*p0*some, max(some*changes-a*p1, 0)
	sum := pi0 + pi1 + pi2
	pi0, pi1, pi2 = pi0/sum, pi1/sum, pi2/sum
	left0, left1, left2 := pi0+a*pi1, (1-a)*pi1+a*pi2, (1-a)*pi2

	// Of n arrivals in an interval, the last comes 1/(n + 1) before its end on average, and
	// the one before comes twice as early. This is Σ P(n)/(n + 1) over n ≥ 2.
	late := max(some/rho-p0-p1/2, 0)
	// Each of these is a chance times the mean age at an opening: of the younger of two packets,
	// of a packet alone, and of the older of two. One that stays ages by an interval.
	younger := (p0*left2 + p1*(left1+left2)/2 + late) / changes
	alone := (p0*(a*younger+left1) + p1*left0/2) / changes
	older := (p0*left2 + p1*((1-a)*alone+younger+left1+left2) + 2*late) / changes
	return pi0, a * (alone + older)
}
