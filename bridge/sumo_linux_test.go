package bridge

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

func TestFoldersThatSUMOWouldMisread(t *testing.T) {
	checkSUMOOutputs(t, "a,b 12:30 %20 ${HOME} RUNTIME")
}

// sumoAlive counts a zombie as gone: a container may have nobody to reap it.
func sumoAlive(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !strings.Contains(string(stat), ") Z ")
}

func signalledTraffic(t *testing.T, signal syscall.Signal) (*SUMO, *Traffic) {
	s := startTestSUMO(t, SUMOOptions{Config: gridScenario(t, steadyFlow, "")})
	traffic := NewTraffic(s, 0)
	if err := errors.Join(traffic.Next(t.Context(), new(Frame)), s.process.Cmd.Process.Signal(signal)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil || sumoAlive(s.process.Cmd.Process.Pid) {
			t.Errorf("Close returned %v, or left SUMO running", err)
		}
	})
	return s, traffic
}

func TestKilledSUMO(t *testing.T) {
	_, traffic := signalledTraffic(t, syscall.SIGKILL)
	_, err := trafficFrames(t, traffic)
	wantErrorText(t, err, "SUMO stopped at", "signal: killed")
}

func TestFrozenSUMO(t *testing.T) {
	s, traffic := signalledTraffic(t, syscall.SIGSTOP)
	s.Client().Timeout = 200 * time.Millisecond
	_, err := trafficFrames(t, traffic)
	wantErrorText(t, err, "SUMO froze at", "no answer for 200ms")
}

func TestInterruptWhileSUMOIsFrozen(t *testing.T) {
	t.Parallel()
	_, traffic := signalledTraffic(t, syscall.SIGSTOP)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(100*time.Millisecond, cancel)
	var err error
	for err == nil {
		err = traffic.Next(ctx, new(Frame))
	}
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestSUMOThatNeverLoads(t *testing.T) {
	sumoBinary(t)
	net := t.TempDir() + "/silent.net.xml"
	if err := syscall.Mkfifo(net, 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := StartSUMO(t.Context(), SUMOOptions{Net: net, LoadTimeout: 300 * time.Millisecond})
	if !errors.Is(err, traci.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}

// The test runs itself as the parent, and stops SUMO first so that it cannot
// end of its own accord when its connection closes.
func TestSUMODiesWithItsParent(t *testing.T) {
	const variable = "CROSSTALK_TEST_PARENT_OF"
	if config := os.Getenv(variable); config != "" {
		s := startTestSUMO(t, SUMOOptions{Config: config, Dir: os.Getenv(variable + "_DIR")})
		fmt.Println(s.process.Cmd.Process.Pid)
		time.Sleep(time.Minute)
		return
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+gridScenario(t, "", ""), variable+"_DIR="+t.TempDir())
	out, err := parent.StdoutPipe()
	if err := errors.Join(err, parent.Start()); err != nil {
		t.Fatal(err)
	}
	var pid int
	if _, err := fmt.Fscan(bufio.NewReader(out), &pid); err != nil {
		t.Fatal(err)
	}
	if group, _ := syscall.Getpgid(pid); group != pid {
		t.Error("SUMO is in our process group, where the terminal's Ctrl-C reaches it")
	}
	if err := errors.Join(syscall.Kill(pid, syscall.SIGSTOP), parent.Process.Kill()); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait()
	for deadline := time.Now().Add(20 * time.Second); sumoAlive(pid); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			_ = syscall.Kill(pid, syscall.SIGKILL)
			t.Fatal("SUMO outlived its parent")
		}
	}
}
