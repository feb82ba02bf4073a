package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// A bus without a radio drives between two cars. Its front is beside their line, and only its body crosses it.
func TestABusWithoutARadioIsInTheWay(t *testing.T) {
	dir, trace := t.TempDir(), "time,id,x,y,type\n"
	for time := range 6 {
		trace += fmt.Sprintf("%d,a,0,0,car\n%[1]d,b,400,0,car\n%[1]d,c,200,%d,city_bus\n", time, 3+time)
	}
	if err := os.WriteFile(filepath.Join(dir, "road.csv"), []byte(trace), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, model := range []string{"packet", "refined", "paper"} {
		start(t, dir, "crosstalk", "run", "road.csv", "--channel", "motorway", "--set", "hearing.vehicles=knife-edge", "--set", `radio.equipped=["car"]`,
			"--set", "warmup_s=1", "--model", model, "--no-report", "--out", model).ends(t, 0, "")
		run, err := runfolder.Open(filepath.Join(dir, model))
		if err != nil {
			t.Fatal(err)
		}
		var all, blocked, inSight float64
		err = run.Distance(func(r *runfolder.Ring) error {
			all, blocked, inSight = all+r.SamplesAll, blocked+r.SamplesBlocked, inSight+r.SamplesInSight
			if r.PDRBlocked > 0.3 {
				t.Errorf("%s: the PDR behind the bus is %g", model, r.PDRBlocked)
			}
			return nil
		})
		if err != nil || all == 0 || blocked != all || inSight != 0 {
			t.Errorf("%s: of %g samples, %g are blocked and %g in sight (%v)", model, all, blocked, inSight, err)
		}
	}
}
