package paper

import (
	"math"
	"sync"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/recent"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/psffa"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// solution is a vehicle's access process.
type solution struct {
	queues    [edca.Classes]psffa.Load
	exponent  float64 // This is −ln(1 − τ), which turns products of 1 − τ into sums.
	noOverlap float64 // It starts no frame that overlaps a given one with this chance, (1 − τ)^(2·T_tr/δ).
	airtime   float64 // It sends for this share of the time.
	maxBusy   float64 // The busy ratio cannot exceed this, T_tr/(T_tr + shortest AIFS).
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
		if p.Class[ac].Rate > 0 {
			s.maxBusy = max(s.maxBusy, p.Airtime/(p.Airtime+p.AIFS(ac)))
		}
	}
	all.known[neighbors] = s
	return s
}

// solution returns the access of a reference radio among the given number of others.
func (m *Model) solution(mix *traffic.Mix, neighbors int) *solution {
	if mix.Index < len(m.solved) && neighbors < len(m.solved[mix.Index]) && m.solved[mix.Index][neighbors] != nil {
		return m.solved[mix.Index][neighbors]
	}
	m.solved = buffer.Resize(m.solved, max(len(m.solved), mix.Index+1))
	row := &m.solved[mix.Index]
	*row = buffer.Resize(*row, max(len(*row), neighbors+1))
	(*row)[neighbors] = solutionFor(mix.Params, neighbors)
	return (*row)[neighbors]
}

// scaledSolution returns the access of node i where rates vary. Its service times are
// those of a reference radio whose neighbours offer as much airtime as its own do. Its
// queues have its own rates, and its τ grows with its own airtime.
func (m *Model) scaledSolution(f *radio.Frame, i int32) *solution {
	station, w := m.stations.At(i), &m.workers[0]
	w.neighbors = f.Net.AppendNeighbors(w.neighbors[:0], i)
	heard := m.stations.Airtime(w.neighbors)
	m.scaled = buffer.Resize(m.scaled, len(f.Nodes))
	s, mix := &m.scaled[i], station.Mix
	*s = *m.solution(mix, int(min(heard*mix.PerAirtime+0.5, hearing.MaxRadios)))
	size := station.Airtime * mix.PerAirtime
	s.exponent, s.airtime = size*s.exponent, size*s.airtime
	s.noOverlap = math.Exp(-s.exponent * 2 * mix.Params.Airtime / mix.Params.Slot)
	for _, ac := range m.stations.Classes() {
		queue, load := &s.queues[ac], &station.Class[ac]
		// A packet that loses its last internal collision takes no airtime, hence the bound.
		service := max(1/queue.Service-mix.Params.Airtime, 0) + load.Airtime
		queue.Arrival, queue.Service = load.Passed, 1/service
	}
	return s
}
