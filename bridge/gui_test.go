package bridge

import (
	"image/color"
	"os"
	"os/exec"
	"testing"

	"github.com/crosstalk-sim/crosstalk/traci"
)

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
	if err := traffic.Close(); err != nil || !s.process.Cmd.ProcessState.Success() {
		t.Errorf("sumo-gui ended with %v, %v", s.process.Cmd.ProcessState, err)
	}
}
