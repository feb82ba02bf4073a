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
	queues  [edca.Classes]psffa.Load
	noise   float64 // −ln(1 − τ), so that products of 1 − τ become sums
	quiet   float64 // (1 − τ)^(2·T_tr/δ): it starts no frame that overlaps a given one
	airtime float64 // the share of the time that it sends
}

// solutions holds those found for one set of parameters, by number of neighbours,
// which is all else that access depends on.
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
	s.noise = -math.Log1p(-a.tau)
	s.quiet = math.Exp(-s.noise * 2 * p.Airtime / p.Slot)
	for ac, c := range a.class {
		s.queues[ac] = psffa.NewLoad(p.Class[ac].Rate, c.mean, c.variance)
		s.airtime += c.utilization / c.mean * p.Airtime
	}
	all.known[neighbors] = s
	return s
}
