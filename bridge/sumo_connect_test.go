package bridge

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/sumoproc"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// userScript starts a SUMO for two clients and drives it as the first, for the
// given steps of 1 s; act may add commands before each. It returns the address,
// and a function that waits for the script and SUMO.
func userScript(t *testing.T, config string, steps int, act func(sumo *exec.Cmd, step int, b *traci.Batch)) (string, func() error) {
	port, release, err := sumoproc.ReservePort()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(release)
	address := fmt.Sprint("127.0.0.1:", port)
	sumo := exec.CommandContext(t.Context(), sumoBinary(t), "-c", config, "-X", "never", "--num-clients", "2", "--remote-port", fmt.Sprint(port))
	if err := sumo.Start(); err != nil {
		t.Fatal(err)
	}
	script := func(ctx context.Context) error {
		conn, err := sumoproc.Dial(ctx, address, 5*time.Millisecond)
		if err != nil {
			return err
		}
		c, err := traci.NewClient(ctx, conn)
		if err != nil {
			return err
		}
		err = c.SetOrder(ctx, 1)
		for step := 0; step < steps && err == nil; step++ {
			var b traci.Batch
			act(sumo, step, &b)
			b.Step(nil)
			err = c.Do(ctx, &b)
		}
		return errors.Join(err, c.Close(ctx))
	}
	done := make(chan error, 1)
	go func() { done <- errors.Join(script(t.Context()), sumo.Wait()) }()
	return address, func() error { return <-done }
}

func joinTraffic(t *testing.T, address string, duration float64) *Traffic {
	s, err := ConnectSUMO(t.Context(), address, ConnectOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if s.Step() != 1 {
		t.Errorf("the step is %g s", s.Step())
	}
	return NewTraffic(s, duration)
}

func TestJoinedRunSeesTheScriptsVehicleAndLeavesQuietly(t *testing.T) {
	address, wait := userScript(t, gridScenario(t, "", ""), 50, func(_ *exec.Cmd, step int, b *traci.Batch) {
		if step == 3 {
			traci.Vehicle.Add.QueueSet(b, "mine", traci.Departure{Route: "r"})
			traci.Vehicle.Speed.QueueSet(b, "mine", 2)
		}
	})
	frames, err := trafficFrames(t, joinTraffic(t, address, 10))
	if err := errors.Join(err, wait()); err != nil {
		t.Fatal(err)
	}
	if len(frames) != 11 || len(frames[2].Vehicles) != 0 || len(frames[3].Vehicles) != 1 || frames[10].Vehicles[0].Speed != 2 {
		t.Errorf("frames: %v", frames)
	}
}

func TestJoinedRunWaitsForVehiclesAndOutlastsTheScript(t *testing.T) {
	address, wait := userScript(t, gridScenario(t, "", ""), 101, func(_ *exec.Cmd, step int, b *traci.Batch) {
		if step == 20 || step == 100 {
			traci.Vehicle.Add.QueueSet(b, fmt.Sprint(step), traci.Departure{Route: "r"})
		}
	})
	frames, err := trafficFrames(t, joinTraffic(t, address, 0))
	if err := errors.Join(err, wait()); err != nil {
		t.Fatal(err)
	}
	for i, f := range frames {
		if f.Time != float64(i) {
			t.Fatalf("frame %d is labelled %g", i, f.Time)
		}
	}
	if n := len(frames); n < 110 || len(frames[99].Vehicles) != 0 || len(frames[n-2].Vehicles) != 1 || len(frames[n-1].Vehicles) != 0 {
		t.Errorf("frames: %v", frames)
	}
}

func TestJoinedRunEndsAsPlainSUMOWhileATaxiWaits(t *testing.T) {
	config := gridScenario(t, `<vType id="taxi" vClass="taxi"><param key="has.taxi.device" value="true"/></vType>
		<vehicle id="t" type="taxi" route="r" depart="0"/><person id="p" depart="5"><ride from="A0A1" to="A1B1" lines="taxi"/></person>`, "")
	own, ownErr := trafficFrames(t, NewTraffic(startTestSUMO(t, SUMOOptions{Config: config}), 0))
	address, wait := userScript(t, config, 10, func(*exec.Cmd, int, *traci.Batch) {})
	joined, err := trafficFrames(t, joinTraffic(t, address, 0))
	if err := errors.Join(ownErr, err, wait()); err != nil {
		t.Fatal(err)
	}
	if wantSameAsFCD(t, joined, own) < 60 {
		t.Error("it ended before the taxi was dispatched")
	}
}

func TestJoinedSUMOEndingFailsOnlyARunWithAKnownEnd(t *testing.T) {
	for duration, fails := range map[float64]bool{0: false, 60: true} {
		address, wait := userScript(t, gridScenario(t, steadyFlow, ""), 20, func(sumo *exec.Cmd, step int, _ *traci.Batch) {
			if step == 10 {
				_ = sumo.Process.Kill()
			}
		})
		frames, err := trafficFrames(t, joinTraffic(t, address, duration))
		_ = wait()
		if (err != nil) != fails || len(frames) < 8 || len(frames) > 9 { // a reset may swallow the last answer
			t.Errorf("duration %g: %d frames, %v", duration, len(frames), err)
		}
	}
}

func TestInterruptLeavesTheScriptRunning(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	address, wait := userScript(t, gridScenario(t, steadyFlow, ""), 20, func(_ *exec.Cmd, step int, _ *traci.Batch) {
		if step == 5 {
			interrupt()
			time.Sleep(200 * time.Millisecond)
		}
	})
	traffic := joinTraffic(t, address, 0)
	var err error
	for err == nil {
		err = traffic.Next(ctx, new(Frame))
	}
	if rest := errors.Join(traffic.Close(), wait()); !errors.Is(err, context.Canceled) || rest != nil {
		t.Errorf("the run ended with %v, the script with %v", err, rest)
	}
}

func TestConnectWithoutSUMO(t *testing.T) {
	port, release, err := sumoproc.ReservePort()
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	_, err = ConnectSUMO(t.Context(), fmt.Sprint("127.0.0.1:", port), ConnectOptions{Wait: 100 * time.Millisecond})
	wantErrorText(t, err, "no SUMO listens at", "--num-clients 2")
	_, err = ConnectSUMO(t.Context(), "8813", ConnectOptions{})
	wantErrorText(t, err, "missing port")
}
