package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// ns3Ring is a row of a reference case's result.
type ns3Ring struct {
	From      float64 `col:"from_m"`
	Addressed float64 `col:"addressed"`
	Received  float64 `col:"received"`
}

// TestDrivesBySettingsAlone runs the commands of the validation page as they are written.
func TestDrivesBySettingsAlone(t *testing.T) {
	t.Parallel()
	const drives = "model/testdata/ns3/drives"
	text, err := os.ReadFile("../../docs/theory/validation.md")
	dir := t.TempDir()
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, drives), os.DirFS("../../"+drives))
	}
	if err != nil {
		t.Fatal(err)
	}
	commands := regexp.MustCompile("drives=[^`]*").Find(text)
	start(t, dir, "sh", "-ec", string(commands)).ends(t, 0, "")

	for _, name := range []string{"jam", "corner"} {
		run, err := runfolder.Open(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		ours := map[float64]float64{}
		if err := run.Distance(func(r *runfolder.Ring) error {
			if r.Class == 2 {
				ours[r.From] = r.PDRAll
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		var sum, rings float64
		err = table.Read(filepath.Join(dir, drives, name+".ns3.csv"), func(r *ns3Ring) error {
			if r.Addressed >= 3000 {
				sum, rings = sum+math.Abs(ours[r.From]-r.Received/r.Addressed), rings+1
			}
			return nil
		})
		if within := sum/rings <= 0.007; err != nil || !within {
			t.Errorf("%s: the PDR is %.4f from ns-3's on average over %g rings (%v)", name, sum/rings, rings, err)
		}
	}
}
