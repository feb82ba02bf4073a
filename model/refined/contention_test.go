package refined

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
)

// onlyAC2 returns the OCB parameters with traffic on AC2 alone.
func onlyAC2(rate float64, cwMin int) edca.Params {
	p := edca.ITSG5()
	p.Class[2].Rate, p.Class[2].CWMin = rate, cwMin
	return p
}

func TestRadioAlone(t *testing.T) {
	// A rare packet waits half a slot for the next boundary.
	p := onlyAC2(1e-3, 15)
	o := solve(p, 0, 0)
	reference.Near(t, "service of a rare packet", math.Exp(o.class[2].logService), p.Airtime+p.Slot/2, 1e-4)
	reference.Near(t, "collision exponent", o.class[2].collisionExponent, 0, 0)

	// In a full queue each waits AIFS and a uniform counter, also beyond maxCounters.
	for _, cw := range []int{0, 15, 63, 1023} {
		p = onlyAC2(edca.MaxRate, cw)
		o, w := solve(p, 0, 0), float64(cw+1)
		mean := p.AIFS(2) + p.Slot*(w-1)/2 + p.Airtime
		reference.Near(t, fmt.Sprint("service at CW ", cw), math.Exp(o.class[2].logService), mean, 1e-3)
		deviation := p.Slot * math.Sqrt((w*w-1)/12)
		if got := math.Sqrt(o.class[2].c2) * mean; math.Abs(got-deviation) > 0.1*deviation+1e-7 {
			t.Errorf("at CW %d the service time deviates by %g s, want %g", cw, got, deviation)
		}
	}
}

func TestSaturationMatchesBianchi(t *testing.T) {
	// Each count takes one boundary, so a full queue sends at 2 in W + 1 of them.
	const neighbors, window = 9, 16
	o := solve(onlyAC2(edca.MaxRate, window-1), neighbors, 0)
	reference.Near(t, "chance of no collision", math.Exp(-o.class[2].collisionExponent), math.Pow(1-2.0/(window+1), neighbors), 0.01)
}

func TestLightLoadHasIndependentSenders(t *testing.T) {
	p := onlyAC2(0.01, 15)
	o, load := solve(p, 9, 0), 10*0.01*p.Airtime
	reference.Near(t, "busy ratio", o.busy, load, 0.01)
	reference.Near(t, "start exponent", o.startExponent, load, 0.01)
	reference.Near(t, "before", o.class[2].overlapBefore, 1, 0.01)
	reference.Near(t, "after", o.class[2].overlapAfter, 1, 0.01)
}

func TestRoundsConverge(t *testing.T) {
	for _, p := range []edca.Params{edca.Paper(), edca.ITSG5()} {
		for _, neighbors := range []float64{3, 70, 190, 999} {
			for _, hiddenShare := range []float64{0, 0.1, 0.4} {
				c := newContention(p, neighbors, hiddenShare)
				c.iterate(tolerance)
				c.solveOn(c.newLevelGrid(c.queues, coarseLevels))
				c.updateChannel()
				for _, q := range c.queues {
					q.updateOthers()
					if change := q.update(1); change > 5*tolerance {
						t.Errorf("%g neighbours, hidden share %g: AC%d still moves by %g", neighbors, hiddenShare, q.index, change)
					}
				}
			}
		}
	}
}

// The shares of synchronized neighbours were counted in the packet model, on the ring
// that is random case 1040 of the accuracy tests.
func TestNeighboursLoseSyncInALongIdleTime(t *testing.T) {
	p := edca.ITSG5()
	p.Airtime = 152e-6
	for m, rate := range []float64{78.4, 25.1, 36.8, 36.4} {
		p.Class[m].Rate = rate
	}
	c := newContention(p, 25.7, 0.25)
	c.iterate(tolerance)
	for k, want := range map[int]float64{2: 0.56, 10: 0.36, 22: 0.24} {
		reference.Near(t, fmt.Sprint("synchronized share at boundary ", k), c.synced*c.stillSynced[1][k]/c.neighbors, want, 0.15)
	}
}

func TestTableMatchesDirectSolutions(t *testing.T) {
	r := reader{table: newTable(edca.Paper())}
	for _, neighbors := range []int{27, 50, 77, 105} {
		for _, hiddenShare := range []float64{0, 0.2, 0.35} {
			var got solution
			r.read(&got, neighbors, hiddenShare)
			want, name := solve(edca.Paper(), float64(neighbors), hiddenShare), fmt.Sprintf("%d neighbours, hidden share %g: ", neighbors, hiddenShare)
			reference.Near(t, name+"busy ratio", got.busy, want.busy, 0.01)
			for m, class := range got.class {
				reference.Near(t, name+"service", math.Exp(class.logService), math.Exp(want.class[m].logService), 0.03)
				reference.Near(t, name+"chance of no collision", math.Exp(-class.collisionExponent), math.Exp(-want.class[m].collisionExponent), 0.03)
			}
		}
	}
}

func TestVisitsSolveTheLinearSystem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	l := selfLoop{levels: 5}
	var inflow byLevel
	for from := range l.levels {
		inflow[from] = rng.Float64()
		for to := range l.levels {
			l.stay[from][to] = rng.Float64() / float64(l.levels)
		}
		l.leave[from] = 1 - l.stay[from].sum()
	}
	stay, visits := l.stay, inflow
	l.factor()
	l.visits(&visits)
	for to := range l.levels {
		want := inflow[to]
		for from := range l.levels {
			want += visits[from] * stay[from][to]
		}
		reference.Near(t, "visits", visits[to], want, 1e-12)
	}
}

func TestLifetimeMatchesSampling(t *testing.T) {
	const rate, packets = 40.0, 400_000
	for _, service := range []float64{0.025, 0.03, 0.1} {
		rng := rand.New(rand.NewPCG(3, 4))
		var work, sent, waited float64
		for range packets {
			if work = max(work-rng.ExpFloat64()/rate, 0); work <= lifetime {
				sent, waited = sent+1, waited+work
				work += rng.ExpFloat64() * service
			}
		}
		reference.Near(t, "share sent", occupied(rate, service)/(rate*service), sent/packets, 0.01)
		reference.Near(t, "wait", longestWait(rate, service), waited/sent, 0.07) // it leaves out those that find the queue empty
	}
}
