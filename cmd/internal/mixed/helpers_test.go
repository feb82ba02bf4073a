package mixed

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/paper"
)

const (
	queueConfig = "../../../docs/examples/queue/queue.sumocfg"
	beaconClass = 1 // 10 Hz in the paper's parameters
)

func findSUMO(t *testing.T) string {
	t.Helper()
	path, err := bridge.FindSUMO("", false)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return path
}

// trial is one run through bridge.Run.
type trial struct {
	Options
	config string
	args   []string
	step   float64      // 0 is 0.1 s
	reach  float64      // of the radio; 0 is 300 m
	model  bridge.Radio // nil is the paper's
	// each, if set, sees every frame with its controlled cars.
	each func(step *bridge.Step, cars []runfolder.FollowerRow)
}

func newTrial(config string, law control.Law, share, duration float64) *trial {
	p := control.Defaults(law)
	p.Timeout, p.Seed = 0.5, 1
	return &trial{config: config, Options: Options{
		Control: p, Share: share, Vehicles: []string{"passenger"}, MaxPlatoon: 8, Class: beaconClass, Duration: duration,
		Unannounced: func(string) bool { return false },
	}}
}

func (r *trial) startSUMO(t *testing.T) *bridge.SUMO {
	t.Helper()
	findSUMO(t)
	sumo, err := bridge.StartSUMO(t.Context(), bridge.SUMOOptions{Config: r.config, Step: cmp.Or(r.step, 0.1), Args: r.args})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { sumo.Close() })
	return sumo
}

// watched shows a trial each step while the source still stands at it.
type watched struct {
	*Source
	each func(*bridge.Step, []runfolder.FollowerRow)
}

func (w watched) Listen(s *bridge.Step) error {
	if w.each != nil {
		w.each(s, slices.Collect(w.Cars()))
	}
	return w.Source.Listen(s)
}

func (r *trial) run(t *testing.T) *runfolder.Safety {
	t.Helper()
	sumo := r.startSUMO(t)
	source, err := Start(t.Context(), sumo, r.Options)
	if err == nil && r.model == nil {
		r.model, err = paper.New(edca.Paper())
	}
	if err != nil {
		t.Fatal(err)
	}
	o := bridge.Options{Step: sumo.Step(), Hearing: hearing.Disk{Range: cmp.Or(r.reach, 300)}, LinksOnly: true, Seed: 1}
	if r.Control.Ideal { // The radio plays no part then.
		o.Equipped = func(string) bool { return false }
	}
	if err := cmp.Or(bridge.Run(t.Context(), watched{source, r.each}, r.model, o), source.Close()); err != nil {
		t.Fatal(err)
	}
	return source.Results()
}

// scenario writes a .sumocfg of a network and the contents of a route file.
func scenario(t *testing.T, net, routes string) string {
	t.Helper()
	dir := t.TempDir()
	net, err := filepath.Abs(net)
	config := fmt.Sprintf(`<configuration><net-file value=%q/><route-files value="a.rou.xml"/></configuration>`, filepath.ToSlash(net))
	err = cmp.Or(err, os.WriteFile(filepath.Join(dir, "a.rou.xml"), []byte("<routes>"+routes+"</routes>"), 0o666),
		os.WriteFile(filepath.Join(dir, "a.sumocfg"), []byte(config), 0o666))
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "a.sumocfg")
}

// onQueueRoad is a scenario on the one lane of the queue, whose light is red until 27 s.
func onQueueRoad(t *testing.T, routes string) string {
	return scenario(t, filepath.Join(filepath.Dir(queueConfig), "queue.net.xml"), `<route id="r" edges="in out"/>`+routes)
}

// grid is four junctions with lights of a type, and with cars and lorries that
// change lanes, turn and cross each other's way.
func grid(t *testing.T, lights string) string {
	t.Helper()
	net := filepath.Join(t.TempDir(), "grid.net.xml")
	args := "--grid --grid.number 2 --grid.length 100 --grid.attach-length 100 -L 2 --no-turnarounds --xml-validation never " +
		"--tls.set A0,A1,B0,B1 --tls.default-type " + lights
	if out, err := exec.Command(filepath.Join(filepath.Dir(findSUMO(t)), "netgenerate"), append(strings.Fields(args), "-o", net)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	routes := `<vType id="car"/><vType id="lorry" vClass="truck"/>`
	for k, ends := range [][2]string{
		{"left0A0", "B0right0"}, {"left0A0", "B1top1"}, {"right0B0", "A0bottom0"}, {"top0A1", "B0bottom1"}, {"bottom1B0", "A1left1"}, {"right1B1", "A0left0"},
	} {
		routes += fmt.Sprintf(`<flow id="c%d" type="car" from=%q to=%q end="60" period="5" departLane="random"/>`, k, ends[0], ends[1])
		routes += fmt.Sprintf(`<flow id="l%d" type="lorry" from=%q to=%q end="60" period="35" departLane="random"/>`, k, ends[0], ends[1])
	}
	return scenario(t, net, routes)
}
