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

func TestLeadersStartSlowlyEnoughForALineUpstream(t *testing.T) {
	p := pairs(1)
	for name, c := range map[string]struct {
		signal      Signal
		minor, slow bool
	}{
		"red":            {always(Red), false, true},
		"about to end":   {Signal{Phases: []Phase{{0.2, Green}, {60, Red}}}, false, true},
		"yielding green": {always(Yield), false, true},
		"give way":       {Signal{}, true, true},
		"green":          {always(Green), true, false},
		"major road":     {Signal{}, false, false},
	} {
		paths := upstreamJunction(c.signal, false)
		paths[0].Crossings[0].Minor = c.minor
		vehicles, _ := Place(p, paths, 1)
		v, gap := vehicles[0].Speed, 270-stopLineGap-vehicles[0].Distance
		braking := p.Accel * math.Pow((v*p.Headway+v*v/2/math.Sqrt(p.Accel*p.Decel))/gap, 2)
		if c.slow && math.Abs(braking-p.Decel) > 1e-9 || !c.slow && v != p.CruiseSpeed {
			t.Errorf("%s: it starts at %g m/s, from which IDM brakes at %g m/s²", name, v, braking)
		}
	}
}

func TestAPlatoonStartsOnOneSideOfALight(t *testing.T) {
	p := pairs(1)
	p.CruiseSpeed, p.PlatoonSize = 4, 4 // The leader would start past the light at 270 m, and the last car before it.
	for _, signal := range []Signal{{}, always(Red)} {
		vehicles, _ := Place(p, upstreamJunction(signal, false), 1)
		if past, lit := vehicles[0].Distance > 270, len(signal.Phases) > 0; past == lit {
			t.Errorf("with a light %t, the leader starts at %g m", lit, vehicles[0].Distance)
		}
	}
}
