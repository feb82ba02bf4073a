package compare

import (
	"fmt"
	"slices"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

import scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"

func TestATouchFarFromTheJunctionIsFound(t *testing.T) {
	// In the last step the follower goes right through the leader, 60 m before the line.
	safe := script{"W.left.1.1": {{-60, 0}, {-60, 0}, {-60, 0}}, "W.left.1.2": {{-80, 0}, {-70, 0}, {-70, 0}}}
	through := script{"W.left.1.1": safe["W.left.1.1"], "W.left.1.2": {{-80, 0}, {-70, 0}, {-50, 0}}}
	_, f := analyse(t, safe, through)
	if want := "Vehicles touch. Under paper: none. Under replay, follow, sumo: 1 pair (first W.left.1.1 and W.left.1.2 at 2 s)."; !says(f, want) {
		t.Errorf("findings are %v, want %q", f.findings(), want)
	}
	if _, f := analyse(t, safe, safe); !says(f, "No two vehicles touch, anywhere") {
		t.Errorf("findings are %v", f.findings())
	}
}

func TestFindingsFromTheStartSaySo(t *testing.T) {
	s := script{
		"W.left.1.1": {{-60, 0}, {-60, 0}, {-60, 0}, {-60, 0}, {-60, 0}}, "W.left.1.2": {{-61, 0}, {-61, 0}, {-61, 0}, {-61, 0}, {-61, 0}},
		"N.left.1.1": {{-90, 20}, {-72, 16}, {-61, 6}, {-55, 6}, {-50, 4}}, // one braking from the start, and a gentle one later
	}
	_, f := analyse(t, s, s)
	for _, want := range []string{"at 0 s); this comes only from the start", "That comes only from the start; afterwards the hardest is 2.0 m/s²"} {
		if !says(f, want) {
			t.Errorf("findings are %v, want %q", f.findings(), want)
		}
	}
	late := script{"N.left.1.1": {{-90, 20}, {-70, 20}, {-55, 10}}}
	if _, f := analyse(t, late, late); says(f, "only from the start") {
		t.Errorf("findings are %v", f.findings())
	}
}

// threeLights is a straight road with lights 100 m before the main one and 100 m
// after it, of which only the main one is green.
func threeLights(t *testing.T, s script) *scenarios.Platoons {
	route := mobility.Route{Arm: "W", Lane: "straight", Turn: mobility.Straight, Main: 1}
	ends := []float64{0, 100, 110, 200, 210, 300, 310, 400}
	for k, end := range ends[1:] {
		route.Lanes = append(route.Lanes, mobility.Lane{ID: fmt.Sprint("lane", k), Curve: mobility.Polyline(mobility.Point{X: ends[k]}, mobility.Point{X: end})})
	}
	for k, light := range []mobility.Light{mobility.Red, mobility.Green, mobility.Red} {
		route.Crossings = append(route.Crossings, mobility.Crossing{First: 2*k + 1, Last: 2*k + 1, Signal: mobility.Signal{Phases: []mobility.Phase{{Duration: 60, Light: light}}}})
	}
	path, err := mobility.NewPath(route)
	if err != nil {
		t.Fatal(err)
	}
	p := s.platoons()
	p.Paths = []*mobility.Path{path}
	for i := range p.Vehicles {
		p.Vehicles[i].Path, p.Vehicles[i].Distance = path, path.StopLine+s[p.Vehicles[i].ID][0][0]
	}
	return p
}

func TestEveryLightOnThePathIsChecked(t *testing.T) {
	s := script{
		"W.straight.1.1": {{-90, 9}, {-30, 9}, {30, 9}, {101, 9}},
		"W.straight.1.2": {{-130, 9}, {-110, 9}, {-90, 9}, {-70, 9}},
		"W.straight.2.1": {{-160, 9}, {-140, 9}, {-120, 9}, {-99.9995, 0}}, // waits at the line, but for rounding
	}
	_, f := analyseOn(t, threeLights(t, s), s, s)
	want := []RedLight{{"W.straight.1.2", 2, "lane0", true}, {"W.straight.1.1", 3, "lane4", false}}
	for _, m := range f.Mobilities {
		if !slices.Equal(m.Driving.RedLights, want) || len(m.Driving.OnRed) != 2 {
			t.Errorf("under %s the red lights are %v, want %v", m.Name, m.Driving.RedLights, want)
		}
	}
	if !says(f, "2 vehicles (first W.straight.1.2 at 2 s, at the end of lane lane0); the start causes 1 of the 2 crossings") {
		t.Errorf("findings are %v", f.findings())
	}
}

func TestWhatWasOnlyMeasuredIsNotCalledPassed(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	f.Mobilities[sumo].Deviation.Position.Value, f.Models[0].PDR[3] = 24.6, 0.72
	f.Checks = f.checks()
	want := "2 checks passed; 14 figures were only measured. Checked: the link to SUMO; car following. " +
		"Only measured: the radio models differ by up to 18.0 points of PDR."
	if got := f.ChecksStatement().String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAComparisonOpensWithItsAnswerAboutMovement(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	f.Mobilities[sumo].Deviation.Position.Value = 24.6
	for off, want := range map[Number]string{
		0:     "SUMO reproduces the paper's car following exactly.",
		0.004: "SUMO reproduces the paper's car following to within 4 mm.",
		2:     "SUMO does not reproduce the paper's car following, but is up to 2 m off.",
	} {
		f.Mobilities[follow].Deviation.Position.Value = off
		want += " Left to drive itself, it is up to 24.6 m off."
		if got := f.Opening(); len(got) != 1 || got[0].Headline != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
