package bridge

import (
	"image/color"
	"math"
	"os"
	"os/exec"
	"testing"

	"github.com/crosstalk-sim/crosstalk/traci"
)

func TestPDRColorsGetLighterWithPDR(t *testing.T) {
	previous := -1.0
	for percent := 50; percent <= 100; percent += 2 {
		c := pdrColor(float64(percent) / 100)
		luma := 0.2126*float64(c.R) + 0.7152*float64(c.G) + 0.0722*float64(c.B) // ITU-R BT.709
		if luma <= previous {
			t.Errorf("%d%% is no lighter than the colour before it", percent)
		}
		previous = luma
	}
	if grey := pdrColor(math.NaN()); grey.R != grey.B || pdrColor(0) != pdrColor(0.5) || pdrColor(math.Inf(1)) != pdrColor(1) {
		t.Error("the ends of the scale are wrong")
	}
}

func TestPainterSendsOnlyChangesOfPresentVehicles(t *testing.T) {
	s := &SUMO{painter: newPainter()}
	var b traci.Batch
	for i, step := range []struct {
		pdr     float64
		present []string
		want    int
	}{{0.9, []string{"a"}, 1}, {0.901, []string{"a"}, 0}, {0.8, []string{"a"}, 1}, {0.7, []string{"b"}, 0}} {
		s.Paint("a", step.pdr)
		if s.painter.drain(&b, step.present); b.Len() != step.want {
			t.Errorf("step %d: %d commands", i, b.Len())
		}
	}
	if n := len(s.painter.shown) + len(s.painter.wanted); n != 0 {
		t.Errorf("%d colours are kept for a vehicle that has gone", n)
	}
}

func TestGUIRunsShowsPaintAndQuits(t *testing.T) {
	if _, err := exec.LookPath("xvfb-run"); err != nil {
		missingTool(t, err)
	}
	gui, err := FindSUMO("", true)
	if err != nil {
		missingTool(t, err)
	}
	dir := t.TempDir()
	launcher := writeSUMOFile(t, dir, "launcher", "#!/bin/sh\nHOME='"+dir+"' exec xvfb-run -a '"+gui+"' \"$@\"\n")
	if err := os.Chmod(launcher, 0o777); err != nil {
		t.Fatal(err)
	}
	view := writeSUMOFile(t, dir, "view.xml", `<viewsettings><scheme name="by speed"><vehicles vehicleMode="8"/></scheme></viewsettings>`)
	s := startTestSUMO(t, SUMOOptions{
		Binary: launcher, GUI: true, Config: gridScenario(t, steadyFlow, `<gui-settings-file value="`+view+`"/>`),
	})
	traffic := NewTraffic(s, 0)
	for range 3 {
		s.Paint("f.0", 1)
		s.Paint("gone", 1)
		if err := traffic.Next(t.Context(), new(Frame)); err != nil {
			t.Fatal(err)
		}
	}
	if c, err := traci.Vehicle.Color.Get(t.Context(), s.Client(), "f.0"); c != (color.NRGBA{R: 253, G: 231, B: 37, A: 255}) {
		t.Errorf("the colour is %v, %v", c, err)
	}
	if scheme, err := traci.NewVar(traci.DomainGUI, 0xa2, traci.String).Get(t.Context(), s.Client(), "View #0"); scheme != "standard" {
		t.Errorf("the scheme is %q, %v", scheme, err)
	}
	if err := traffic.Close(); err != nil || !s.child.cmd.ProcessState.Success() {
		t.Errorf("sumo-gui ended with %v, %v", s.child.cmd.ProcessState, err)
	}
}
