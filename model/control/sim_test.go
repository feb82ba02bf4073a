package control_test

import (
	"errors"
	"math"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

func TestABeaconActsWhenItIsReceivedAndTellsOfWhenItWasGenerated(t *testing.T) {
	p := control.Defaults(control.Ploeg)
	p.Event, p.EventStart = control.Brake, 1
	sim := straight(t, p, plexePlatoon())
	sim.Receive(0, 1, 1.055, 1.263)
	sim.Receive(0, 1, 0.5, 1.4) // overtaken by the newer one
	sim.Receive(0, 2, 1.1, 1.1) // Ploeg does not need the leader
	runUntil(sim, 1.27)
	if sim.State(1).Front != nil || sim.State(1).Accel != 0 {
		t.Errorf("before the reception: %+v", sim.State(1))
	}
	sim.Step()
	if sim.State(1).Accel >= 0 {
		t.Errorf("after the reception: %+v", sim.State(1))
	}
	runUntil(sim, 1.5)
	if got := sim.State(1); got.Front.Time != 1.05 || got.Front.Command != -8 || math.Abs(got.BeaconAge-0.45) > 1e-9 {
		t.Errorf("the beacon is %+v, %g s old", got.Front, got.BeaconAge)
	}
	if got := sim.State(2); got.Front != nil || !math.IsNaN(got.BeaconAge) {
		t.Errorf("car 2 has %+v", got)
	}
}

func TestTheTimeoutPreventsTheCrashOfABlackout(t *testing.T) {
	for _, law := range []control.Law{control.PATH, control.Ploeg} {
		p := ideal(law, control.Brake)
		p.BlackoutFrom, p.BlackoutTo, p.EventStart = 5, 60, 40
		without := straight(t, p, plexePlatoon())
		p.Timeout = 0.5
		with := straight(t, p, plexePlatoon())
		runUntil(without, 60)
		runUntil(with, 60)
		if got := with.Safety(); len(without.Safety().Crashes) == 0 || len(got.Crashes) > 0 {
			t.Errorf("%s: crashes without the timeout %v, with it %v", law, without.Safety().Crashes, got.Crashes)
		}
		near(t, "the share in fallback", with.Safety().FallbackShare, 54.6/60, 0.001)
		near(t, "the safe-time ratio", with.Safety().SafeTimeRatio, 4.9/60, 0.001)
	}
}

func TestTheTimeoutHelpsBeforeTheGapHasOpened(t *testing.T) {
	for _, law := range []control.Law{control.PATH, control.Ploeg} {
		for _, blackout := range []float64{1, 5, 8, 10, 11.5, 13} { // The leader brakes at 11 s.
			p := ideal(law, control.Brake)
			p.BlackoutFrom, p.BlackoutTo, p.EventStart, p.Timeout = blackout, 60, 11, 0.5
			sim := straight(t, p, plexePlatoon())
			runUntil(sim, 25)
			if sim.Safety().MinGap < 1 {
				t.Errorf("%s, with a blackout from %g s: the least gap is %g m", law, blackout, sim.Safety().MinGap)
			}
		}
	}
}

func TestTheTimeoutCausesNoCrashUnderRandomLoss(t *testing.T) {
	for _, law := range []control.Law{control.PATH, control.Ploeg} {
		for seed := range uint64(20) {
			p := ideal(law, control.Brake)
			p.EventStart, p.Loss, p.Seed, p.Timeout = 1, 0.5, seed, 0.3
			sim := straight(t, p, plexePlatoon())
			runUntil(sim, 10)
			if len(sim.Safety().Crashes) > 0 {
				t.Errorf("%s, seed %d: %+v", law, seed, sim.Safety().Crashes[0])
			}
		}
	}
}

func TestFallingBackOpensTheGapUntilBeaconsReturn(t *testing.T) {
	p, m := ideal(control.PATH, control.NoEvent), plexePlatoon()
	p.BlackoutFrom, p.BlackoutTo, p.Timeout = 5, 80, 0.5
	sim := straight(t, p, m)
	for _, want := range []struct {
		time, gap float64
		law       control.Law
	}{{5.4, 5, control.PATH}, {80, 5 + 1.2*m.CruiseSpeed, control.ACC}, {190, 5, control.PATH}} {
		runUntil(sim, want.time)
		for i := 1; i < m.PlatoonSize; i++ {
			if got := sim.State(i); got.Law != want.law || math.Abs(got.Gap-want.gap) > 0.5 {
				t.Errorf("at %g s car %d drives by %s at %.2f m, want %+v", want.time, i, got.Law, got.Gap, want)
			}
		}
	}
	if got := sim.Safety(); got.MinGap < 4 {
		t.Errorf("the least gap is %g m", got.MinGap)
	}
}

func TestCarsBehindOneThatFallsBackDoNotRunIntoIt(t *testing.T) {
	p, m := control.Defaults(control.PATH), plexePlatoon()
	p.Timeout = 0.5
	sim := straight(t, p, m)
	for ; sim.Time() < 60; runUntil(sim, sim.Time()+0.1) {
		for to := range m.PlatoonSize {
			for _, from := range sim.Senders(to) {
				if to != 3 || sim.Time() < 5 || sim.Time() > 30 {
					sim.Receive(from, to, sim.Time(), sim.Time())
				}
			}
		}
	}
	if got := sim.Safety(); got.MinGap < 4 || sim.State(7).Law != control.PATH {
		t.Errorf("the least gap is %g m, and the last car drives by %s", got.MinGap, sim.State(7).Law)
	}
}

func TestTheCarsOfACrashStop(t *testing.T) {
	p := ideal(control.PATH, control.Brake)
	p.BlackoutFrom, p.BlackoutTo = 4, 30
	sim := straight(t, p, plexePlatoon())
	runUntil(sim, 30)
	got := sim.Safety()
	first := got.Crashes[0]
	if first.Vehicle != 1 || first.Into != 0 || first.ClosingSpeed <= 0 || got.MinGap != 0 || got.MinTTC != 0 || got.MaxBraking > p.MaxDecel {
		t.Errorf("%+v", got)
	}
	near(t, "the place", first.At.X, first.Time*plexePlatoon().CruiseSpeed-9, 0.01)
	for _, crash := range got.Crashes {
		if a, b := sim.State(crash.Vehicle), sim.State(crash.Into); a.Speed != 0 || b.Speed != 0 || !a.Crashed || !b.Crashed {
			t.Errorf("after %+v: %+v and %+v", crash, a, b)
		}
	}
}

// The ratios are those of the speed swings in an independent integration.
func TestStringStability(t *testing.T) {
	for _, c := range []struct {
		law           control.Law
		headway, want float64
	}{{control.ACC, 0, 0.08}, {control.ACC, 0.3, 1.60}, {control.PATH, 0, 1.01}, {control.Ploeg, 0, 0.41}} {
		p := ideal(c.law, control.Sinusoid)
		p.Headway = c.headway
		sim := straight(t, p, plexePlatoon())
		runUntil(sim, 120)
		near(t, string(c.law), sim.Safety().StringStability, c.want, 0.02)
	}
	calm := straight(t, ideal(control.PATH, control.NoEvent), plexePlatoon())
	runUntil(calm, 10)
	if !math.IsNaN(calm.Safety().StringStability) || !math.IsNaN(calm.Safety().MinTTC) {
		t.Errorf("with no disturbance: %+v", calm.Safety())
	}
}

func TestSafeTimeRatioUnderIndependentLoss(t *testing.T) {
	const loss, periods = 0.4, 3
	p := ideal(control.PATH, control.NoEvent)
	p.Loss = loss
	sim := straight(t, p, plexePlatoon())
	runUntil(sim, 190)
	near(t, "the ratio", sim.Safety().SafeTimeRatio, 1-math.Pow(loss, periods)*(1+periods*(1-loss)), 0.015)
	near(t, "the share lost", float64(len(sim.Losses()))/(13*1900), loss, 0.015)
}

func TestTimeToCollision(t *testing.T) {
	sim := straight(t, ideal(control.ACC, control.Brake), plexePlatoon())
	want := math.Inf(1)
	for ; sim.Time() < 20; sim.Step() {
		for i := 1; i < 8; i++ {
			if closing := sim.State(i).Speed - sim.State(i-1).Speed; closing > 0 {
				want = min(want, sim.State(i).Gap/closing)
			}
		}
	}
	near(t, "the least time to collision", sim.Safety().MinTTC, want, 1e-9)
}

func TestIDMKeepsItsSteadyGapAndStopsBehindTheLeader(t *testing.T) {
	m := plexePlatoon()
	sim := straight(t, ideal(control.IDM, control.Brake), m)
	runUntil(sim, 5)
	near(t, "the steady gap", sim.State(7).Gap, m.EquilibriumGap(), 1e-6)
	runUntil(sim, 90)
	near(t, "the standing gap", sim.State(1).Gap, m.MinGap, 0.5)
}

func TestImpossibleParameters(t *testing.T) {
	for field, spoil := range map[string]func(*control.Params){
		"Law":        func(p *control.Params) { p.Law = "cacc" },
		"Xi":         func(p *control.Params) { p.Xi = 0.5 },
		"Loss":       func(p *control.Params) { p.Loss = math.NaN() },
		"Headway":    func(p *control.Params) { p.Headway = 0.001 },
		"BlackoutTo": func(p *control.Params) { p.BlackoutFrom, p.BlackoutTo = 5, 4 },
	} {
		p := control.Defaults(control.PATH)
		spoil(&p)
		var problem *mobility.ParamError
		if _, err := control.NewSim(p, mobility.Defaults(), nil); !errors.As(err, &problem) || problem.Field != field {
			t.Errorf("%s: %v", field, err)
		}
	}
}
