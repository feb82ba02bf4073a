package platoon

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// pocketNet is a signal J. From the west, a 5 m edge has a bus lane, a shared
// lane and a turn pocket that nothing leads into; the 400 m before it have one
// lane, which SUMO counts as 100 m. From the south come only 100 m.
const pocketNet = `<net>
<location netOffset="0,0" convBoundary="0,0,1,1" origBoundary="0,0,1,1" projParameter="!"/>
<edge id="far" from="A" to="B"><lane id="far_0" index="0" speed="8" length="100" shape="-420,-4 -20,-4"/></edge>
<edge id="near" from="B" to="J">
  <lane id="near_0" index="0" speed="14" length="5" allow="bus" shape="-15,-7 -10,-7"/>
  <lane id="near_1" index="1" speed="14" length="5" shape="-15,-4 -10,-4"/>
  <lane id="near_2" index="2" speed="14" length="5" shape="-15,-1 -10,-1"/>
</edge>
<edge id="up" from="S" to="J"><lane id="up_0" index="0" speed="14" length="100" shape="2,-110 2,-10"/></edge>
<edge id="east" from="J" to="E"><lane id="east_0" index="0" speed="14" length="90" shape="10,-4 100,-4"/></edge>
<edge id="north" from="J" to="N"><lane id="north_0" index="0" speed="14" length="90" shape="2,10 2,100"/></edge>
<edge id="south" from="J" to="S"><lane id="south_0" index="0" speed="14" length="100" shape="-2,-10 -2,-110"/></edge>
<tlLogic id="T" type="actuated" programID="0" offset="5">
  <phase duration="20" minDur="5" maxDur="50" state="GGGgr"/><phase duration="3" state="yyyyr"/><phase duration="700" state="rrrrr"/>
</tlLogic>
<junction id="J" type="traffic_light" x="0" y="0" incLanes="near_0 near_1 near_2 up_0" intLanes="" shape="-10,-10 10,-10 10,10 -10,10">
  <request index="0" response="00000" foes="10000"/><request index="1" response="00000" foes="00000"/>
  <request index="2" response="00000" foes="10000"/><request index="3" response="10000" foes="10000"/>
  <request index="4" response="00101" foes="01101"/>
</junction>
<junction id="A" type="dead_end" x="-420" y="0" incLanes="" intLanes=""/>
<junction id="B" type="unregulated" x="-17" y="0" incLanes="far_0" intLanes=""/>
<junction id="E" type="dead_end" x="100" y="0" incLanes="east_0" intLanes=""/>
<junction id="N" type="dead_end" x="0" y="100" incLanes="north_0" intLanes=""/>
<junction id="S" type="dead_end" x="0" y="-110" incLanes="south_0" intLanes=""/>
<connection from="far" to="near" fromLane="0" toLane="1" dir="s" state="M"/>
<connection from="near" to="east" fromLane="0" toLane="0" tl="T" linkIndex="0" dir="s" state="O"/>
<connection from="near" to="south" fromLane="1" toLane="0" tl="T" linkIndex="1" dir="r" state="O"/>
<connection from="near" to="east" fromLane="1" toLane="0" tl="T" linkIndex="2" dir="s" state="O"/>
<connection from="near" to="north" fromLane="2" toLane="0" tl="T" linkIndex="3" dir="l" state="o"/>
<connection from="up" to="north" fromLane="0" toLane="0" tl="T" linkIndex="4" dir="s" state="o"/>
</net>`

func pocketPlatoons(t *testing.T, junction string, params mobility.Params) (*Layout, error) {
	t.Helper()
	return platoonsOn(t, pocketNet, junction, params)
}

func platoonsOn(t *testing.T, net, junction string, params mobility.Params) (*Layout, error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "pocket.net.xml")
	if err := os.WriteFile(file, []byte(net), 0o666); err != nil {
		t.Fatal(err)
	}
	n, err := network.Read(file)
	if err != nil {
		t.Fatal(err)
	}
	return OnJunction(&Source{Network: n}, junction, params, 1)
}

