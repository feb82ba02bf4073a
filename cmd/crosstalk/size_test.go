package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestRefusalForSizeLeavesNoFolderAndItsRemedyWorks(t *testing.T) {
	t.Parallel()
	dir, text := t.TempDir(), []byte("time,id,x,y\n")
	for k := range 15_000 {
		text = fmt.Appendf(text, "0,v%d,%d,%d\n", k, k%120*20, k/120*20)
	}
	put(t, dir, "crowd.csv", string(text))
	run := []string{"run", "crowd.csv", "--channel", "urban", "--model", "refined", "--no-report"}
	start(t, dir, "crosstalk", run...).ends(t, 2, "radio.equipment_rate")
	if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
		t.Error("the refusal left a folder")
	}
	start(t, dir, "crosstalk", append(run, "--set", "radio.equipment_rate=0.05")...).ends(t, 0, "")
}
