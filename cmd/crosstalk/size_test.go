package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
)

func TestSizeWatchWarnsEarlyAndOnce(t *testing.T) {
	for name, c := range map[string]struct {
		bytesPerStep, total int
		want                string
	}{
		"small":       {10_000, 3000, ""},
		"large":       {70_000, 3000, "reached 7 MB, and at this rate will end at 210 MB"},
		"without end": {70_000, 0, "reached 14 MB, and grow by 70 MB with every 1,000 steps"},
	} {
		var log strings.Builder
		dir := t.TempDir()
		put(t, dir, "metrics.csv", "")
		w := sizeWatch{log: zerolog.New(&log), dir: dir}
		for step := 50; step < 3000; step += 50 {
			if err := os.Truncate(filepath.Join(dir, "metrics.csv"), int64(step*c.bytesPerStep)); err != nil {
				t.Fatal(err)
			}
			w.look(step, c.total)
		}
		if got := log.String(); !strings.Contains(got, c.want) || strings.Count(got, "output.interval_s") != min(len(c.want), 1) {
			t.Errorf("%s: logged %q, want %q", name, got, c.want)
		}
	}
}

func TestProgressIsLoggedWithTheTimeLeft(t *testing.T) {
	var log strings.Builder
	c, start := &console{Log: zerolog.New(&log), Unit: "steps"}, time.Unix(0, 0)
	for second := range 71 {
		c.logProgress(start.Add(time.Duration(second)*time.Second), 1+10*second, 3001)
	}
	if got := log.String(); !strings.Contains(got, "101 of 3,001 steps done; about 4m50s left") || strings.Count(got, "\n") != 2 {
		t.Errorf("logged %q", got)
	}
}
