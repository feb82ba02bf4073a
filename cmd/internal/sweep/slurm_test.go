//go:build unix

package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// otherCluster puts stand-ins for Slurm's programs on PATH, since a real second cluster
// needs an accounting database. Job 7 waits on cluster X for ever. It returns the log of calls.
func otherCluster(t *testing.T) (log string) {
	dir := t.TempDir()
	log = filepath.Join(dir, "log")
	for name, script := range map[string]string{
		"scontrol": `case "$*" in --clusters=X*) echo "MaxArraySize = 2";; *) echo "MaxArraySize = 1001";; esac`,
		"sbatch":   `echo "7;X"`,
		"squeue":   `case "$*" in --clusters=X*--jobs=7\ *) printf 'CLUSTER: X\n/a/slurm/task.sh\n';; *) echo "Invalid job id specified" >&2; exit 1;; esac`,
		"scancel":  "",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\necho "+name+` "$@" >>"$CALLS"`+"\n"+script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir)
	t.Setenv("CALLS", log)
	return log
}

func TestJobOnAnotherClusterIsAwaitedAndCancelledThere(t *testing.T) {
	log := otherCluster(t)
	var cluster Slurm
	for _, options := range [][]string{{"-MX"}, {"-M", "X"}, {"--time=5", "--clusters=X"}} {
		if cluster = (Slurm{Tasks: 100, Options: options}); cluster.Check(t.Context()) != nil || cluster.Tasks != 2 {
			t.Errorf("%q allows %d tasks, where X allows 2", options, cluster.Tasks)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := planned(t, 3)
	s.Dir, s.env.Progress = t.TempDir(), func(int, int) { cancel() } // It is called once the job is seen in the queue.
	if err := s.RunSlurm(ctx, cluster); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v while the job still waits", err)
	}
	if calls, _ := os.ReadFile(log); !strings.HasSuffix(string(calls), "scancel --clusters=X 7\n") {
		t.Errorf("the calls were:\n%s", calls)
	}
	if job, _ := os.ReadFile(s.path(slurmDir, jobFile)); string(job) != "7;X" {
		t.Errorf("a resumed sweep would wait for %q", job)
	}
	if _, err := os.Stat(s.path(slurmDir, "crosstalk")); err != nil {
		t.Error(err)
	}
}
