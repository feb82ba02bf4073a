package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// loadCheck is a sink that notices when the aggregates include the time in which the network fills.
type loadCheck struct {
	warmup float64   // s
	radios []float64 // at every so many steps
	every  int
	step   float64 // s
	// entered counts the radios that have appeared, and seconds sums their time.
	entered, seconds float64
	last             float64 // s from the first step to the latest
}

// maxLoadSamples bounds a loadCheck's memory. Beyond it, every other sample is dropped.
const maxLoadSamples = 1024

func (st *Study) newLoadCheck() *loadCheck { return &loadCheck{warmup: st.Settings.Warmup, every: 1} }

// Write implements bridge.Sink.
func (c *loadCheck) Write(s *bridge.Step) error {
	c.last = float64(s.Index) * s.Radio.Step
	c.seconds += float64(len(s.Radio.Nodes)) * s.Radio.Step
	for _, node := range s.Radio.Nodes {
		if node.Fresh {
			c.entered++
		}
	}
	if s.Index%c.every != 0 {
		return nil
	}
	if len(c.radios) == maxLoadSamples {
		for k := range maxLoadSamples / 2 {
			c.radios[k] = c.radios[2*k]
		}
		c.radios, c.every = c.radios[:maxLoadSamples/2], 2*c.every
	}
	c.radios, c.step = append(c.radios, float64(len(s.Radio.Nodes))), s.Radio.Step
	return nil
}

func (c *loadCheck) warnings() []string {
	switch {
	case c.warmup == 0:
		return c.climbing()
	case !runfolder.PastWarmup(c.last, c.warmup):
		return []string{fmt.Sprintf("the run ended within warmup_s = %g, so its aggregates are empty", c.warmup)}
	}
	return append(c.climbing(), fmt.Sprintf("the radio's aggregates leave out the first %g s; rows over time and safety cover the whole run", c.warmup))
}

func (c *loadCheck) climbing() []string {
	n, spacing := len(c.radios), c.step*float64(c.every)
	if n < 8 {
		return nil
	}
	mean := func(from, to int) float64 { return stat.Mean(c.radios[from:to], nil) }
	level := mean(n*3/4, n)
	// A network fills in about the time that a vehicle stays, which is the total over those that have left.
	stay := c.seconds / max(c.entered-c.radios[n-1], 0)
	// The number of vehicles varies by about its square root. Once the network has had time
	// to fill, it takes three times that to tell a rise from chance.
	below := func(count, share, time float64) bool {
		chance := math.Sqrt(level)
		if time > stay {
			chance *= 3
		}
		return count < share*level && level-count > chance
	}
	if !below(c.radios[0], 0.5, 0) {
		return nil
	}
	if before := mean(n/2, n*3/4); below(before, 0.85, c.last/2) {
		return []string{fmt.Sprintf("the load is still climbing from an empty network: the number of radios was %.0f in the run's third quarter and %.0f in its last, "+
			"so the results depend on the run's length; raise --duration, and leave out the start with warmup_s", before, level)}
	}
	counted := min(int(c.warmup/spacing), n-4)
	full := slices.IndexFunc(c.radios, func(count float64) bool { return count >= 0.9*level })
	if early := mean(counted, counted+(n-counted)/4); full > counted && below(early, 0.75, c.warmup) {
		return []string{fmt.Sprintf("the results include the time in which the load was climbing from an empty network, as the radios grew from %.0f to %.0f; "+
			"warmup_s = %.0f would leave it out", early, level, math.Ceil(float64(full)*spacing))}
	}
	return nil
}
