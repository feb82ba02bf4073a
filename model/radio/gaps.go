package radio

// GapLimits is the number of times against which Gaps holds a gap: every 0.05 s up to 1 s,
// and then every 0.5 s up to 10 s.
const GapLimits = fineLimits + 18

const (
	fineLimits           = 20
	fineStep, coarseStep = 50_000, 500_000 // µs
)

// Gaps is the distribution of the times between two receptions on a link, and of the age
// of information during them. It adds up over steps.
type Gaps struct {
	// Each is indexed by the number of limits that a time is above.
	gaps [GapLimits + 1]float64
	// The age rises from the last packet's delay to a peak. So the time that it spends above x is
	//
	//	Σ max(peak − x, 0) − Σ max(delay − x, 0)
	//
	// ageCount and ageSum hold both sums, the second with a negative sign.
	ageCount, ageSum [GapLimits + 1]float64
}

// limitsBelow counts the limits that a time in s is above. It goes by whole microseconds,
// so that a gap of exactly one period is not above that period.
func limitsBelow(seconds float64) int {
	micros := max(int64(1e6*seconds+0.5)-1, 0)
	if micros < fineLimits*fineStep {
		return int(micros / fineStep)
	}
	return int(min(fineLimits+(micros-fineLimits*fineStep)/coarseStep, GapLimits))
}

// Count records a gap on so many links. The packet that began it had the given delay. Both are in s.
func (g *Gaps) Count(links int, gap, delay float64) {
	n, peak := float64(links), gap+delay
	g.gaps[limitsBelow(gap)] += n
	high, low := limitsBelow(peak), limitsBelow(delay)
	g.ageCount[high] += n
	g.ageSum[high] += n * peak
	g.ageCount[low] -= n
	g.ageSum[low] -= n * delay
}

// Add adds h to g.
func (g *Gaps) Add(h *Gaps) {
	for k := range g.gaps {
		g.gaps[k] += h.gaps[k]
		g.ageCount[k] += h.ageCount[k]
		g.ageSum[k] += h.ageSum[k]
	}
}

// Above returns a limit in s, counted from 0, the share of the gaps that are longer, and the
// share of their time in which the age of information is higher. Without a gap the shares are NaN.
func (g *Gaps) Above(limit int) (seconds, gapShare, ageShare float64) {
	seconds = float64(min(limit+1, fineLimits)*fineStep+max(limit+1-fineLimits, 0)*coarseStep) / 1e6
	var gaps, longer, time, older float64
	for k := range g.gaps {
		gaps, time = gaps+g.gaps[k], time+g.ageSum[k]
		if k > limit {
			longer += g.gaps[k]
			older += g.ageSum[k] - seconds*g.ageCount[k]
		}
	}
	return seconds, longer / gaps, max(older, 0) / time
}
