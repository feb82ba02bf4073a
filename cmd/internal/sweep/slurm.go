package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
)

// TaskCommand is the hidden subcommand that calls RunTask.
const TaskCommand = "sweep-task"

const (
	jobFile = "job" // the job that was last submitted
	jobName = "crosstalk-sweep"
)

// Slurm says how to use a cluster.
type Slurm struct {
	Tasks   int      // the most tasks in a job array
	Options []string // for sbatch
}

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// Check makes sure that there is a cluster, and lowers Tasks to its limit.
func (c *Slurm) Check(ctx context.Context) error {
	config := ""
	for _, cluster := range c.clusters() {
		text, err := slurm(ctx, "scontrol", onCluster(cluster, "show", "config")...)
		if err != nil {
			return fmt.Errorf("%w; run this on a cluster's login node, or leave out --executor", err)
		}
		config += text + "\n"
	}
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1]) // digits; too many give the largest int
		c.Tasks = min(c.Tasks, limit)
	}
	if c.Tasks < 1 {
		return errors.New("this cluster allows no job arrays (MaxArraySize is 0); run the sweep inside one job, without --executor")
	}
	return nil
}

var clustersOption = regexp.MustCompile(`(?:^| )(?:--clusters?[= ]|-M ?)(\S+)`)

// clusters returns those among which sbatch will choose; "" is the local one.
func (c *Slurm) clusters() []string {
	names := os.Getenv("SBATCH_CLUSTERS")
	for _, match := range clustersOption.FindAllStringSubmatch(strings.Join(c.Options, " "), -1) {
		names = match[1]
	}
	if names == "all" {
		names = ""
	}
	return strings.Split(names, ",")
}

// onCluster directs a command of Slurm to the named cluster, unless that is "".
func onCluster(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}

// slurmJob is a job as sbatch --parsable names it: ID, or ID;CLUSTER on another cluster.
type slurmJob string

func (j slurmJob) parts() (id, cluster string) {
	id, cluster, _ = strings.Cut(string(j), ";")
	return id, cluster
}

func (j slurmJob) String() string { return strings.Replace(string(j), ";", " on cluster ", 1) }

// RunSlurm runs the points that are left as job arrays, and waits for them. The
// sweep's folder and the input must be on a file system that the nodes share.
func (s *Sweep) RunSlurm(ctx context.Context, cluster Slurm) error {
	// A sweep that was killed may have left its job running.
	if job, err := os.ReadFile(s.path(slurmDir, jobFile)); err == nil {
		if err := s.await(ctx, slurmJob(job)); err != nil {
			return err
		}
	}
	pending := s.pending()
	for _, point := range pending {
		_ = os.Remove(s.resultPath(point)) // an old failure must not pass for the new result
	}
	for _, work := range divide(s.movements(pending), cluster.Tasks) {
		job, err := s.submit(ctx, cluster, work)
		if err != nil {
			return err
		}
		s.env.Log.Info().Msgf("submitted Slurm job %s with %d tasks", job, len(work.Tasks))
		if err := s.await(ctx, job); err != nil {
			return err
		}
	}
	// The copy of the program only takes room now. But if a point has left no result,
	// its task may still wait where squeue did not show it.
	if ended, _ := os.ReadDir(s.path(pointsDir)); len(ended) >= s.Points() {
		_ = os.Remove(s.path(slurmDir, "crosstalk"))
	}
	return nil
}

func (s *Sweep) submit(ctx context.Context, cluster Slurm, work array) (job slurmJob, err error) {
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return "", err
	}
	work.Input = s.Input
	home := filepath.Join(dir, slurmDir)
	program, script := filepath.Join(home, "crosstalk"), filepath.Join(home, "task.sh")
	// Relative paths need the working folder, which the nodes may lack otherwise.
	text := fmt.Sprintf("#!/bin/sh\ncd %s\nexec %s %s %s \"$SLURM_ARRAY_TASK_ID\"\n", shell.Word(here), shell.Word(program), TaskCommand, shell.Word(dir))
	if err := os.MkdirAll(home, 0o777); err != nil {
		return "", err
	}
	if err := errors.Join(copySelf(program), outdir.WriteFile(script, []byte(text)), outdir.WriteJSON(filepath.Join(home, arrayFile), work)); err != nil {
		return "", err
	}
	// The user's options may override the log's name; those after them must hold.
	args := append([]string{"--chdir=" + home, "--output=" + strings.ReplaceAll(home, "%", "%%") + "/%A_%a.log", "--job-name=" + jobName}, cluster.Options...)
	args = append(args, "--parsable", fmt.Sprintf("--array=0-%d", len(work.Tasks)-1), script)
	// Once sbatch has been asked, its answer is needed even to cancel the job.
	answer, err := slurm(context.WithoutCancel(ctx), "sbatch", args...)
	if err != nil {
		return "", fmt.Errorf("%w; check --sbatch and --tasks", err)
	}
	lines := strings.Split(answer, "\n")
	job = slurmJob(lines[len(lines)-1])
	id, _ := job.parts()
	if _, err := strconv.Atoi(id); err != nil {
		return "", fmt.Errorf("sbatch gave no job id but %q; check --sbatch", answer)
	}
	return job, outdir.WriteFile(filepath.Join(home, jobFile), []byte(job))
}

// copySelf puts this program on the shared folder, so that every node has it.
func copySelf(path string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	return errors.Join(outdir.WriteFile(path, program), os.Chmod(path, 0o755))
}

// await returns once the job has left the queue. An interruption cancels it.
func (s *Sweep) await(ctx context.Context, job slurmJob) error {
	id, cluster := job.parts()
	const maxFailures = 20 // failures in a row, which span a controller's restart
	for pause, failures := 200*time.Millisecond, 0; ctx.Err() == nil; pause = min(pause+pause/8, 15*time.Second) {
		// Slurm reuses job ids, so the job must also have this sweep's script.
		scripts, err := slurm(ctx, "squeue", onCluster(cluster, "--noheader", "--jobs="+id, "--format=%o")...)
		if err == nil && !strings.Contains(scripts, filepath.Join(slurmDir, "task.sh")) || err != nil && strings.Contains(err.Error(), "Invalid job id") {
			return os.Remove(s.path(slurmDir, jobFile))
		}
		failures++
		if err == nil {
			failures = 0
		} else if failures == maxFailures {
			return fmt.Errorf("%w; job %s may still be running", err, job)
		}
		ended, _ := os.ReadDir(s.path(pointsDir)) // none before the first task
		s.progress(min(len(ended), s.Points()))
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	if _, err := slurm(context.WithoutCancel(ctx), "scancel", onCluster(cluster, id)...); err != nil {
		s.env.Log.Warn().Msgf("job %s may still be running: %v", job, err)
	}
	return context.Cause(ctx)
}

// slurm runs one of Slurm's programs, and fails with that program's error message.
func slurm(ctx context.Context, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	output, err := cmd.Output()
	if words := strings.Join(strings.Fields(stderr.String()), " "); err != nil && words != "" {
		return "", fmt.Errorf("%s failed: %s", program, words)
	} else if err != nil {
		return "", fmt.Errorf("%s failed: %w", program, err)
	}
	return strings.TrimSpace(string(output)), nil
}