func TestJunctionPaths(t *testing.T) {
	p, err := pocketPlatoons(t, "T", mobility.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	type way struct {
		Name, Turn, Lanes, YieldsTo string
		StopLine                    float64
		Light                       mobility.Light // at 10 s
	}
	var got []way
	for _, path := range p.Paths {
		var lanes []string
		for i := 0; i < len(path.Lanes); i += 2 {
			lanes = append(lanes, path.Lanes[i].ID)
		}
		got = append(got, way{
			path.Arm + "." + path.Lane, path.Turn.String(), strings.Join(lanes, " "),
			strings.Join(path.Crossings[path.Main].YieldsTo, ","), math.Round(path.StopLine*100) / 100, path.Light(10),
		})
	}
	want := []way{
		{"S.straight", "straight", "up_0 north_0", "near_1 to east_0", 100, mobility.Red},
		{"W.straight-right", "straight", "far_0 near_1 east_0", "", 410, mobility.Green},
		{"W.straight-right", "right", "far_0 near_1 south_0", "", 410, mobility.Green},
		{"W.left", "left", "far_0 near_2 north_0", "up_0 to north_0", 410.83, mobility.Yield},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if left := p.Paths[3]; left.Light(4.9) != mobility.Red || left.Light(25) != mobility.Yellow {
		t.Error("the offset is not kept")
	}
	if i := slices.IndexFunc(p.Vehicles, func(v mobility.Vehicle) bool { return v.ID == "W.left.1.1" }); p.Vehicles[i].Speed != 8 {
		t.Errorf("starts at %g m/s under a limit of 8", p.Vehicles[i].Speed)
	}
}

func TestJunctionWarnings(t *testing.T) {
	p, err := pocketPlatoons(t, "J", mobility.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	if len(p.Vehicles) != 15 || !slices.Equal(p.Unplaced, []string{"S.straight.2"}) {
		t.Errorf("%d vehicles, and unplaced %v", len(p.Vehicles), p.Unplaced)
	}
	want := []string{"no platoons: near_0", "durations: T", "ten minutes: S.straight", "too short for them: S.straight.2"}
	if !slices.EqualFunc(p.Warnings, want, strings.HasSuffix) {
		t.Errorf("warnings %q", p.Warnings)
	}
}

func TestJunctionErrors(t *testing.T) {
	long := mobility.Defaults()
	long.PlatoonSize = 30
	if _, err := pocketPlatoons(t, "J", long); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "no platoon fits") {
		t.Errorf("got %v", err)
	}
	if _, err := pocketPlatoons(t, "B", mobility.Defaults()); !errors.Is(err, fault.ErrInput) {
		t.Errorf("got %v", err)
	}
}

func TestSignalsWithoutCarsOrBusesAreNotOffered(t *testing.T) {
	for name, net := range map[string]string{
		"trams alone": strings.NewReplacer(`allow="bus"`, "", "<lane ", `<lane allow="tram" `).Replace(pocketNet),
		"no links":    strings.ReplaceAll(pocketNet, `tl="T"`, ""),
	} {
		_, err := platoonsOn(t, net, "J", mobility.Defaults())
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "no light there controls a lane for cars or buses, and the network has no signalled junction") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEdgeIDsThatSUMOCannotRouteOverAreNamed(t *testing.T) {
	p, err := platoonsOn(t, strings.ReplaceAll(pocketNet, "south", "süd"), "J", mobility.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(p.Warnings, func(w string) bool { return strings.HasSuffix(w, "rename them: süd") }) {
		t.Errorf("warnings %q", p.Warnings)
	}
}

func TestALaneChangeKeepsTheBendOfTheJunction(t *testing.T) {
	in := &network.Lane{Shape: []r2.Vec{{X: -50}, {}}, Speed: 14}
	via := &network.Lane{Shape: []r2.Vec{{}, {X: 20}, {X: 20, Y: 20}}, Speed: 6}
	out := &network.Lane{Shape: []r2.Vec{{X: 20, Y: 20}, {X: 20, Y: 70}}, Speed: 14}
	beside := &network.Lane{Index: 1, Shape: []r2.Vec{{X: -50, Y: 4}, {Y: 4}}, Speed: 14}
	way := link{beside, out, &network.Connection{From: in, To: out, Via: via}}.lanes()[0]
	want := []mobility.Point{{Y: 4}, {X: 20, Y: 2}, {X: 20, Y: 20}}
	if got := way.Curve.Points(); !slices.Equal(got, want) || way.Limit != 6 {
		t.Errorf("got %v at %g m/s", got, way.Limit)
	}
}

func TestArmNamesAreUnique(t *testing.T) {
	var lanes []approachLane
	for _, bearing := range []float64{-10, 10, 40, 100, 200, 215} {
		sin, cos := math.Sincos(bearing * math.Pi / 180)
		l := &network.Lane{Shape: []r2.Vec{{X: 50 * sin, Y: 50 * cos}, {}}}
		l.Edge = &network.Edge{Lanes: []*network.Lane{l}}
		lanes = append(lanes, approachLane{lane: l, ways: []*network.Connection{{Dir: "s"}}})
	}
	nameApproaches(lanes)
	if want := []string{"N", "N2", "NE", "E", "S", "SW"}; !slices.EqualFunc(lanes, want, func(l approachLane, arm string) bool { return l.arm == arm }) {
		t.Errorf("got %+v, want %v", lanes, want)
	}
}

func TestAPathDoesNotRunBackwards(t *testing.T) {
	// The far lane now ends 6 m into the near one, and so beyond the stop line.
	p, err := platoonsOn(t, strings.Replace(pocketNet, "-420,-4 -20,-4", "-420,-4 -12,-4 -9,-4", 1), "J", mobility.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	straight := p.Paths[1]
	if !slices.IsSortedFunc(straight.Points(), func(a, b mobility.Point) int { return int(math.Copysign(1, a.X-b.X)) }) || math.Abs(straight.StopLine-410) > 1e-9 {
		t.Errorf("the path is %v, with its line after %g m", straight.Points(), straight.StopLine)
	}
	if !slices.ContainsFunc(p.Warnings, func(w string) bool { return strings.HasSuffix(w, "red light: far_0") }) {
		t.Errorf("warnings %q", p.Warnings)
	}
}

func TestAPathEndsRatherThanTakeAHairpin(t *testing.T) {
	// The far lane now comes from the east, and meets the near one at a point.
	p, err := platoonsOn(t, strings.Replace(pocketNet, "-420,-4 -20,-4", "380,-104 -15,-4", 1), "J", mobility.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	if first := p.Paths[1].Lanes[0].ID; first != "near_1" {
		t.Errorf("the path starts on %s", first)
	}
}
