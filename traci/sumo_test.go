package traci_test

import (
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// The test scenario: two 2-lane roads of 200 m that meet at the light C, with a
// turn to the north. Two cars start on the first, 40 m apart.
var scenario = map[string]string{
	"n.nod.xml": `<nodes><node id="W" x="0" y="0"/><node id="C" x="200" y="0" type="traffic_light"/>
		<node id="E" x="400" y="0"/><node id="N" x="200" y="100"/></nodes>`,
	"n.edg.xml": `<edges><edge id="in" from="W" to="C" numLanes="2" speed="20" name="High Street"/>
		<edge id="out" from="C" to="E" numLanes="2" speed="20"/><edge id="up" from="C" to="N" speed="20"/></edges>`,
	"r.rou.xml": `<routes><vType id="car" sigma="0" speedDev="0" lcKeepRight="0" lcSpeedGain="0"/><route id="r" edges="in out"/>
		<vehicle id="lead" type="car" route="r" depart="0" departPos="50" departSpeed="10"/>
		<vehicle id="né" type="car" route="r" depart="0" departPos="10" departSpeed="10"/></routes>`,
}

func tool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(filepath.Join(os.Getenv("SUMO_HOME"), "bin", name))
	if err != nil {
		path, err = exec.LookPath(name)
	}
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return path
}

// listen starts a real SUMO and returns its address. The test fails if SUMO does
// not end in good order.
func listen(t *testing.T, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range scenario {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	convert := exec.Command(tool(t, "netconvert"), "-X", "never", "-n", "n.nod.xml", "-e", "n.edg.xml", "-o", "n.net.xml")
	convert.Dir = dir
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	l, err := net.Listen("tcp4", "127.0.0.1:0")
	must(t, err)
	must(t, l.Close())
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	sumo := exec.CommandContext(ctx, tool(t, "sumo"), append(args, "-X", "never", "-n", "n.net.xml", "-r", "r.rou.xml",
		"--step-length", "0.5", "--end", "90", "--remote-port", strconv.Itoa(l.Addr().(*net.TCPAddr).Port))...)
	sumo.Dir = dir
	done := make(chan struct{})
	go func() {
		defer close(done)
		if out, err := sumo.CombinedOutput(); err != nil {
			t.Errorf("SUMO: %v\n%s", err, out)
		}
	}()
	t.Cleanup(func() { <-done; cancel() })
	return l.Addr().String()
}

func dial(ctx context.Context, address string) (c *traci.Client, err error) {
	for range 2000 {
		if c, err = traci.Dial(ctx, address); err == nil {
			c.Timeout = 20 * time.Second
			return c, nil
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil, err
}

// start returns a client of the test scenario, in which the cars have departed.
func start(t *testing.T) sim {
	t.Helper()
	c, err := dial(t.Context(), listen(t))
	must(t, err)
	t.Cleanup(func() { must(t, c.Close(context.Background())) })
	s := sim{t, c}
	s.steps(1)
	return s
}

type sim struct {
	*testing.T
	c *traci.Client
}

func (s sim) steps(n int) {
	s.Helper()
	for range n {
		must(s.T, s.c.Step(s.Context(), nil))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
