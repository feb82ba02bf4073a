//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
)

func TestFollowIsWithinACentimetreForAnySeed(t *testing.T) {
	needSUMO(t)
	for seed, green := range []string{"left", "straight", "right"} {
		t.Run(green, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			// Short roads and phases, so that vehicles wait, start again and leave.
			start(t, dir, "crosstalk", "compare", "--no-report", "--seed", strconv.Itoa(seed+2), "--set", "intersection.first_green="+green,
				"--set", "intersection.green_s=4", "--set", "intersection.road_length_m=60", "--set", "radio.equipment_rate=0.2").ends(t, 0, "")
			r, err := compare.Open(filepath.Join(dir, "out"))
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range r.Mobilities[1:3] {
				d := m.Deviation
				if !(d.Position.Value <= 0.01) || d.Missing > 0 || d.Straight.Samples == 0 || d.Samples >= 72*301 || m.Driving.Crossed != r.Mobilities[0].Driving.Crossed {
					t.Errorf("%s: %+v", m.Name, d.Errors)
				}
			}
			if red := r.Mobilities[0].Driving.OnRed; len(red) == 0 || strings.Contains(fmt.Sprint(red, " "), ".1 ") {
				t.Errorf("on red cross %v, want followers only", red)
			}
		})
	}
}

func TestSeriesIsBounded(t *testing.T) {
	needSUMO(t)
	t.Parallel()
	dir := t.TempDir()
	start(t, dir, "crosstalk", "compare", "--no-report", "--duration", "250", "--set", "platoon.per_lane=1", "--set", "platoon.size=1").ends(t, 0, "")
	r, err := compare.Open(filepath.Join(dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := r.Series()
	furthest := 0.0
	for _, row := range rows {
		if row.Position > furthest {
			furthest = row.Position
		}
	}
	if want := r.Mobilities[3].Deviation.Position.Value; err != nil || len(rows) != 4*1251 || rows[len(rows)-1].Time != 250 || compare.Number(furthest) != want {
		t.Errorf("%d rows with a peak of %g m, want two steps in each and %g m: %v", len(rows), furthest, want, err)
	}
}

func TestAStoppedComparisonStopsEverySUMO(t *testing.T) {
	for name, says := range map[string]string{"Ctrl-C": "crosstalk: interrupted", "one SUMO killed": ": SUMO stopped at"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := watchedSUMO(t, "echo $$ >>all.pid")
			run := start(t, dir, "crosstalk", "compare", "--duration", "100000", "--set", "sumo.binary=./sumo", "--set", "intersection.green_s=1000")
			for _, mobility := range []string{"replay", "follow", "sumo"} {
				eventually(t, mobility+" has rows", func() bool {
					info, err := os.Stat(filepath.Join(dir, "out", "runs", mobility, "metrics.csv"))
					return err == nil && info.Size() > 1000
				})
			}
			pid, signal := run.Process.Pid, syscall.SIGINT
			if name != "Ctrl-C" {
				pid, signal = sumoPID(t, dir), syscall.SIGKILL
			}
			if err := syscall.Kill(pid, signal); err != nil {
				t.Fatal(err)
			}
			run.ends(t, 1, says)
			pids, _ := os.ReadFile(filepath.Join(dir, "all.pid"))
			for pid := range strings.FieldsSeq(string(pids)) {
				if _, err := os.Stat("/proc/" + pid); err == nil {
					t.Errorf("SUMO %s is left running", pid)
				}
			}
			r, err := compare.Open(filepath.Join(dir, "out"))
			if err != nil || r.Complete || r.Pass || r.Error == "" || !strings.Contains(run.stderr.String(), "the runs so far are in out") {
				t.Fatalf("left %+v, %v, and said\n%s", r, err, &run.stderr)
			}
			start(t, dir, "crosstalk", "report", "out").ends(t, 0, "")
		})
	}
}
