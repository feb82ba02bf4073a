package bridge

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// runControlled runs a source on the paper's radio, with beacons in AC1.
func runControlled(t *testing.T, p *scenarios.Platoons, source *ControlledSource) error {
	model, err := paper.New(edca.Paper())
	if err != nil {
		return err
	}
	o := Options{Step: 0.1, Hearing: hearing.Disk{Range: 500}, LinksOnly: true}
	for _, v := range p.Vehicles {
		if v.Predecessor >= 0 {
			o.Links = append(o.Links, Link{From: p.Vehicles[v.Leader].ID, To: v.ID}, Link{From: p.Vehicles[v.Predecessor].ID, To: v.ID})
		}
	}
	return Run(t.Context(), source, model, o)
}

// apartInSUMO returns how far SUMO's vehicles get from the computed ones, and their safety.
func apartInSUMO(t *testing.T, p *scenarios.Platoons, o ControlOptions) (float64, control.Safety) {
	t.Helper()
	o.Step, o.Class = 0.1, 1
	o.Rehearse = func(s *ControlledSource) error { return runControlled(t, p, s) }
	source, err := StartControlled(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	if err := runControlled(t, p, source); err != nil {
		t.Fatal(err)
	}
	t.Logf("%.2f mm apart", 1000*source.Apart())
	return source.Apart(), source.Sim().Safety()
}

func TestSUMODrivesByTheSameLawsOnTheStraightRoad(t *testing.T) {
	sumoBinary(t)
	m := mobility.Defaults()
	m.PlatoonSize, m.CruiseSpeed, m.MaxSpeed = 4, 20, 30
	for name, c := range map[string]struct {
		law     control.Law
		change  func(*ControlOptions)
		crashes bool
	}{
		"idm":   {control.IDM, func(*ControlOptions) {}, false},
		"acc":   {control.ACC, func(o *ControlOptions) { o.Control.Standstill = 3 }, false},
		"path":  {control.PATH, func(o *ControlOptions) { o.Control.Loss = 0.1 }, false},
		"ploeg": {control.Ploeg, func(o *ControlOptions) { o.Control.Event, o.Control.Standstill = control.Sinusoid, 1 }, false},
		"timeout": {control.PATH, func(o *ControlOptions) {
			o.Control.BlackoutFrom, o.Control.BlackoutTo, o.Control.Timeout, o.Control.EventStart = 1, 4, 0.3, 6
		}, false},
		"crash":  {control.PATH, func(o *ControlOptions) { o.Control.BlackoutTo = 20 }, true},
		"replay": {control.Ploeg, func(o *ControlOptions) { o.Mobility = MobilityReplay }, false},
	} {
		t.Run(name, func(t *testing.T) {
			o := ControlOptions{PlatoonOptions: PlatoonOptions{Mobility: MobilityFollow, Duration: 12}, Control: control.Defaults(c.law)}
			o.Control.Event, o.Control.EventStart = control.Brake, 1
			c.change(&o)
			p, err := scenarios.StraightPlatoon(m, o.Control, o.Duration)
			if err != nil {
				t.Fatal(err)
			}
			if apart, safety := apartInSUMO(t, p, o); apart > 0.002 || len(safety.Crashes) > 0 != c.crashes {
				t.Errorf("%g m apart, crashes %v", apart, safety.Crashes)
			}
			if name == "ploeg" {
				o.Followers.Headway = 0.6
				if apart, _ := apartInSUMO(t, p, o); apart < 1 {
					t.Errorf("with another headway in SUMO they are only %g m apart", apart)
				}
			}
		})
	}
}

func TestSUMODrivesByTheSameLawsThroughTheIntersectionAndOffItsRoads(t *testing.T) {
	sumoBinary(t)
	m := mobility.Defaults()
	m.PlatoonsPerLane, m.GreenTime, m.RoadLength = 1, 10, 40
	for _, law := range []control.Law{control.PATH, control.Ploeg} {
		o := ControlOptions{PlatoonOptions: PlatoonOptions{Mobility: MobilityFollow, Duration: 24}, Control: control.Defaults(law)}
		p, err := scenarios.PaperPlatoons(m, 1)
		if err == nil {
			p, err = p.Controlled(o.Control, 1)
		}
		if err != nil {
			t.Fatal(err)
		}
		if apart, safety := apartInSUMO(t, p, o); apart > 0.005 || safety.Through < 12 {
			t.Errorf("%s: %g m apart, %d vehicles through", law, apart, safety.Through)
		}
	}
}

func TestControlledPlatoonsOnEveryJunctionOfBologna(t *testing.T) {
	configs, _ := filepath.Glob(filepath.Join(os.Getenv("CROSSTALK_SHARED"), "maps", "bologna", "*.sumocfg"))
	if len(configs) == 0 {
		t.Skip("CROSSTALK_SHARED does not name a folder with maps/bologna")
	}
	sc, err := scenarios.Open(configs[0])
	if err != nil {
		t.Fatal(err)
	}
	net, err := sc.Network()
	if err != nil {
		t.Fatal(err)
	}
	for _, junction := range net.SignalledJunctions() {
		laid, err := scenarios.JunctionPlatoons(sc, junction.ID, mobility.Defaults(), 1)
		if err != nil {
			t.Fatal(err)
		}
		for _, law := range []control.Law{control.ACC, control.PATH, control.Ploeg} {
			c := control.Defaults(law)
			c.Ideal = true
			p, err := laid.Controlled(c, 1)
			if err != nil {
				t.Fatal(err)
			}
			sim, err := control.NewSim(c, p.Params, p.Vehicles)
			if err != nil {
				t.Fatal(err)
			}
			for sim.Time() < 180 {
				sim.Step()
			}
			got := sim.Safety()
			t.Logf("%s, %s: %d of %d through (IDM places %d), least gap %.2f m, braking %.2f m/s²", junction.ID, law, got.Through, len(p.Vehicles), len(laid.Vehicles), got.MinGap, got.MaxBraking)
			if len(got.Crashes) > 0 || got.RedLights > 0 || got.MaxBraking > c.MaxDecel || got.Through == 0 {
				t.Errorf("%s, %s: crashes %v, %d red lights, %d through", junction.ID, law, got.Crashes, got.RedLights, got.Through)
			}
		}
	}
}
