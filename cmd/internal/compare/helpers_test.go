package compare

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// state is a vehicle at a step: metres past its stop line, and m/s.
type state [2]float64

// gone is a vehicle that a run lacks.
var gone = state{math.NaN(), 0}

// script gives each vehicle's state at steps of 1 s. The ids name lanes of the
// paper's intersection, where cars are 3 m long and only W.straight and
// E.straight have green.
type script map[string][]state

func (s script) platoons() *scenarios.Platoons {
	p := &scenarios.Platoons{Params: mobility.Defaults()}
	p.Paths = mobility.Intersection(p.Params)
	for id, states := range s {
		path := p.Paths[slices.IndexFunc(p.Paths, func(p *mobility.Path) bool { return strings.HasPrefix(id, p.Arm+"."+p.Lane+".") })]
		p.Vehicles = append(p.Vehicles, mobility.Vehicle{ID: id, Path: path, Predecessor: -1, Distance: path.StopLine + states[0][0], Speed: states[0][1]})
	}
	slices.SortFunc(p.Vehicles, func(a, b mobility.Vehicle) int { return strings.Compare(a.ID, b.ID) })
	for i := range p.Vehicles {
		if !strings.HasSuffix(p.Vehicles[i].ID, ".1") {
			p.Vehicles[i].Predecessor = i - 1
		}
	}
	return p
}

func (s script) frame(p *scenarios.Platoons, step int) (rows frame) {
	for _, v := range p.Vehicles {
		if now := s[v.ID][step]; !math.IsNaN(now[0]) {
			at := v.Path.At(v.Path.StopLine + now[0])
			rows = append(rows, runfolder.Metric{Time: float64(step), Vehicle: v.ID, X: at.X, Y: at.Y, Speed: now[1]})
		}
	}
	return rows
}

// analyse holds other against own, as replay, follow and sumo alike, with radios
// that reach 30 m.
func analyse(t *testing.T, own, other script) (*analysis, *facts) {
	t.Helper()
	return analyseOn(t, own.platoons(), own, other)
}

func analyseOn(t *testing.T, p *scenarios.Platoons, own, other script) (*analysis, *facts) {
	t.Helper()
	a, err := newAnalysis(p, 1, hearing.Disk{Range: 30}, len(mobilityNames), paper)
	if err != nil {
		t.Fatal(err)
	}
	steps := len(own[p.Vehicles[0].ID])
	for step := range steps {
		theirs := other.frame(p, step)
		if _, err := a.add([]frame{own.frame(p, step), theirs, theirs, theirs}); err != nil {
			t.Fatal(err)
		}
	}
	f := &facts{Result: &Result{Channel: channelOf(settings.Defaults(), 0)}, settings: settings.Defaults(), moved: steps > 1, sameMovement: true, sameVerdict: true}
	radio := Radio{Neighbors: 1, PTD: PerClass{0.001, 0.001, 0.001, 0.001}, PDR: PerClass{0.9, 0.9, 0.9, 0.9}}
	for _, name := range mobilityNames {
		f.Mobilities = append(f.Mobilities, Mobility{Name: name, Radio: radio})
	}
	for _, name := range models.Names() {
		f.Models = append(f.Models, Model{Name: name, Radio: radio, Difference: new(ModelDifference)})
	}
	a.fill(f.Mobilities)
	return a, f
}

func near[T ~float64](t *testing.T, what string, got T, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) < 1e-9) {
		t.Errorf("%s is %g, want %g", what, float64(got), want)
	}
}

func checkNamed(t *testing.T, checks []Check, name string) Check {
	t.Helper()
	k := slices.IndexFunc(checks, func(c Check) bool { return c.Name == name })
	if k < 0 {
		t.Fatalf("no check %s among %v", name, checks)
	}
	return checks[k]
}

func says(f *facts, part string) bool {
	return slices.ContainsFunc(f.findings(), func(f Finding) bool { return strings.Contains(f.Text, part) })
}
