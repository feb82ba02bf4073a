package messages

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// queueAtGate fills in what becomes of the offered packets, which arrive at the given
// total rate at a gate that shuts for the given interval after each one.
//
// Each class is followed from one opening of the gate to the next, and the classes are taken
// to be independent there. At an opening the highest class that waits passes a packet. If none
// waits, the gate stays open for 1/rate on average, and the next arrival passes at once.
func (p *Params) queueAtGate(loads *[edca.Classes]Load, rate, interval float64) {
	var arrived, held, waited [edca.Classes]float64 // These are per opening.
	noneWaits := 1.0
	for ac, l := range loads {
		in := poissonArrivals(l.Offered * interval)
		if p.isPeriodic(ac) {
			in = periodicArrivals(l.Offered*interval, l.Offered/rate)
		}
		var empty float64
		empty, waited[ac] = in.atOpenings(noneWaits)
		arrived[ac], held[ac], noneWaits = in.mean, noneWaits*(1-empty), noneWaits*empty
	}
	for ac := range loads {
		l := &loads[ac]
		atOnce := noneWaits * (l.Offered / rate)
		passes := held[ac] + atOnce
		l.Passed = 0
		if passes > 0 {
			l.Passed = l.Offered * min(passes/(arrived[ac]+atOnce), 1)
			l.Held, l.Wait = held[ac]/passes, min(interval*waited[ac]/passes, GateLifetime)
		}
		if p.isPeriodic(ac) && l.Offered == rate {
			l.addJitter(p.Jitter/rate, 1/rate-interval)
		}
	}
}

func (p *Params) isPeriodic(ac int) bool { return p.Periodic[ac] && (ac != CAMClass || !p.CAM) }

// addJitter adds the wait of periodic packets that are late by up to J, where the period
// is longer than the gate's interval by the slack s. After the latest possible packet, the
// next waits with the chance (J − s)/J, for (J − s)/2 on average. With no slack the gate
// never catches up, and that holds for every packet; with some, it is an upper bound.
func (l *Load) addJitter(jitter, slack float64) {
	if excess := jitter - max(slack, 0); excess > 0 && slack > -tolerance {
		l.Held, l.Wait = excess/jitter, excess*excess/(2*jitter)
	}
}

// arrivals describes the packets of one class that arrive while the gate is shut.
type arrivals struct {
	mean      float64
	some, one float64 // the chances of at least one, and of exactly one
	// These are the chance of two or more, times the mean age in intervals, when the gate
	// opens, of the last one and of the one before.
	last, beforeLast float64
}

// poissonArrivals has the mean ρ. Of n arrivals, the last comes 1/(n + 1) of the interval
// before its end on average, and the one before comes twice as early.
func poissonArrivals(rho float64) arrivals {
	none, some := math.Exp(-rho), -math.Expm1(-rho)
	last := max(some/rho-none-rho*none/2, 0) // Σ P(n)/(n + 1) over n ≥ 2
	return arrivals{rho, some, rho * none, last, 2 * last}
}

// periodicArrivals has ρ periods in an interval, and the given share s of the station's packets.
// With ρ ≤ 1, no packet arrives in the interval after one of its own class that passed at
// once. That leaves ρ·(1 − s)/(1 − ρ·s): none for a class on its own, and ρ for a small one.
func periodicArrivals(rho, s float64) arrivals {
	if rho > 1+tolerance {
		several := min(rho-1, 1)
		return arrivals{rho, 1, 1 - several, several * 0.5 / rho, several * 1.5 / rho}
	}
	rho = min(rho, 1-tolerance)
	rho *= (1 - s) / (1 - rho*s)
	return arrivals{mean: rho, some: rho, one: rho}
}

// atOpenings is the Markov chain of one class's queue, which has room for two packets
// and pushes out the older. At each opening the class has its turn with the chance a. It
// returns the chance that the queue is empty at an opening, and the mean per opening of
// the wait of the packet that passes, in intervals.
func (in arrivals) atOpenings(a float64) (empty, waited float64) {
	if in.mean < 1e-9 {
		return 1 - in.mean, in.mean / 2
	}
	// These are the chances of no arrival and of one, and that a waiting packet's place changes.
	p0, p1, some := 1-in.some, in.one, in.some
	changes := some + a*p0
	// The queue holds 0, 1 or 2 at an opening, and left0, left1 or left2 just after it.
	pi0, pi1, pi2 := a*p0*a*p0, a*p0*some, max(some*changes-a*p1, 0)
	sum := pi0 + pi1 + pi2
	pi0, pi1, pi2 = pi0/sum, pi1/sum, pi2/sum
	left0, left1, left2 := pi0+a*pi1, (1-a)*pi1+a*pi2, (1-a)*pi2

	// Each of these is a chance times the mean age at an opening: of the younger of two packets,
	// of a packet alone, and of the older of two. One that stays ages by an interval.
	younger := (p0*left2 + p1*(left1+left2)/2 + in.last) / changes
	alone := (p0*(a*younger+left1) + p1*left0/2) / changes
	older := (p0*left2 + p1*((1-a)*alone+younger+left1+left2) + in.beforeLast) / changes
	return pi0, a * (alone + older)
}
