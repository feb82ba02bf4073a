package mixed

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

// The figures are those of a separate trial of the method, under ballistic updates.
func TestAGreenServesAsManyAsInTheTrial(t *testing.T) {
	served := func(t *testing.T, law control.Law, share, loss float64) float64 {
		r := newTrial(queueConfig, law, share, 239)
		r.Control.Ideal, r.Control.Loss, r.MaxPlatoon, r.args = true, loss, 0, []string{"--step-method.ballistic"}
		found := r.run(t)
		if found.Crashes+found.Teleports+found.RedLights > 0 || len(found.Greens) != 4 {
			t.Errorf("%d collisions, %d teleports, %d red lights and %d greens", found.Crashes, found.Teleports, found.RedLights, len(found.Greens))
		}
		return float64(found.PerGreen)
	}
	for _, c := range []struct {
		law               control.Law
		share, loss, want float64
	}{
		{control.Ploeg, 0, 0, 17}, {control.ACC, 1, 0, 16}, {control.Ploeg, 0.5, 0, 18.1},
		{control.Ploeg, 1, 0, 27}, {control.Ploeg, 1, 0.8, 19.5},
	} {
		t.Run(fmt.Sprint(c.law, c.share, c.loss), func(t *testing.T) {
			t.Parallel()
			if got := served(t, c.law, c.share, c.loss); math.Abs(got-c.want) > 2 {
				t.Errorf("a green serves %.1f cars, want %.1f ± 2", got, c.want)
			}
		})
	}
}

func TestAShareOfZeroLeavesTheTrafficAlone(t *testing.T) {
	r := newTrial(grid(t, "actuated"), control.Ploeg, 0, 60)
	plain := bridge.NewTraffic(r.startSUMO(t), r.Duration)
	var want bridge.Frame
	r.each = func(s *bridge.Step, _ []runfolder.FollowerRow) {
		same := func(a, b bridge.Vehicle) bool { return a.ID == b.ID && a.X == b.X && a.Y == b.Y && a.Speed == b.Speed }
		if err := plain.Next(t.Context(), &want); err != nil || !slices.EqualFunc(s.Vehicles(), want.Vehicles, same) {
			t.Errorf("at %g s the vehicles are not plain SUMO's (%v)", s.Time, err)
		}
	}
	r.run(t)
	if err := plain.Next(t.Context(), &want); !errors.Is(err, io.EOF) {
		t.Errorf("plain SUMO goes on: %v", err)
	}
}

func TestALargerShareKeepsTheCarsOfASmallerOne(t *testing.T) {
	config := grid(t, "static")
	controlled := func(share float64) map[string]bool {
		ids := map[string]bool{}
		r := newTrial(config, control.ACC, share, 40)
		r.each = func(_ *bridge.Step, cars []runfolder.FollowerRow) {
			for _, c := range cars {
				ids[c.Vehicle] = true
			}
		}
		r.run(t)
		return ids
	}
	few, many := controlled(0.3), controlled(0.7)
	if len(few) == 0 || len(many) <= len(few) {
		t.Errorf("%d and %d cars are controlled", len(few), len(many))
	}
	for id := range few {
		if !many[id] {
			t.Errorf("%s is controlled only at the smaller share", id)
		}
	}
	for id := range many {
		if strings.HasPrefix(id, "l") {
			t.Errorf("the lorry %s is controlled", id)
		}
	}
}

// checkStrings holds a frame's strings against the rules by which they form.
func checkStrings(t *testing.T, r *trial, cars []runfolder.FollowerRow) {
	t.Helper()
	byID, followed := map[string]runfolder.FollowerRow{}, map[string]bool{}
	for _, c := range cars {
		byID[c.Vehicle] = c
	}
	for _, c := range cars {
		front := byID[c.Front]
		valid := c.Law == "acc" && c.Leader == c.Vehicle
		if c.Place != 1 {
			valid = c.Law == string(r.Control.Law) && c.Place == front.Place+1 && c.Leader == front.Leader && c.Place <= r.MaxPlatoon &&
				c.BeaconAge <= r.Control.Timeout+1e-6 && !followed[c.Front]
			followed[c.Front] = true
		}
		if !valid && !t.Failed() {
			t.Errorf("%+v is behind %+v", c, front)
		}
	}
}

