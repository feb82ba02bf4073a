package compare

import (
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// observer finds touches and red lights without the comparison's own code. It
// goes by the vehicles' trails on the ground, and by the network's stop lines.
type observer struct {
	*scenarios.Platoons
	trails  [][]r2.Vec
	lights  [][]trafficLight // by vehicle
	touches map[[2]string]float64
	reds    map[string]int // by vehicle
}

// trafficLight is the end of a lane, for the traffic that goes on to one road.
type trafficLight struct {
	at, along r2.Vec
	red       func(time float64) bool
}

func newObserver(n *scenarios.Network, p *scenarios.Platoons) *observer {
	o := &observer{Platoons: p, touches: map[[2]string]float64{}, reds: map[string]int{}}
	for _, v := range p.Vehicles {
		var trail []r2.Vec
		for back := 2 * p.Params.Length; back > 0; back -= 0.25 {
			at := v.Path.At(v.Distance - back)
			trail = append(trail, r2.Vec{X: at.X, Y: at.Y})
		}
		var lights []trafficLight
		for _, c := range v.Path.Crossings {
			from, to := n.Lane(v.Path.Lanes[c.First-1].ID).Edge, n.Lane(v.Path.Lanes[c.Last+1].ID).Edge
			for _, lane := range from.Lanes {
				if k := slices.IndexFunc(lane.Out, func(c *scenarios.Connection) bool { return c.To.Edge == to && n.Programs[c.Signal] != nil }); k >= 0 {
					state, link, shape := n.SignalPlan(lane.Out[k].Signal), lane.Out[k].LinkIndex, lane.Shape[len(lane.Shape)-2:]
					lights = append(lights, trafficLight{shape[1], r2.Unit(r2.Sub(shape[1], shape[0])), func(time float64) bool { return state(p.Begin + time)[link] == 'r' }})
				}
			}
		}
		o.trails, o.lights = append(o.trails, trail), append(o.lights, lights)
	}
	return o
}

func (o *observer) add(f *bridge.Frame) {
	outlines := make([][4]r2.Vec, len(f.Vehicles))
	for k, v := range f.Vehicles {
		i, _ := o.Index(v.ID)
		at, before := r2.Vec{X: v.X, Y: v.Y}, o.trails[i][len(o.trails[i])-1]
		for _, l := range o.lights[i] {
			past := func(p r2.Vec) bool { return r2.Dot(r2.Sub(p, l.at), l.along) > 0.01 }
			if f.Time > 0 && !past(before) && past(at) && math.Abs(r2.Cross(r2.Sub(at, l.at), l.along)) < 1.5 && l.red(f.Time-0.1) && l.red(f.Time) {
				o.reds[v.ID]++
			}
		}
		if aside := r2.Sub(at, before); r2.Norm(aside) > 0.1*v.Speed+1 { // SUMO changes lanes in one step.
			for n, p := range o.trails[i] {
				o.trails[i][n] = r2.Add(p, aside)
			}
			o.trails[i] = o.trails[i][:len(o.trails[i])-1]
		}
		if at != before {
			o.trails[i] = append(o.trails[i], at)
		}
		outlines[k] = outlineOn(o.trails[i], o.Params.Length)
		for n, other := range f.Vehicles[:k] {
			pair := [2]string{other.ID, v.ID}
			if math.Abs(v.X-other.X)+math.Abs(v.Y-other.Y) < 4*o.Params.Length && !beyondASide(outlines[k], outlines[n]) && !beyondASide(outlines[n], outlines[k]) {
				o.touches[pair] = f.Time
			}
		}
	}
}

// outlineOn returns the corners of a car at the end of its trail, anticlockwise.
// It is 5 cm smaller on each side, since a trail cuts the corners of its path.
func outlineOn(trail []r2.Vec, length float64) [4]r2.Vec {
	front := trail[len(trail)-1]
	rear, left := front, length
	for i := len(trail) - 2; i >= 0 && left > 0; i-- {
		step := r2.Sub(trail[i], rear)
		rear, left = r2.Add(rear, r2.Scale(min(1, left/max(r2.Norm(step), 1e-12)), step)), left-r2.Norm(step)
	}
	along := r2.Unit(r2.Sub(front, rear))
	corner := func(back, aside float64) r2.Vec {
		return r2.Vec{X: front.X - back*along.X - aside*along.Y, Y: front.Y - back*along.Y + aside*along.X}
	}
	return [4]r2.Vec{corner(0.05, 0.85), corner(length-0.05, 0.85), corner(length-0.05, -0.85), corner(0.05, -0.85)}
}

// beyondASide tells whether the outline b lies wholly beyond a side of a.
func beyondASide(a, b [4]r2.Vec) bool {
	for i, p := range a {
		if !slices.ContainsFunc(b[:], func(q r2.Vec) bool { return r2.Cross(r2.Sub(a[(i+1)%4], p), r2.Sub(q, p)) >= 0 }) {
			return true
		}
	}
	return false
}

// drive moves the platoons until the duration is over or all have left. The
// comparison must report every touch and red light that an observer sees.
func drive(t *testing.T, n *scenarios.Network, p *scenarios.Platoons, who bridge.Mobility, duration float64) (found Driving, left int) {
	t.Helper()
	source, err := bridge.StartPlatoons(t.Context(), p, bridge.PlatoonOptions{Mobility: who, Step: 0.1, Duration: duration})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	lightLag := map[bridge.Mobility]float64{bridge.MobilityPaper: 0.1}[who]
	seen, d := newObserver(n, p), newDriving(p, 0.1, lightLag)
	var f bridge.Frame
	var rows frame
	for left = 1; left > 0; left = len(f.Vehicles) {
		if err := source.Next(t.Context(), &f); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		rows = rows[:0]
		for _, v := range f.Vehicles {
			rows = append(rows, runfolder.Metric{Time: f.Time, Vehicle: v.ID, X: v.X, Y: v.Y, Speed: v.Speed})
		}
		d.add(f.Time, rows)
		seen.add(&f)
		if who == bridge.MobilitySUMO && f.Time <= 2 && d.recent.Braking > CarBraking-0.01 {
			t.Errorf("SUMO brakes as in an emergency at %g s: %+v", f.Time, d.summary().Braking)
		}
	}
	found = d.summary()
	for pair, time := range seen.touches {
		if !slices.ContainsFunc(found.Meetings, func(m Meeting) bool { return m.Vehicles == pair }) {
			t.Errorf("under %s, %v touch at %g s, which is not reported", who, pair, time)
		}
	}
	for _, red := range found.RedLights {
		seen.reds[red.Vehicle]--
	}
	for id, missed := range seen.reds {
		if missed > 0 {
			t.Errorf("under %s, %s passes a red light that is not reported", who, id)
		}
	}
	return found, left
}

// sumoTool finds a program of SUMO. Without it the test is skipped, or fails in CI.
func sumoTool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("needs SUMO:", err)
	}
	return path
}

