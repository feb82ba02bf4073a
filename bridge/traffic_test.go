package bridge

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/traci"
)

func TestTrafficEqualsFCD(t *testing.T) {
	const one = `<vehicle id="a" route="r" depart="1"/>`
	const taxi = `<vType id="taxi" vClass="taxi" containerCapacity="1"><param key="has.taxi.device" value="true"/></vType><vehicle id="t" type="taxi" route="r" depart="0"/>`
	const waits = `<vehicle id="w" route="r" depart="0"><stop lane="A0A1_1" startPos="30" endPos="50" parking="true" triggered="person"/></vehicle>`
	const walker = `<person id="p" depart="4"><walk edges="A0A1" arrivalPos="45"/><ride to="A1B1" lines="w"/></person>`
	const blocked = `<vehicle id="block" route="r" depart="0"><stop lane="A1B1_1" endPos="6" duration="60"/></vehicle>
		<vehicle id="block2" depart="0" departPos="30"><route edges="B1B0"/><stop lane="B1B0_1" endPos="40" duration="50"/></vehicle>
		<flow id="f" begin="1" end="12" period="3"><route edges="A0A1 A1B1 B1B0"/></flow>`
	for name, c := range map[string]struct{ routes, options string }{
		"no end":                      {one, ""},
		"end":                         {steadyFlow, `<end value="20"/>`},
		"end off the grid":            {steadyFlow, `<end value="5.05"/>`},
		"end after all":               {one, `<end value="60"/>`},
		"late begin":                  {steadyFlow, `<begin value="3600"/><end value="3620"/>`},
		"no vehicles":                 {"", ""},
		"long pause":                  {one + `<vehicle id="b" route="r" depart="260"/>`, ""},
		"pedestrian":                  {one + `<person id="p" depart="2"><walk edges="A0A1"/></person>`, ""},
		"parking":                     {`<vehicle id="a" route="r" depart="0"><stop lane="A0A1_1" endPos="50" duration="5" parking="true"/></vehicle>`, ""},
		"taxi":                        {taxi + `<person id="p" depart="5"><ride from="A0A1" to="A1B1" lines="taxi"/></person>`, ""},
		"taxi without a fare":         {taxi, ""},
		"taxi for a container":        {taxi + `<container id="c" depart="5"><transport from="A0A1" to="A1B1" lines="taxi"/></container>`, `<device.taxi.dispatch-period value="90"/>`},
		"triggered stop in vain":      {waits + `<flow id="f" route="r" begin="3" number="2" period="30"/>`, ""},
		"triggered stop":              {waits + walker, ""},
		"triggered departure":         {`<vehicle id="w" route="r" depart="triggered" departPos="45"/>` + walker, ""},
		"triggered departure in vain": {one + `<vehicle id="w" route="r" depart="triggered"/>`, ""},
		"no ride comes": {one + `<person id="p" depart="2"><ride from="A0A1" to="A1B1" lines="bus"/></person>
			<container id="c" depart="2"><transport from="A0A1" to="A1B1" lines="truck"/></container>`, ""},
		"waiting until the end": {waits, `<end value="40"/>`},
		"teleports":             {blocked, `<time-to-teleport value="2"/>`},
		"mesoscopic":            {steadyFlow, `<mesosim value="true"/><end value="30"/>`},
		"odd ids": {`<vehicle id="Straßenbahn-電車" route="r" depart="0"/><vehicle id="z" route="r" depart="1"/>
			<vehicle id="` + strings.Repeat("x", 300) + `" route="r" depart="2"/>`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			config := gridScenario(t, c.routes, c.options)
			traffic := NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Step: 0.1}), 0)
			got, err := trafficFrames(t, traffic)
			if err != nil {
				t.Fatal(err)
			}
			if n := wantSameAsFCD(t, got, sumoOwnFrames(t, config)); (n == 0) != (c.routes == "") {
				t.Errorf("%d vehicle-steps", n)
			}
			if n := traffic.Frames(); (n != 0 || strings.Contains(c.options, "<end")) && n != len(got) {
				t.Errorf("announced %d frames and gave %d", n, len(got))
			}
		})
	}
}

func TestTrafficEqualsFCDOnRealMaps(t *testing.T) {
	check := func(t *testing.T, config, end string) {
		got, err := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Step: 0.1, Args: []string{"--end", end}}), 0))
		if err != nil {
			t.Fatal(err)
		}
		if n := wantSameAsFCD(t, got, sumoOwnFrames(t, config, "--end", end)); n < 1000 {
			t.Errorf("only %d vehicle-steps", n)
		}
	}
	t.Run("A10KW", func(t *testing.T) { check(t, filepath.Join(sumoGames(t), "A10KW.sumocfg"), "30") })
	t.Run("Bologna", func(t *testing.T) { check(t, bolognaCopy(t), "60") })
}

func bolognaCopy(t testing.TB) string {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with maps/bologna")
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(shared, "maps", "bologna"))); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "run.sumocfg")
}

