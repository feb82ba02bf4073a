//go:build linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func init() { programs["take-port"] = takePort }

// takePort runs its arguments while it holds the port that they name.
func takePort() {
	port := os.Args[slices.Index(os.Args, "--remote-port")+1]
	listener, err := net.Listen("tcp", "127.0.0.1:"+port)
	if err != nil {
		os.Exit(9)
	}
	sumo := exec.Command(os.Args[1], os.Args[2:]...)
	sumo.Stdout, sumo.Stderr = os.Stdout, os.Stderr
	status := exitStatus(sumo.Run())
	listener.Close()
	os.Exit(status)
}

// watchedSUMO returns a folder whose ./sumo runs the shell lines, writes its
// process id to sumo.pid and becomes the real SUMO.
func watchedSUMO(t *testing.T, lines string) string {
	t.Helper()
	needSUMO(t)
	dir := t.TempDir()
	sumo, _ := bridge.FindSUMO("", false)
	// The shell writes the script: a file that this process holds open while
	// another test forks cannot be executed.
	script := fmt.Sprintf("#!/bin/sh\nsumo='%s'\ncd '%s'\n%s\necho $$ >sumo.pid\nexec \"$sumo\" \"$@\"\n", sumo, dir, lines)
	start(t, dir, "sh", "-c", `printf %s "$0" >sumo && chmod +x sumo`, script).ends(t, 0, "")
	return dir
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func sumoPID(t *testing.T, dir string) int {
	t.Helper()
	text, _ := os.ReadFile(filepath.Join(dir, "sumo.pid"))
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil {
		t.Fatal(err)
	}
	return pid
}

// leftIncomplete checks what every fault must leave: no SUMO, and a folder that
// says it is incomplete, has whole steps' rows and gets a report.
func leftIncomplete(t *testing.T, dir, folder string, minRows int) {
	t.Helper()
	status := fmt.Sprintf("/proc/%d/stat", sumoPID(t, dir))
	eventually(t, "SUMO has ended", func() bool {
		text, err := os.ReadFile(status)
		return err != nil || strings.Contains(string(text), ") Z ")
	})
	run, err := runfolder.Open(filepath.Join(dir, folder))
	if err != nil {
		t.Fatal(err)
	}
	rows := 0
	if err := run.Metrics(func(*runfolder.Metric) error { rows++; return nil }); err != nil || rows < minRows || run.Summary.Complete {
		t.Fatalf("%d rows, complete %t, %v; want %d or more and incomplete", rows, run.Summary.Complete, err, minRows)
	}
	start(t, dir, "crosstalk", "report", folder).ends(t, 0, "")
}

var endless = []string{"run", "--duration", "100000", "--set", "sumo.binary=./sumo", "--set", "intersection.green_s=1000", "--out", "out"}

func TestFaultsInMidRun(t *testing.T) {
	for _, c := range []struct {
		name, format string
		toSUMO       bool
		signal       syscall.Signal
		status       int
		says         string
	}{
		{"Ctrl-C", "csv", false, syscall.SIGINT, 1, "crosstalk: interrupted"},
		{"SIGTERM", "csv", false, syscall.SIGTERM, 1, "crosstalk: interrupted"},
		{"SIGKILL", "csv", false, syscall.SIGKILL, -1, ""},
		{"SIGKILL with gzip", "csv.gz", false, syscall.SIGKILL, -1, ""},
		{"SIGKILL with Parquet", "parquet", false, syscall.SIGKILL, -1, ""},
		{"SUMO killed", "csv", true, syscall.SIGKILL, 1, "crosstalk: SUMO stopped at"},
		{"SUMO frozen", "csv", true, syscall.SIGSTOP, 1, "sumo.timeout_s"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			dir := watchedSUMO(t, "")
			run := start(t, dir, "crosstalk", append(endless, "--format", c.format, "--set", "sumo.timeout_s=5")...)
			// The timeline grows on after the first batch of any format is whole.
			eventually(t, "there are rows", func() bool {
				info, err := os.Stat(filepath.Join(dir, "out", "timeline.csv"))
				return err == nil && info.Size() > map[string]int64{"csv": 1000, "csv.gz": 1000, "parquet": 160_000}[c.format]
			})
			pid := run.Process.Pid
			if c.toSUMO {
				pid = sumoPID(t, dir)
			}
			if err := syscall.Kill(pid, c.signal); err != nil {
				t.Fatal(err)
			}
			run.ends(t, c.status, c.says)
			leftIncomplete(t, dir, "out", 72)
		})
	}
}

func TestFullDisk(t *testing.T) {
	t.Parallel()
	dir := watchedSUMO(t, "")
	// A limit on file size fails a write half way, as a full disk does, and needs no root.
	start(t, dir, "sh", append([]string{"-c", `ulimit -f 4000 && exec crosstalk "$@"`, "sh"}, endless...)...).ends(t, 1, ".csv: file too large")
	leftIncomplete(t, dir, "out", 72)
}

