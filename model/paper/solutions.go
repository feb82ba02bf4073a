package paper

import (
	"math"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/recent"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
)

// solution is a vehicle's access process.
type solution struct {
	queues    [edca.Classes]psffa.Load
	exponent  float64 // This is −ln(1 − τ), which turns products of 1 − τ into sums.
	noOverlap float64 // It starts no frame that overlaps a given one with this chance, (1 − τ)^(2·T_tr/δ).
	airtime   float64 // It sends for this share of the time.
}

// solutions caches access for one set of parameters. It depends only on the number of neighbours.
type solutions struct {
	mutex sync.Mutex
	known map[int]*solution
}

var shared recent.Cache[edca.Params, *solutions]

func solutionFor(p edca.Params, neighbors int) *solution {
	all := shared.Get(p, func(edca.Params) *solutions { return &solutions{known: map[int]*solution{}} })
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if s := all.known[neighbors]; s != nil {
		return s
	}
	a, s := solve(p, neighbors+1), new(solution)
	s.exponent = -math.Log1p(-a.tau)
	s.noOverlap = math.Exp(-s.exponent * 2 * p.Airtime / p.Slot)
	for ac, c := range a.class {
		s.queues[ac] = psffa.NewLoad(p.Class[ac].Rate, c.mean, c.variance)
		s.airtime += c.utilization / c.mean * p.Airtime
	}
	all.known[neighbors] = s
	return s
}
