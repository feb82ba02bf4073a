package mobility

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func pathNamed(paths []*Path, arm string, turn Turn) *Path {
	return paths[slices.IndexFunc(paths, func(p *Path) bool { return p.Arm == arm && p.Turn == turn })]
}

func TestIntersectionGeometry(t *testing.T) {
	for _, c := range []struct {
		rightHand bool
		arm       string
		turn      Turn
		line      Point
		exit      Pose
		across    float64
	}{
		{false, "W", Left, Point{-16.5, 8.75}, Pose{-8.75, 16.5, math.Pi / 2}, 7.75 * math.Pi / 2},
		{false, "W", Straight, Point{-16.5, 5.25}, Pose{16.5, 5.25, 0}, 33},
		{false, "W", Right, Point{-16.5, 1.75}, Pose{1.75, -16.5, -math.Pi / 2}, 18.25 * math.Pi / 2},
		{false, "N", Left, Point{8.75, 16.5}, Pose{16.5, 8.75, 0}, 7.75 * math.Pi / 2},
		{true, "W", Right, Point{-16.5, -8.75}, Pose{-8.75, -16.5, -math.Pi / 2}, 7.75 * math.Pi / 2},
		{true, "W", Left, Point{-16.5, -1.75}, Pose{1.75, 16.5, math.Pi / 2}, 18.25 * math.Pi / 2},
	} {
		params := Defaults()
		params.RightHand = c.rightHand
		p := pathNamed(Intersection(params), c.arm, c.turn)
		line, exit := p.At(p.StopLine), p.At(p.Exit-1e-11)
		if !near(line.X, c.line.X) || !near(line.Y, c.line.Y) || !near(p.Exit-p.StopLine, c.across) ||
			!near(exit.X, c.exit.X) || !near(exit.Y, c.exit.Y) || !near(exit.Heading, c.exit.Heading) {
			t.Errorf("%+v: from %v to %v in %g m", c, line, exit, p.Exit-p.StopLine)
		}
		for d := p.StopLine - 3; d < p.Exit+3; d += 0.7 {
			at := p.At(d)
			along, off := p.Project(at.X-0.5*math.Sin(at.Heading), at.Y+0.5*math.Cos(at.Heading))
			if !near(along, d) || !near(off, 0.5) {
				t.Errorf("%+v: half a metre beside %g m projects to %g m, %g m off", c, d, along, off)
			}
		}
	}
}

func TestSixPhases(t *testing.T) {
	params := Defaults()
	params.FirstGreen = Right
	paths := Intersection(params)
	for phase, want := range []string{"E.right W.right ", "N.left S.left ", "N.straight S.straight ",
		"N.right S.right ", "E.left W.left ", "E.straight W.straight ", "E.right W.right "} {
		for _, time := range []float64{30 * float64(phase), 30*float64(phase) + 29.9} {
			got := ""
			for _, p := range paths {
				if p.Light(time) == Green {
					got += p.Arm + "." + p.Lane + " "
				}
			}
			if got != want {
				t.Errorf("green at %g s: %s, want %s", time, got, want)
			}
		}
	}
}

func TestGreenLeft(t *testing.T) {
	s := Signal{Offset: 5, Phases: []Phase{{10, Green}, {3, Yellow}, {20, Red}, {7, Yield}}}
	for time, want := range map[float64]float64{5: 10, 14: 1, 15: 0, 20: 0, 38: 17, 0: 15, 45: 10} {
		if got := s.GreenLeft(time); math.Abs(got-want) > 1e-6 {
			t.Errorf("at %g s: %g s, want %g s", time, got, want)
		}
	}
}

func TestValidate(t *testing.T) {
	if err := Defaults().Validate(); err != nil {
		t.Error(err)
	}
	for field, spoil := range map[string]func(*Params){
		"Accel":           func(p *Params) { p.Accel = math.NaN() },
		"GreenTime":       func(p *Params) { p.GreenTime = math.Inf(1) },
		"PlatoonSize":     func(p *Params) { p.PlatoonSize = 0 },
		"CruiseSpeed":     func(p *Params) { p.CruiseSpeed = p.MaxSpeed },
		"HalfWidth":       func(p *Params) { p.LaneWidth = 6 },
		"FirstGreen":      func(p *Params) { p.FirstGreen = UTurn },
		"PlatoonsPerLane": func(p *Params) { p.PlatoonsPerLane, p.PlatoonSize = 1000, 1000 },
	} {
		p := Defaults()
		spoil(&p)
		if e, ok := errors.AsType[*ParamError](p.Validate()); !ok || e.Field != field {
			t.Errorf("%s: got %v", field, p.Validate())
		}
	}
}

func TestNewPathRefusesBrokenRoutes(t *testing.T) {
	for name, spoil := range map[string]func(*Route){
		"no crossing":    func(r *Route) { r.Crossings = nil },
		"no exit":        func(r *Route) { r.Lanes = r.Lanes[:2] },
		"an empty phase": func(r *Route) { r.Crossings[0].Signal.Phases[0].Duration = 0 },
		"no limit":       func(r *Route) { r.Lanes[0].Limit = math.NaN() },
	} {
		r := Intersection(Defaults())[0].Route
		spoil(&r)
		if _, err := NewPath(r); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestASignalSwitchesItsProgram(t *testing.T) {
	night := Signal{Phases: []Phase{{5, Green}, {20, Red}}, Offset: 25}
	s := Signal{Phases: []Phase{{10, Green}, {10, Red}}, Next: &night, Until: 25}
	for time, left := range map[float64]float64{3: 7, 12: 0, 22: 8, 25: 5, 31: 0, 41: 0, 51: 4} {
		if got := s.GreenLeft(time); math.Abs(got-left) > 1e-6 || (s.At(time) == Green) != (left > 0) {
			t.Errorf("at %g s it is %v, with %g s of green left; want %g s", time, s.At(time), got, left)
		}
	}
}