func TestTrafficDurationIncludesBothEnds(t *testing.T) {
	config := gridScenario(t, steadyFlow, `<begin value="100"/><end value="110"/><step-length value="0.5"/>`)
	var notes []string
	traffic := NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Step: 0.1, Note: func(m string) { notes = append(notes, m) }}), 30)
	got, err := trafficFrames(t, traffic)
	if err != nil || len(got) != 301 || traffic.Frames() != 301 || got[0].Time != 100 || got[300].Time != 130 {
		t.Fatalf("%d frames of %d announced, error %v", len(got), traffic.Frames(), err)
	}
	if len(notes) != 1 || !strings.Contains(notes[0], "overrides the scenario's own step of 0.5 s") {
		t.Errorf("notes: %q", notes)
	}
	if err := traffic.Next(t.Context(), new(Frame)); !errors.Is(err, io.EOF) {
		t.Errorf("after the end: %v", err)
	}
}

func TestParkingIsSeenAfterSkippedSteps(t *testing.T) {
	s := startTestSUMO(t, SUMOOptions{Config: gridScenario(t, `<vehicle id="a" route="r" depart="0"><stop lane="A0A1_1" endPos="20" until="15" parking="true"/></vehicle>`, "")})
	s.WatchTypes()
	s.WatchClasses()
	for _, parked := range []bool{true, false} { // at 10 s and at 21 s
		var err error
		for range 10 {
			err = errors.Join(err, s.steps.Skip(t.Context(), nil))
		}
		err = errors.Join(err, s.steps.Advance(t.Context(), nil), s.steps.Read(t.Context(), nil, func() bool { return false }))
		var f Frame
		s.fill(&f)
		if err != nil || f.Vehicles[0].Parked != parked || f.Vehicles[0].Class != "passenger" {
			t.Errorf("want parked %t, got %+v, %v", parked, f.Vehicles, err)
		}
	}
}

func TestTrafficSeedWinsOverRandom(t *testing.T) {
	config := gridScenario(t, steadyFlow, `<random value="true"/>`)
	last := func(seed int64) []Vehicle {
		frames, err := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: config, Seed: &seed}), 10))
		if err != nil {
			t.Fatal(err)
		}
		return frames[10].Vehicles
	}
	if one := last(1); !slices.Equal(one, last(1)) || slices.Equal(one, last(2)) || slices.Equal(one, last(1+1<<40)) {
		t.Error("the seed does not decide the traffic")
	}
}

func TestSUMOReaderSeesVehiclesOffTheRoad(t *testing.T) {
	s := startTestSUMO(t, SUMOOptions{Config: gridScenario(t, "", ""), Step: 0.1})
	r := s.steps
	place := func(x float64) *traci.Batch {
		b := new(traci.Batch)
		if x == 0 {
			traci.Vehicle.Add.QueueSet(b, "a", traci.Departure{Route: "r", Speed: "7"})
			traci.Vehicle.SpeedMode.QueueSet(b, "a", 32)
		}
		traci.Vehicle.MoveToXY.QueueSet(b, "a", traci.Placement{X: x, Y: 50, KeepRoute: 3})
		traci.Vehicle.Speed.QueueSet(b, "a", 7)
		return b
	}
	if err := r.Advance(t.Context(), place(0)); err != nil {
		t.Fatal(err)
	}
	for i := range 30 {
		var f Frame
		err := r.Read(t.Context(), place(float64(i+1)), func() bool { return true })
		s.fill(&f)
		if want := []Vehicle{{ID: "a", X: float64(i), Y: 50, Speed: 7}}; err != nil || r.Label() != int64(100*i) || !slices.Equal(f.Vehicles, want) {
			t.Fatalf("got %v, %v; want %v", f.Vehicles, err, want)
		}
	}
	var wrong traci.Batch
	traci.Vehicle.Speed.QueueSet(&wrong, "nobody", 1)
	last := func() bool { return false }
	if err := errors.Join(r.Read(t.Context(), nil, last), r.Advance(t.Context(), &wrong)); err != nil {
		t.Fatal(err)
	}
	wantErrorText(t, s.Explain(r.Read(t.Context(), nil, last)), "SUMO refused a command at 3.1 s", "'nobody' is not known")
}

// BenchmarkTraffic steps A10KW. Its allocations are per step, not per vehicle.
func BenchmarkTraffic(b *testing.B) {
	traffic := NewTraffic(startTestSUMO(b, SUMOOptions{Config: filepath.Join(sumoGames(b), "A10KW.sumocfg"), Step: 0.1}), 1e9)
	var f Frame
	vehicles := 0
	b.ReportAllocs()
	for b.Loop() {
		if err := traffic.Next(b.Context(), &f); err != nil {
			b.Fatal(err)
		}
		vehicles += len(f.Vehicles)
	}
	b.ReportMetric(float64(vehicles)/b.Elapsed().Seconds(), "vehicle-steps/s")
}
