package mobility

import (
	"math"
	"testing"
)

// upstreamJunction is a path with a junction from 270 m to 275 m, and its line at 290 m.
func upstreamJunction(signal Signal, noStart bool) []*Path {
	path := through("W", "wvuWEe", always(Green))
	path.Crossings[0].Signal, path.Crossings[0].NoStart = signal, noStart
	return []*Path{path}
}

func TestVehiclesStartSlowlyEnoughForALightUpstream(t *testing.T) {
	p := pairs(1)
	slow := math.Sqrt(2 * p.Decel * p.AreaDepth)
	for name, c := range map[string]struct {
		signal Signal
		want   float64
	}{
		"red":       {always(Red), slow},
		"about to":  {Signal{Phases: []Phase{{0.2, Green}, {60, Red}}}, slow},
		"green":     {always(Green), p.CruiseSpeed},
		"unlighted": {Signal{}, p.CruiseSpeed},
	} {
		vehicles, _ := Place(p, upstreamJunction(c.signal, false), 1)
		if leader, follower := vehicles[0], vehicles[1]; math.Abs(leader.Speed-c.want) > 1e-9 || follower.Speed != p.CruiseSpeed {
			t.Errorf("%s: they start at %g and %g m/s", name, leader.Speed, follower.Speed)
		}
	}
}

func TestNobodyStartsWhereACrossingForbidsIt(t *testing.T) {
	inside := func(noStart bool) (count int) {
		p := pairs(2)
		p.CruiseSpeed, p.StartSpread = 2, 10
		for seed := range uint64(50) {
			vehicles, unplaced := Place(p, upstreamJunction(Signal{}, noStart), seed)
			if len(unplaced) > 0 {
				t.Fatalf("%v do not fit", unplaced)
			}
			for _, v := range vehicles {
				if v.Distance > 270 && v.Distance <= 275 {
					count++
				}
			}
		}
		return count
	}
	if allowed, forbidden := inside(false), inside(true); allowed == 0 || forbidden > 0 {
		t.Errorf("%d start inside where they may, and %d where they may not", allowed, forbidden)
	}
}
