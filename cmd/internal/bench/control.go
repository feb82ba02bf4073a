package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// control times eight cars under PATH on the straight road, steered through the
// packet model, against the same cars in SUMO's model CC under Python with no radio.
func (b *bench) control() error {
	const theirs, ours = 60, 600 // simulated seconds, each enough to outweigh the start
	script, err := filepath.Abs("model/control/testdata/make-cases.py")
	if err != nil {
		return err
	}
	run := strings.Fields(fmt.Sprintf("run --mobility paper --no-report --duration %d --model %s", ours, models.Reference.Name))
	for setting := range strings.FieldsSeq("control.road=straight control.law=path control.event=sinusoid platoon.size=8 vehicle.length_m=4 vehicle.cruise_speed_mps=27.7778") {
		run = append(run, "--set", setting)
	}
	// Only the steps count for SUMO, so a run of one step is timed too and taken off.
	times, err := b.measure(b.program("python3", script, "--time", fmt.Sprint(theirs)), b.program("python3", script, "--time", "0"), b.command("control", run...))
	if err != nil {
		return err
	}
	sumo, crosstalk := (times[0].seconds-times[1].seconds)/theirs, times[2].seconds/ours
	printTableHeader("Eight cars under `path`", "ms for each simulated second", "Against SUMO")
	fmt.Printf("| SUMO's `CC` model under Python, no radio | %.1f | |\n", 1e3*sumo)
	fmt.Printf("| `run --model %s`, with its start and its tables | %.2f | %.0f times as fast |\n", models.Reference.Name, 1e3*crosstalk, sumo/crosstalk)
	return nil
}
