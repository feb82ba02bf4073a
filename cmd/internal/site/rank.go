package site

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/coverage"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// unitID is the name that a run gives its first unit.
const unitID = "RSU.1"

// candidate is a place and a height.
type candidate struct {
	propagation.End
	coverage runfolder.Coverage
	worst    runfolder.ApproachCoverage
	// delivered sums the PDR of all covered stretches, and tells apart those with the same worst approach.
	delivered float64
}

// estimator works out a unit's delivery on a channel that nobody else uses.
type estimator struct {
	channel    *propagation.Channel
	approaches []*coverage.Approach
	car        *station.Profile
	airtime    float64
	handicap   float64 // dB
	chances    map[level]float64
}

// level is a mean power, in tenths of a dBm.
type level struct {
	tenths  float64
	inSight bool
}

// pdr is the mean over a stretch's lanes, each at a few points.
func (e *estimator) pdr(unit propagation.End, a *coverage.Approach, stretch int) (sum float64) {
	const points = 4
	for lane := range a.Lanes() {
		for k := range points {
			at := a.At(lane, coverage.Stretch*(float64(stretch)+(float64(k)+0.5)/points))
			sum += e.chance(e.channel.Between(unit, propagation.End{At: at, Profile: e.car}))
		}
	}
	return sum / float64(points*a.Lanes())
}

func (e *estimator) chance(power float64, inSight bool) float64 {
	key := level{math.Round(100 * math.Log10(power)), inSight}
	chance, known := e.chances[key]
	if !known {
		chance = e.channel.ChanceAt(propagation.FromDB(key.tenths/10-e.handicap), inSight, e.airtime)
		e.chances[key] = chance
	}
	return chance
}

func (e *estimator) try(unit propagation.End) candidate {
	c := candidate{End: unit}
	for _, a := range e.approaches {
		c.coverage = append(c.coverage, a.Judge(unitID, unit.At, func(stretch int) float64 {
			pdr := e.pdr(unit, a, stretch)
			if pdr >= runfolder.CoveredPDR {
				c.delivered += pdr
			}
			return pdr
		}))
	}
	c.worst = c.coverage.Worst()
	return c
}

// rank tries every unit at every place, and returns the best first. Of two that are
// equal, the higher wins, since fewer vehicles will be in its way.
func (e *estimator) rank(ctx context.Context, places []r2.Vec, units []*station.Profile) (all []candidate, err error) {
	for _, at := range places {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		for _, unit := range units {
			all = append(all, e.try(propagation.End{At: at, Profile: unit}))
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.worst.Share(), a.worst.Share()), cmp.Compare(b.delivered, a.delivered), cmp.Compare(b.Profile.Antenna, a.Profile.Antenna))
	})
	return all, nil
}

// rows gives the delivery along all approaches.
func (e *estimator) rows(unit propagation.End) (rows []runfolder.CoverageRow) {
	for _, a := range e.approaches {
		for stretch := range a.Stretches {
			row := a.Row(unitID, stretch)
			row.PDR, row.Window = e.pdr(unit, a, stretch), math.NaN()
			rows = append(rows, row)
		}
	}
	return rows
}
