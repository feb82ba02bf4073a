package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// timing is the cost of one run. Memory is the process's own peak, without its
// children, and is 0 on systems without /proc.
type timing struct {
	seconds, megabytes float64
	// Processor time in s, with the children and without. The second needs /proc too.
	processor, ownProcessor float64
	rounds                  []float64 // the seconds of each run, for a median of several
}

type job func() (timing, error)

// measure runs the jobs in turn, several times, so that a change in the machine's
// speed affects them all equally. It returns each job's median.
func (b *bench) measure(jobs ...job) ([]timing, error) {
	all := make([][]timing, len(jobs))
	for range max(b.repeats, 1) {
		for j, do := range jobs {
			t, err := do()
			if err != nil {
				return nil, err
			}
			all[j] = append(all[j], t)
		}
	}
	medians := make([]timing, len(jobs))
	for j, runs := range all {
		var rounds []float64
		for _, t := range runs {
			rounds = append(rounds, t.seconds)
		}
		slices.SortFunc(runs, func(a, b timing) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[j] = runs[len(runs)/2]
		medians[j].rounds = rounds
	}
	return medians, nil
}

// over divides t by u in each round, where the two ran at about the same speed of the
// machine. It gives the median ratio, and in brackets the middle half of the ratios.
func (t timing) over(u timing) string {
	var ratios []float64
	for round, seconds := range t.rounds {
		ratios = append(ratios, seconds/u.rounds[round])
	}
	slices.Sort(ratios)
	n := len(ratios)
	return fmt.Sprintf("%.2f (%.2f to %.2f)", ratios[n/2], ratios[n/4], ratios[n-1-n/4])
}

// program returns a job that runs a program in the scratch folder.
func (b *bench) program(name string, args ...string) job {
	return func() (t timing, err error) {
		var output bytes.Buffer
		cmd := exec.Command(name, args...)
		cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &output, &output
		cmd.Env = append(os.Environ(), "SUMO_HOME="+b.sumoHome, "PYTHONPATH="+filepath.Join(b.sumoHome, "tools"))
		began, ended := time.Now(), make(chan error)
		if err := cmd.Start(); err != nil {
			return t, err
		}
		go func() { ended <- cmd.Wait() }()
		for poll := time.Tick(50 * time.Millisecond); ; {
			select {
			case <-poll:
				t.megabytes = max(t.megabytes, peakMegabytes(cmd.Process.Pid))
				t.ownProcessor = max(t.ownProcessor, processorSoFar(cmd.Process.Pid))
			case err := <-ended:
				t.seconds = time.Since(began).Seconds()
				t.processor = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
				if err != nil {
					return t, fmt.Errorf("%s %q: %w\n%s", name, args, err, &output)
				}
				return t, nil
			}
		}
	}
}

func peakMegabytes(pid int) (megabytes float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if _, rest, ok := bytes.Cut(status, []byte("VmHWM:")); ok {
		_, _ = fmt.Sscan(string(rest), &megabytes)
	}
	return megabytes * 1024 / 1e6
}

// processorSoFar adds utime and stime, which are the 12th and 13th field after the name, in hundredths of a second.
func processorSoFar(pid int) float64 {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	var user, system float64
	if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); len(fields) > 12 {
		_, _ = fmt.Sscan(fields[11]+" "+fields[12], &user, &system)
	}
	return (user + system) / 100
}

// command returns a job that runs crosstalk into an empty folder named out.
func (b *bench) command(out string, args ...string) job {
	return func() (timing, error) {
		if err := os.RemoveAll(filepath.Join(b.dir, out)); err != nil {
			return timing{}, err
		}
		return b.program(b.crosstalk, append(args, "--out", out)...)()
	}
}

func (b *bench) vehicleSteps(out string) (float64, error) {
	run, err := runfolder.Open(filepath.Join(b.dir, out))
	if err != nil {
		return 0, err
	}
	return float64(run.Summary.VehicleSteps), nil
}

// medianOf repeats a job that is too short for one run of it to mean much.
func medianOf(repeats int, do job) job {
	return func() (timing, error) {
		times, err := (&bench{repeats: repeats}).measure(do)
		if err != nil {
			return timing{}, err
		}
		return times[0], nil
	}
}
