package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// TestTutorial runs the tutorial's code blocks as they are written, and holds the
// results to what its text says of them.
func TestTutorial(t *testing.T) {
	needSUMO(t)
	text, err := os.ReadFile("../../docs/tutorial.md")
	dir := t.TempDir()
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, "docs/examples"), os.DirFS("../../docs/examples"))
	}
	if err != nil {
		t.Fatal(err)
	}
	var printed []byte
	for _, block := range regexp.MustCompile("(?s)```(sh|python)\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		program := "sh"
		if block[1] == "python" {
			if program = pythonWithPandas(t); program == "" {
				continue
			}
		}
		p := start(t, dir, program, "-c", block[2])
		p.ends(t, 0, "")
		printed = append(printed, p.stdout.Bytes()...)
	}
	for _, claim := range []string{`AC2 .*0\.5\d\d .*0\.9[78]\d`, `No vehicle ran into.* (2\.[6-9]|3\.[0-4])\d m`, `\n +0\.5 +0 +[1-3] of 3`, `\n +5 +0\.3 +0 of 3`, `70\.8%`} {
		if !regexp.MustCompile(claim).Match(printed) {
			t.Errorf("the output has no %s:\n%s", claim, printed)
		}
	}

	run, err := runfolder.Open(filepath.Join(dir, "radio"))
	if err != nil {
		t.Fatal(err)
	}
	rings := map[float64]runfolder.Ring{}
	err = run.Distance(func(r *runfolder.Ring) error {
		if r.Class == 2 {
			rings[r.To] = *r
		}
		return nil
	})
	if along, round := rings[400].PDRInSight, rings[100].PDROutOfSight; err != nil || !(along > 0.9 && round < 0.5) {
		t.Errorf("PDR is %g at 400 m along a street and %g at 100 m round a corner (%v)", along, round, err)
	}
}

// pythonWithPandas returns a Python that has pandas. In CI there must be one.
func pythonWithPandas(t *testing.T) string {
	t.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import pandas").Run() == nil {
			return python
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("no Python has pandas")
	}
	t.Log("no Python has pandas, so the tutorial's last step was not run")
	return ""
}
