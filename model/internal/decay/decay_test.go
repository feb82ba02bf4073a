package decay

import (
	"math"
	"testing"
)

func TestAtFollowsTheExponential(t *testing.T) {
	last := At(0)
	if last != 1 || At(math.Inf(1)) != 0 {
		t.Errorf("the ends are %g and %g, want 1 and 0", last, At(math.Inf(1)))
	}
	for x := 0.0; x < 20; x += 0.0013 {
		got := At(x)
		if math.Abs(got-math.Exp(-x)) > 3.1e-5 || got > last {
			t.Fatalf("At(%g) = %g after %g, want %g", x, got, last, math.Exp(-x))
		}
		last = got
	}
}
