package sweep

import (
	"math"
	"slices"
)

// junctionMeasures are the columns of a sweep in which some run has a roadside unit or counts encounters.
func (r *Results) junctionMeasures() []measure {
	if !slices.ContainsFunc(r.points, func(p result) bool { return p.Encounters != nil }) {
		return nil
	}
	return []measure{
		{"coverage_m", func(p *result, _ int) float64 {
			if p.Coverage == nil {
				return math.NaN()
			}
			return p.Coverage.Least().Covered
		}},
		{"warned_share", func(p *result, _ int) float64 {
			if p.Encounters == nil {
				return math.NaN()
			}
			return float64(p.Encounters.Share)
		}},
	}
}