func TestSUMOsErrorIsQuotedAndTheEarlierResultKept(t *testing.T) {
	t.Parallel()
	dir := watchedSUMO(t, "")
	run := func(routes string, args ...string) *process {
		put(t, dir, "r.rou.xml", `<routes><vehicle id="car" depart="0"><route edges="1si 2o"/></vehicle>`+routes+`</routes>`)
		put(t, dir, "s.sumocfg", `<configuration><net-file value="`+gameFolder()+`/cross/cross.net.xml"/><route-files value="r.rou.xml"/></configuration>`)
		return start(t, dir, "crosstalk", append([]string{"run", "s.sumocfg", "--duration", "9", "--no-report", "--set", "sumo.binary=./sumo"}, args...)...)
	}
	run(`<vehicle id="ghost" depart="0" type="none"/>`, "--out", "load").ends(t, 1, "'none'")
	leftIncomplete(t, dir, "load", 0)

	run("", "--out", "out").ends(t, 0, "")
	earlier, _ := os.ReadFile(filepath.Join(dir, "out", "metrics.csv"))
	run(`<vehicle id="bus7" depart="4"><route edges="2o 1si"/></vehicle>`, "--out", "out", "--force").ends(t, 1, "Vehicle 'bus7' has no valid route")
	leftIncomplete(t, dir, "out/incomplete", 39)
	if now, err := os.ReadFile(filepath.Join(dir, "out", "metrics.csv")); err != nil || !slices.Equal(now, earlier) {
		t.Errorf("the failed run changed the earlier result: %v", err)
	}
}

func TestPortTaken(t *testing.T) {
	t.Parallel()
	args := []string{"run", "--duration", "1", "--no-report", "--set", "sumo.binary=./sumo"}
	once := watchedSUMO(t, `[ -e taken ] || { touch taken; exec take-port "$sumo" "$@"; }`)
	start(t, once, "crosstalk", args...).ends(t, 0, "")
	always := watchedSUMO(t, `echo $$ >sumo.pid; exec take-port "$sumo" "$@"`)
	start(t, always, "crosstalk", args...).ends(t, 1, "already in use")
	leftIncomplete(t, always, "out", 0)
}

func TestSUMOMissing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	crosstalk, _ := exec.LookPath("crosstalk")
	without := func(args ...string) *process {
		return start(t, dir, "env", append([]string{"PATH=" + dir, "SUMO_HOME=", crosstalk}, args...)...)
	}
	without("run", "--mobility", "replay").ends(t, 1, "apt-get install sumo")
	if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
		t.Error("a run that could not start left a folder")
	}
	without("run", "--duration", "1", "--no-report").ends(t, 0, "running with --mobility paper in place of replay")
	doctor := without("doctor")
	doctor.ends(t, 0, "")
	if !strings.Contains(doctor.stdout.String(), "apt-get install sumo") {
		t.Errorf("doctor names no remedy:\n%s", &doctor.stdout)
	}
}

func TestBadTracesUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	const header, step = "time,id,x,y\n0,a,1000,0\n", `<fcd-export>` + "\n" + `<timestep time="0">` + "\n"
	for name, c := range map[string]struct{ text, place string }{
		"nan.csv":    {header + "1,a,NaN,0\n", ":3:"},
		"inf.csv":    {header + "1,a,1000,-inf\n", ":3:"},
		"twice.csv":  {header + "0,a,1010,0\n", ":3:"},
		"column.csv": {"time,id,x\n0,a,1000\n", ":1:"},
		"late.csv":   {header + "1e15,a,1000,0\n", ":3:"},
		"cut.xml":    {step + `<vehicle id="a" x="1`, ":3:"},
		"deep.xml":   {step + strings.Repeat("<a>", 2_000_000), ":3:"},
	} {
		dir := t.TempDir()
		put(t, dir, name, c.text)
		start(t, dir, "sh", "-c", `ulimit -v 2000000 && exec crosstalk run "$0"`, name).ends(t, 2, "crosstalk: "+name+c.place)
		if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
			t.Errorf("%s left a folder", name)
		}
	}
}

func TestInterruptWhileAPipeIsSilent(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pipe := filepath.Join(dir, "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	p := start(t, dir, "crosstalk", "run", "pipe")
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once crosstalk has opened its end
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	for range 20 { // a burst counts once
		_ = p.Process.Signal(syscall.SIGTERM) // it may have ended
		time.Sleep(20 * time.Microsecond)
	}
	p.ends(t, 1, "interrupted")
}

func TestCrowdUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	text := []byte("time,id,x,y\n")
	for k := range 200_000 {
		text = fmt.Appendf(text, "0,v%d,%d,%d\n", k, k%500*90, k/500*90)
	}
	put(t, dir, "crowd.csv", string(text))
	// Where the test is linked with the C library, each thread takes addresses too.
	const capped = `ulimit -v 2000000 && MALLOC_ARENA_MAX=1 GOMAXPROCS=2 exec crosstalk run crowd.csv --no-report --duration 0.1 --model "$0"`
	start(t, dir, "sh", "-c", capped, "paper").ends(t, 0, "")
	start(t, dir, "sh", "-c", capped, "packet").ends(t, 1, "use fewer vehicles")

	text = text[:len("time,id,x,y\n")]
	for k := range 5000 { // few, but all linked
		text = fmt.Appendf(text, "0,v%d,%d,%d\n", k, k%70, k/70)
	}
	put(t, dir, "crowd.csv", string(text))
	start(t, dir, "sh", "-c", capped, "packet").ends(t, 1, "use fewer vehicles")
	start(t, dir, "sh", "-c", capped+" --channel highway", "refined").ends(t, 1, "links on the channel")
}
