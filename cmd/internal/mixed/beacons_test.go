package mixed

import (
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

// standingQueue is four cars that stand 7.5 m apart at the red light.
func standingQueue(t *testing.T) string {
	return onQueueRoad(t, `<vType id="car" speedDev="0"/><flow id="f" type="car" route="r" end="1" number="4" departPos="last"/>`)
}

func TestOnlyBeaconsThatArriveMakeAString(t *testing.T) {
	for name, c := range map[string]struct {
		law     control.Law
		reach   float64
		longest int
	}{
		"out of range":                 {control.Ploeg, 5, 1},
		"ploeg needs the car in front": {control.Ploeg, 12, 4},
		"path needs the leader too":    {control.PATH, 12, 2},
		"path in range":                {control.PATH, 100, 4},
	} {
		t.Run(name, func(t *testing.T) {
			r := newTrial(standingQueue(t), c.law, 1, 10)
			r.reach = c.reach
			if found := r.run(t); len(found.StringLengths) != c.longest {
				t.Errorf("the strings have these lengths: %v; want up to %d cars", found.StringLengths, c.longest)
			}
		})
	}
}

func TestABlackoutSplitsAStringUntilItEnds(t *testing.T) {
	r := newTrial(standingQueue(t), control.Ploeg, 1, 10)
	r.Control.Ideal, r.Control.BlackoutFrom, r.Control.BlackoutTo = true, 5, 7
	r.each = func(s *bridge.Step, cars []runfolder.FollowerRow) {
		// The beacon of 4.9 s serves until 5.4 s, and the next is that of 7.1 s.
		if split := s.Time > 5.45 && s.Time < 7.05; s.Time > 4 && (cars[3].Law == "acc") != split {
			t.Errorf("at %g s the last car drives by %s", s.Time, cars[3].Law)
		}
	}
	if found := r.run(t); found.LostBeacons != 3*21 {
		t.Errorf("%d beacons were lost, want 21 on each of 3 links", found.LostBeacons)
	}
}

func TestAStringKeepsTheGapOfItsLaw(t *testing.T) {
	const speed = 10
	for law, want := range map[control.Law]float64{control.Ploeg: 2.5 + 0.5*speed, control.PATH: 5, control.ACC: 2.5 + 1.2*speed} {
		r := newTrial(onQueueRoad(t, `<vType id="slow" maxSpeed="10" speedDev="0"/><vType id="car" speedDev="0"/>
			<vehicle id="a" type="slow" route="r" depart="0" departPos="100" departSpeed="10"/>
			<vehicle id="b" type="car" route="r" depart="0" departPos="75" departSpeed="10"/>
			<vehicle id="c" type="car" route="r" depart="0" departPos="50" departSpeed="10"/>`), law, 1, 60)
		var last []runfolder.FollowerRow
		r.each = func(_ *bridge.Step, cars []runfolder.FollowerRow) { last = cars }
		if found := r.run(t); math.Abs(last[1].Gap-want) > 0.1 || math.Abs(last[2].Gap-want) > 0.1 || found.Interventions > 0 {
			t.Errorf("under %s the gaps are %g and %g m, want %g; SUMO intervened %d times", law, last[1].Gap, last[2].Gap, want, found.Interventions)
		}
	}
}