func TestEveryVehicleGetsThroughAGrid(t *testing.T) {
	for _, c := range []struct {
		lights      string
		law         control.Law
		share, step float64
	}{
		{"actuated", control.Ploeg, 1, 0.1}, {"actuated", control.PATH, 1, 0.1}, {"NEMA", control.Ploeg, 0.6, 0.1},
		{"static", control.ACC, 1, 0.2}, {"actuated", control.PATH, 0.6, 0.5}, {"static", control.Ploeg, 1, 1},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			r := newTrial(grid(t, c.lights), c.law, c.share, 400)
			r.Vehicles, r.MaxPlatoon, r.step = []string{"passenger", "lorry"}, 3, c.step
			r.each = func(_ *bridge.Step, cars []runfolder.FollowerRow) { checkStrings(t, r, cars) }
			found := r.run(t)
			if found.Crashes+found.Teleports+found.RedLights > 0 || found.MinGap < 2 {
				t.Errorf("%d collisions, %d teleports, %d red lights, and a least gap of %g m", found.Crashes, found.Teleports, found.RedLights, found.MinGap)
			}
			// Each of the six flows has 14 vehicles. Two of the routes pass 2 lights, and the others 3.
			if found.Trips.Arrived != 6*14 || found.Through != 14*(2*2+4*3) {
				t.Errorf("%d vehicles arrived, and passed %d lights", found.Trips.Arrived, found.Through)
			}
			if c.law.Cooperative() && len(found.StringLengths) != r.MaxPlatoon {
				t.Errorf("the strings have these lengths: %v", found.StringLengths)
			}
		})
	}
}

func TestALorryKeepsItsOwnLimits(t *testing.T) {
	r := newTrial(onQueueRoad(t, `<vType id="car" speedDev="0"/>
		<vType id="lorry" vClass="truck" length="16" minGap="4" accel="0.6" maxSpeed="10"/>
		<vehicle id="a" type="car" route="r" depart="0" departPos="590"/>
		<vehicle id="b" type="lorry" route="r" depart="0" departPos="570"/>
		<vehicle id="c" type="car" route="r" depart="0" departPos="540"/>`), control.Ploeg, 1, 50)
	r.Vehicles = []string{"passenger", "truck"}
	r.each = func(s *bridge.Step, cars []runfolder.FollowerRow) {
		if len(cars) < 3 {
			return
		}
		lorry, car := s.Vehicles()[1], s.Vehicles()[2]
		if lorry.Speed > 10 || cars[1].Accel > 0.6+1e-9 || cars[1].Gap < 4 || math.Abs(cars[2].Gap-(lorry.X-16-car.X)) > 0.11 {
			t.Errorf("at %g s: %+v, at %g m/s, before %+v", s.Time, cars[1], lorry.Speed, cars[2])
		}
	}
	if found := r.run(t); found.StringLength < 2.9 || found.Through != 3 {
		t.Errorf("strings have %g cars, and %d passed the light", found.StringLength, found.Through)
	}
}

func TestStringsSurviveATeleport(t *testing.T) {
	r := newTrial(onQueueRoad(t, `<flow id="f" route="r" end="5" number="5" departPos="last"/>`), control.PATH, 1, 0)
	r.args = []string{"--time-to-teleport", "15"}
	r.each = func(_ *bridge.Step, cars []runfolder.FollowerRow) { checkStrings(t, r, cars) }
	found := r.run(t)
	if found.Teleports == 0 || found.Trips.Arrived != 5 || found.Through != 5-found.Teleports || found.RedLights+found.Crashes > 0 || found.MaxBraking > 9 {
		t.Errorf("%+v, %+v", found, found.Mixed)
	}
}

func TestAControlledBusKeepsItsStop(t *testing.T) {
	r := newTrial(onQueueRoad(t, `<vType id="bus" vClass="bus"/>
		<vehicle id="a" type="bus" route="r" depart="0" departPos="400"><stop lane="in_0" endPos="500" duration="20"/></vehicle>
		<vehicle id="b" type="bus" route="r" depart="0" departPos="350"><stop lane="in_0" endPos="450" duration="20" parking="true"/></vehicle>`), control.Ploeg, 1, 0)
	r.Vehicles = []string{"bus"}
	stood := map[string]float64{}
	r.each = func(s *bridge.Step, _ []runfolder.FollowerRow) {
		for _, v := range s.Vehicles() {
			if v.Speed < 0.1 && v.X > 440 && v.X < 501 {
				stood[v.ID] += 0.1
			}
		}
	}
	if found := r.run(t); found.Controlled.Arrived != 2 || math.Abs(stood["a"]-20) > 1.5 || math.Abs(stood["b"]-20) > 1.5 {
		t.Errorf("%d buses arrived, after stops of %v s", found.Controlled.Arrived, stood)
	}
}
