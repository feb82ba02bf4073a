//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func sweepCSV(t *testing.T, dir, out string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, out, "sweep.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func awaitPoint(t *testing.T, dir, out string) {
	t.Helper()
	eventually(t, "a point has ended", func() bool {
		ended, _ := filepath.Glob(filepath.Join(dir, out, "points", "*.json"))
		return len(ended) > 0
	})
}

func TestSweepMovesOnceAndMatchesARun(t *testing.T) {
	t.Parallel()
	dir := watchedSUMO(t, "echo >>starts")
	common := []string{"--duration", "3", "--model", "packet", "--no-report", "--set", "sumo.binary=./sumo"}
	start(t, dir, "crosstalk", append([]string{"sweep", "--vary", "radio.range_m=50,80,100", "--seeds", "2", "--out", "s"}, common...)...).ends(t, 0, "")
	if starts, _ := os.ReadFile(filepath.Join(dir, "starts")); len(starts) != 2 {
		t.Errorf("SUMO started %d times for two seeds", len(starts))
	}
	start(t, dir, "crosstalk", append([]string{"run", "--set", "radio.range_m=80", "--seed", "2", "--out", "r"}, common...)...).ends(t, 0, "")
	run, err := runfolder.Open(filepath.Join(dir, "r"))
	if err != nil {
		t.Fatal(err)
	}
	ac3 := run.Summary.Classes[3]
	if want := fmt.Sprintf("\n80,2,3,%g,%g,", ac3.PDR, ac3.PTD); !strings.Contains(sweepCSV(t, dir, "s"), want) {
		t.Errorf("sweep.csv lacks the run's row %q", want)
	}
}

func TestSweepResumesAfterAKill(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sweep := func(out string) *process {
		return start(t, dir, "crosstalk", "sweep", "--mobility", "paper", "--vary", "model=paper,packet", "--seeds", "15", "--no-report", "--out", out)
	}
	killed := sweep("killed")
	awaitPoint(t, dir, "killed")
	_ = killed.Process.Kill() // on a stalled machine it may have finished
	_ = killed.Wait()
	sweep("killed").ends(t, 0, "resuming")
	sweep("whole").ends(t, 0, "")
	if sweepCSV(t, dir, "killed") != sweepCSV(t, dir, "whole") {
		t.Error("the resumed sweep differs")
	}
}

func needSlurm(t *testing.T) {
	t.Helper()
	if os.Getenv("CROSSTALK_SLURM") == "" {
		t.Skip("needs the private Slurm of `make test-slurm`")
	}
	needSUMO(t)
}

func TestSlurmGivesTheLocalResult(t *testing.T) {
	needSlurm(t)
	for name, c := range map[string]struct {
		args []string
		says string
	}{
		"more movements than tasks": {[]string{"--vary", "model=paper,packet", "--seeds", "8"}, "with 6 tasks"},
		"one shared movement":       {[]string{"--vary", "radio.range_m=40,60,80,100"}, "with 4 tasks"},
	} {
		t.Run(name, func(t *testing.T) {
			const out = "it's 100%j $x"
			dir, args := t.TempDir(), append([]string{"sweep", "--duration", "3", "--no-report"}, c.args...)
			start(t, dir, "crosstalk", append(args, "--out", "local")...).ends(t, 0, "")
			start(t, dir, "crosstalk", append(args, "--out", out, "--executor", "slurm", "--sbatch=--time=5")...).ends(t, 0, c.says)
			if sweepCSV(t, dir, out) != sweepCSV(t, dir, "local") {
				t.Error("sweep.csv differs on Slurm")
			}
		})
	}
}

func TestSlurmResumesAndCancels(t *testing.T) {
	needSlurm(t)
	dir := t.TempDir()
	args := []string{"sweep", "--mobility", "paper", "--vary", "model=paper,packet", "--seeds", "12", "--no-report"}
	onSlurm := func(more ...string) *process {
		return start(t, dir, "crosstalk", slices.Concat(args, []string{"--out", "slurm", "--executor", "slurm"}, more)...)
	}
	onSlurm("--sbatch=--partition=none").ends(t, 1, "invalid partition")

	held := onSlurm("--sbatch=--hold")
	eventually(t, "the job is submitted", func() bool {
		_, err := os.Stat(filepath.Join(dir, "slurm", "slurm", "job"))
		return err == nil
	})
	if err := held.Process.Signal(syscall.SIGINT); err != nil {
		t.Fatal(err)
	}
	held.ends(t, 1, "resumes")
	if queue, err := exec.Command("squeue", "--noheader").Output(); err != nil || len(queue) > 0 {
		t.Fatalf("after Ctrl-C the queue holds %q, %v", queue, err)
	}

	killed := onSlurm()
	awaitPoint(t, dir, "slurm")
	_ = killed.Process.Kill() // on a stalled machine it may have finished
	_ = killed.Wait()
	resumed := onSlurm()
	resumed.ends(t, 0, "resuming")
	if strings.Contains(resumed.stderr.String(), "submitted") {
		t.Errorf("the job that was still running was submitted again:\n%s", &resumed.stderr)
	}
	start(t, dir, "crosstalk", append(args, "--out", "local")...).ends(t, 0, "")
	if sweepCSV(t, dir, "slurm") != sweepCSV(t, dir, "local") {
		t.Error("the resumed sweep differs")
	}
}

// On a quiet channel the study's platoon crashes at a gap of 0.2 m, and not at 5 m.
func TestSafeGapStudyRuns(t *testing.T) {
	t.Parallel()
	config, err := filepath.Abs("../../docs/examples/safe-gap.toml")
	if err != nil {
		t.Fatal(err)
	}
	p := start(t, t.TempDir(), "crosstalk", "sweep", "--config", config, "--vary", "control.standstill_m=0.2,5", "--vary", "radio.rates_hz=[0,0,10,0],[0,0,10,15]", "--no-report")
	p.ends(t, 0, "")
	if !strings.Contains(p.stdout.String(), "ran into the one in front in 2 of 4 runs") {
		t.Error(&p.stdout)
	}
}
