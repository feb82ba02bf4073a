package study

import (
	"math"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func TestClimbingLoadIsNoticed(t *testing.T) {
	filling := func(time float64) float64 { return min(time, 100) }
	for name, c := range map[string]struct {
		radios                 func(time float64) float64
		duration, warmup, step float64
		want                   string
	}{
		"cut short":               {filling, 60, 0, 0.1, "still climbing"},
		"cut short after warm-up": {filling, 60, 45, 0.5, "still climbing"},
		"filled early":            {filling, 600, 0, 1, "warmup_s = 90 would"},
		"thinned samples":         {filling, 600, 0, 0.1, "warmup_s = 91 would"},
		"warmed up":               {filling, 600, 90, 0.1, ""},
		"a swing by chance":       {func(time float64) float64 { return 0.3*filling(time) + 9*math.Floor(min(time/450, 1)) }, 600, 120, 0.1, ""},
		"full from the start":     {func(time float64) float64 { return 72 + time }, 30, 0, 0.1, ""},
		"one more car":            {func(time float64) float64 { return min(time/20, 1) }, 30, 0, 0.1, ""},
	} {
		check, nodes := &loadCheck{warmup: c.warmup, every: 1}, make([]radio.Node, 200)
		for k := 0; float64(k)*c.step <= c.duration; k++ {
			nodes[0].Fresh = k%max(1, int(1/c.step)) == 0 && float64(k)*c.step > 100 // Then one comes and one goes each second.
			_ = check.Write(&bridge.Step{Index: k, Radio: radio.Frame{Step: c.step, Nodes: nodes[:int(c.radios(float64(k)*c.step))]}})
		}
		if got := strings.Join(check.climbing(), ""); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
