package mixed

import (
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

func readXML[T any](t *testing.T, path string) (value T) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = xml.Unmarshal(text, &value)
	}
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestMeasuresAgreeWithSUMOsOwnOutputs(t *testing.T) {
	dir := t.TempDir()
	detector := `<additional><instantInductionLoop id="line" lane="in_0" pos="599.99" file="line.xml"/></additional>`
	if err := os.WriteFile(filepath.Join(dir, "line.add.xml"), []byte(detector), 0o666); err != nil {
		t.Fatal(err)
	}
	r := newTrial(onQueueRoad(t, `<flow id="f" route="r" end="5" number="12" departPos="last"/>`), control.Ploeg, 0.5, 0)
	r.args = []string{"-a", filepath.Join(dir, "line.add.xml"), "--tripinfo-output", filepath.Join(dir, "trips.xml"), "--output-prefix", "own-"}
	found := r.run(t)

	var duration, loss float64
	for _, trip := range readXML[struct {
		Trips []struct {
			Duration float64 `xml:"duration,attr"`
			Loss     float64 `xml:"timeLoss,attr"`
		} `xml:"tripinfo"`
	}](t, filepath.Join(dir, "own-trips.xml")).Trips {
		duration, loss = duration+trip.Duration/12, loss+trip.Loss/12
	}
	if all := found.Trips; math.Abs(float64(all.TravelTime)-duration) > 0.01 || math.Abs(float64(all.TimeLost)-loss) > 0.1 {
		t.Errorf("trips are %+v, and SUMO's take %g s and lose %g s", all, duration, loss)
	}
	if c, o := found.Controlled.Arrived, found.Ordinary.Arrived; c == 0 || o == 0 || c+o != 12 {
		t.Errorf("%d controlled and %d ordinary vehicles arrived", c, o)
	}

	var passed []float64
	for _, event := range readXML[struct {
		Events []struct {
			Time  float64 `xml:"time,attr"`
			State string  `xml:"state,attr"`
		} `xml:"instantOut"`
	}](t, filepath.Join(dir, "own-line.xml")).Events {
		if event.State == "enter" {
			passed = append(passed, event.Time)
		}
	}
	want := 3600 * 8 / (passed[11] - passed[3])
	if a := found.Approaches; len(a) != 1 || a[0].Edge != "in" || a[0].Headways != 8 || math.Abs(float64(a[0].Saturation)/want-1) > 0.005 {
		t.Errorf("the approaches are %+v, and the detector's saturation flow is %g", a, want)
	}
	if want := (runfolder.Green{Lane: "in_0", Start: 27, Vehicles: 12}); len(found.Greens) != 1 || found.Greens[0] != want {
		t.Errorf("the greens are %+v", found.Greens)
	}
}

func TestAWarmupLeavesOutItsGreensAndTrips(t *testing.T) {
	r := newTrial(onQueueRoad(t, `<vehicle id="a" route="r" depart="0" departPos="590"/><vehicle id="b" route="r" depart="61" departPos="590"/>`), control.ACC, 1, 0)
	r.Warmup = 60
	if found := r.run(t); found.Through != 1 || found.Greens[0].Start != 87 || found.Trips.Vehicles != 1 {
		t.Errorf("%d trips and these greens count: %+v", found.Trips.Vehicles, found.Greens)
	}
}

func TestARedLightIsCounted(t *testing.T) {
	config := onQueueRoad(t, `<vType id="reckless" jmDriveAfterRedTime="100"/><vehicle id="a" type="reckless" route="r" depart="0" departPos="550"/>`)
	if found := newTrial(config, control.ACC, 0, 20).run(t); found.RedLights != 1 {
		t.Errorf("%d red lights", found.RedLights)
	}
}

func TestACollisionIsCountedOnce(t *testing.T) {
	config := onQueueRoad(t, `<vehicle id="a" route="r" depart="0" departPos="590"/>
		<vehicle id="b" route="r" depart="1" departPos="582" departSpeed="13" insertionChecks="none"/>`)
	for _, action := range []string{"teleport", "warn", "remove"} {
		r := newTrial(config, control.ACC, 1, 5)
		r.args = []string{"--collision.action", action}
		found := r.run(t)
		if c := found.CrashList; found.Crashes != 1 || c[0].Vehicle != "b" || c[0].Into != "a" || c[0].ClosingSpeed < 5 {
			t.Errorf("under %s the collisions are %+v", action, c)
		}
	}
}

func TestOnlyTheCarInFrontCausesAnIntervention(t *testing.T) {
	const first = `<vType id="car" speedDev="0"/><vehicle id="a" type="car" route="r" depart="0" departPos="400" departSpeed="max"/>`
	const second = `<vehicle id="b" type="car" route="r" depart="0" departPos="375" departSpeed="max"/>`
	for routes, want := range map[string]int{first: 0, first + second: 1} {
		// The first car brakes for the light. With an engine this slow, the second cannot do so in time.
		// The run ends before it creeps up to the first, where SUMO stops it again.
		r := newTrial(onQueueRoad(t, routes), control.Ploeg, 1, 22)
		r.Control.Lag = 5
		if found := r.run(t); found.Interventions != want || found.Crashes > 0 || found.MaxBraking < 4 {
			t.Errorf("%d interventions, want %d; %d collisions, and braking of %g m/s²", found.Interventions, want, found.Crashes, found.MaxBraking)
		}
	}
}

// SUMO holds a car whose speed is set to its usual deceleration, which here would end in a collision.
func TestAControlledCarCanBrakeInAnEmergency(t *testing.T) {
	r := newTrial(onQueueRoad(t, `<vehicle id="a" route="r" depart="0" departPos="599"/>
		<vehicle id="b" route="r" depart="1" departPos="577" departSpeed="13" insertionChecks="none"/>`), control.Ploeg, 1, 8)
	if found := r.run(t); found.Crashes > 0 || found.MaxBraking < 5 || found.MaxBraking > 9.001 {
		t.Errorf("%d collisions, with braking of %g m/s²", found.Crashes, found.MaxBraking)
	}
}
