package runfolder

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func collect[T any](t *testing.T, read func(func(*T) error) error) (rows []T) {
	t.Helper()
	if err := read(func(row *T) error { rows = append(rows, *row); return nil }); err != nil {
		t.Fatal(err)
	}
	return rows
}

// sent is a step in which one vehicle's AC0 sent packets with the given delays.
func sent(index int, id string, x, delivered float64, delays ...float64) *bridge.Step {
	s := &bridge.Step{Index: index, Time: float64(index) / 10}
	s.Radio = radio.Frame{Step: 0.1, Slots: 1, Nodes: []radio.Node{{ID: id}}, Net: new(hearing.Network)}
	s.Result = radio.Result{Nodes: make([]radio.NodeResult, 1), Freshness: make([][4]radio.Freshness, 1)}
	for _, delay := range delays {
		s.Result.Nodes[0].Class[0].Add(&radio.Tally{Sent: 1, Delay: delay, Addressed: 1, Delivered: delivered, Hidden: 1 - delivered})
		s.Result.Packets = append(s.Result.Packets, radio.Packet{Delay: delay})
	}
	s.Rows = []bridge.Row{{Vehicle: bridge.Vehicle{ID: id, X: x}, Result: &s.Result.Nodes[0], Neighbors: 2}}
	return s
}

func TestAggregatesWeighByPacketsAndSurviveAnAbsence(t *testing.T) {
	dir, s := t.TempDir(), settings.Defaults()
	s.Model, s.Output.Interval = "packet", 0.2
	w, err := Create(dir, s, About{})
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []*bridge.Step{sent(0, "a", 1, 1, 0.001, 0.001, 0.002), sent(1, "b", -1, 0.5, 0.2), sent(2, "a", 2, 0, 0.004)} {
		if err := w.Write(step); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := w.Close(About{Reach: 100}, nil); err != nil {
		t.Fatal(err)
	}
	run, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	sum, ac0 := run.Summary, run.Summary.Classes[0]
	if !sum.Complete || sum.Vehicles != 2 || ac0.PDR != 0.7 || ac0.PTD != 0.0416 || ac0.Packets.Late != 1 || sum.Classes[1].PDR.Defined() {
		t.Errorf("summary: %+v", sum)
	}
	if want := `PTD exceeds the 100 ms limit. The longest delay is 200 ms, in AC0 of "b" at 0.1 s.`; sum.Verdict().String() != want {
		t.Errorf("verdict: %s", sum.Verdict())
	}
	vehicles := collect(t, run.Vehicles)
	if a := vehicles[0]; len(vehicles) != 8 || a.PDR != 0.75 || a.PTD != 0.002 || a.Hidden != 0.25 || a.Packets.Sent != 4 || a.WorstPTD != 0.004 || a.Last != 0.2 {
		t.Errorf("vehicles: %+v", vehicles)
	}
	if moments := collect(t, run.Timeline); len(moments) != 2 || moments[1].PDR[0] != 0.25 || moments[1].Packets[0] != 2 {
		t.Errorf("timeline: %+v", moments)
	}
	if places := collect(t, run.Places); len(places) != 2 || places[0].X != -12.5 || places[0].PDR[0] != 0.5 || places[1].Seconds != 0.2 {
		t.Errorf("places: %+v", places)
	}
	if rows := collect(t, run.Metrics); len(rows) != 2 || rows[1].Time != 0.2 || rows[1].PDR[0] != 0 || !math.IsNaN(rows[1].PDR[1]) {
		t.Errorf("metrics: %+v", rows)
	}
}

func TestQuantilesMatchSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, 100_000)
	for i := range values {
		values[i] = 152e-6 + 1e-3*rng.ExpFloat64()
	}
	sorted := slices.Sorted(slices.Values(values))
	for bits, tolerance := range map[int]float64{fineBits: 0.001, coarseBits: 0.02} {
		var h histogram
		for _, v := range values {
			h.add(v, bits)
		}
		for _, q := range []float64{0.01, 0.5, 0.95, 0.99} {
			if got, want := h.quantile(q, bits), sorted[int(q*float64(len(sorted)))]; math.Abs(got/want-1) > tolerance {
				t.Errorf("%d bits: quantile %g is %g, want %g", bits, q, got, want)
			}
		}
	}
}

func TestCoarserSquaresKeepEveryRow(t *testing.T) {
	g := placeGrid{side: 25, cells: map[cell]*rowSum{}}
	for index, x := range []float64{-30, -1, 1, 30, 60} {
		g.add(sent(index, "a", x, 1, 0.001))
	}
	g.coarsen()
	var got []float64
	for _, p := range g.places(1) {
		got = append(got, p.X, p.Seconds)
	}
	if want := []float64{-25, 2, 25, 2, 75, 1}; !slices.Equal(got, want) {
		t.Errorf("centres and rows are %v, want %v", got, want)
	}
}

// testdata/format1 is a folder as the first release wrote it. It never changes.
func TestFormat1OpensWhole(t *testing.T) {
	run, err := Open("testdata/format1")
	if err != nil {
		t.Fatal(err)
	}
	scene, err := run.Scene()
	if err != nil || len(scene.Paths) != 12 || run.Settings.Platoon.Size != 2 || run.Summary.Classes[3].Packets.Sent == 0 {
		t.Fatalf("%v; summary %+v", err, run.Summary)
	}
	got := []int{
		len(collect(t, run.Metrics)), len(collect(t, run.Vehicles)), len(collect(t, run.Timeline)),
		len(collect(t, run.Distance)), len(collect(t, run.Links)), len(collect(t, run.Lights)), min(len(collect(t, run.Places)), 1),
	}
	if want := []int{2 * 24, 4 * 24, 2, 4 * 20, 2 * 24, 12, 1}; !slices.Equal(got, want) {
		t.Errorf("rows in each table: %v, want %v", got, want)
	}
}

func TestOpenRefusesWhatIsNoRun(t *testing.T) {
	for text, want := range map[string]string{`{"format": 2, "seed": "x"}`: "install a newer one", `{}`: "did not write it", `{"for`: "restore the file"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, SummaryFile), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(dir); fault.Status(err) != fault.StatusBadInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q", text, err, want)
		}
	}
}
