package control

import (
	"math"
	"testing"
)

// Behind a car at a constant speed nothing is lost by sensing seldom, so a car must settle at its law's gap.
func TestAdvanceSettlesAtTheGapOfTheLawThatActs(t *testing.T) {
	const speed = 20
	heard := &Beacon{Speed: speed}
	for _, c := range []struct {
		law           Law
		front, leader *Beacon
		want          float64
		fallenBack    bool
	}{
		{ACC, nil, nil, 2 + 1.2*speed, false},
		{Ploeg, heard, nil, 2 + 0.5*speed, false},
		{PATH, heard, heard, 5, false},
		{Ploeg, nil, nil, 2 + 1.5*speed, true},
		{PATH, heard, nil, 5 + 1.5*speed, true},
	} {
		p := Defaults(c.law)
		p.FallbackHeadway = 1.5
		car, gap := Beacon{Speed: speed}, 20.0
		for range 1500 {
			next := p.Advance(car, Sensed{Gap: gap, FrontSpeed: speed, Wanted: 30, Front: c.front, Leader: c.leader}, 10)
			gap += (speed - (car.Speed+next.Speed)/2) * 10 * Step
			car = next
		}
		if math.Abs(gap-c.want) > 0.01 || car.FallenBack != c.fallenBack {
			t.Errorf("%s keeps %g m, want %g; fallen back: %t", c.law, gap, c.want, car.FallenBack)
		}
	}
}
