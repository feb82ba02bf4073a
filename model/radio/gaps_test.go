package radio

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestGapsMatchTheirDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	samples := [][2]float64{{0.1, 0}, {1, 0.001}, {12, 0.2}} // gaps and delays, two of them on a limit
	for range 1000 {
		samples = append(samples, [2]float64{0.7 * random.ExpFloat64(), 0.05 * random.ExpFloat64()})
	}
	var all Gaps
	for _, s := range samples {
		var one Gaps
		one.Count(3, s[0], s[1])
		all.Add(&one)
	}
	for limit := range GapLimits {
		seconds, gapShare, ageShare := all.Above(limit)
		var longer, older, time float64
		for _, s := range samples {
			if s[0] > seconds {
				longer++
			}
			older, time = older+min(max(s[0]+s[1]-seconds, 0), s[0]), time+s[0]
		}
		if math.Abs(gapShare-longer/float64(len(samples))) > 1e-12 || math.Abs(ageShare-older/time) > 1e-8 {
			t.Errorf("above %g s: got %g and %g, want %g and %g", seconds, gapShare, ageShare, longer/float64(len(samples)), older/time)
		}
		if want := map[int]float64{0: 0.05, 19: 1, 20: 1.5, GapLimits - 1: 10}[limit]; want > 0 && seconds != want {
			t.Errorf("limit %d is %g s, want %g", limit, seconds, want)
		}
	}
}