// checkEveryJunction returns the hardest braking of SUMO's cars, in m/s².
func checkEveryJunction(t *testing.T, path string, sumoSeconds float64) (braking Number) {
	sumoTool(t, "sumo")
	sc, err := scenarios.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	n, err := sc.Network()
	if err != nil {
		t.Fatal(err)
	}
	for _, j := range n.SignalledJunctions() {
		t.Run(j.ID, func(t *testing.T) {
			p, err := scenarios.JunctionPlatoons(sc, j.ID, mobility.Defaults(), 1)
			if err != nil {
				t.Fatal(err)
			}
			own, left := drive(t, n, p, bridge.MobilityPaper, 1800)
			leaders := slices.DeleteFunc(slices.Clone(own.OnRed), func(id string) bool { return !strings.HasSuffix(id, ".1") })
			if left > 0 || len(own.Meetings) > 0 || len(leaders) > 0 {
				t.Errorf("under the paper's rules %d vehicles are stuck, %v touch, and the leaders %v pass on red", left, own.Meetings, leaders)
			}
			theirs, _ := drive(t, n, p, bridge.MobilitySUMO, sumoSeconds)
			t.Logf("%d vehicles; %d red lights under paper; %d red lights and %d touches under sumo", len(p.Vehicles), len(own.RedLights), len(theirs.RedLights), len(theirs.Meetings))
			braking = max(braking, theirs.Braking.Value)
		})
	}
	return braking
}

const smallMaps = "../../../sumo-scenarios/testdata/"

// A queue reaches back into the junction through which the opposite traffic leaves.
func TestNobodyDrivesThroughAStandingPlatoon(t *testing.T) {
	checkEveryJunction(t, smallMaps+"drive-through.net.xml", 40)
}

func TestCarsStartSlowlyBeforeAGiveWayLine(t *testing.T) {
	if braking := checkEveryJunction(t, smallMaps+"start.net.xml", 2); !(float64(braking) < mobility.Defaults().Decel+0.1) {
		t.Errorf("SUMO brakes at %g m/s²", braking)
	}
}

func TestEveryJunctionOfAGridWithShortBlocks(t *testing.T) {
	net := filepath.Join(t.TempDir(), "grid.net.xml")
	args := strings.Fields("--grid --grid.number 3 --grid.length 22 --grid.attach-length 250 --tls.guess --tls.guess.threshold 0 -o")
	if out, err := exec.CommandContext(t.Context(), sumoTool(t, "netgenerate"), append(args, net)...).CombinedOutput(); err != nil {
		t.Fatalf("netgenerate: %v: %s", err, out)
	}
	checkEveryJunction(t, net, 30)
}

func sharedMap(t *testing.T, name string) string {
	t.Helper()
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with the maps of Bologna and Bad Hersfeld")
	}
	return filepath.Join(shared, "maps", name)
}

func TestEveryJunctionOfBologna(t *testing.T) {
	checkEveryJunction(t, sharedMap(t, "bologna/run.sumocfg"), 120)
}

func TestEveryJunctionOfBadHersfeld(t *testing.T) {
	for _, side := range []string{"right", "left"} {
		t.Run(side, func(t *testing.T) {
			result, err := scenarios.Import(t.Context(), scenarios.ImportOptions{
				OSMFile: sharedMap(t, "bad-hersfeld.osm.xml.gz"), Place: geo.Point{Lat: 50.87055, Lon: 9.70506}, Radius: 5000,
				Lefthand: side == "left", Out: t.TempDir(),
			})
			if err != nil {
				t.Fatal(err)
			}
			checkEveryJunction(t, result.Config, 120)
		})
	}
}
