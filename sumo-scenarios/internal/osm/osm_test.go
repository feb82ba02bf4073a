package osm

import (
	"bytes"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

var crossing = geo.Point{Lat: 48, Lon: 11}

func crossingMap(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("../../testdata/crossing.osm.xml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func mustRead(t *testing.T, text string, centre geo.Point, radius float64) *Area {
	t.Helper()
	a, err := Read(t.Context(), strings.NewReader(text), "map", centre, radius)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestAnyOrder(t *testing.T) {
	want := mustRead(t, crossingMap(t), crossing, 500)
	if len(buildingsOf(want)) != 2 || !bytes.Contains(want.Roads().XML(), []byte("no_left_turn")) {
		t.Fatalf("got %v and %s", buildingsOf(want), want.Roads().XML())
	}
	byKind := map[rune]string{}
	for line := range strings.Lines(crossingMap(t)) {
		if element, ok := strings.CutPrefix(line, "  <"); ok {
			byKind[rune(element[0])] += line
		}
	}
	byKind['s'] = `<node id="1" lat="48" lon="11"/><way id="101"><nd ref="2"/><nd ref="1"/></way>` // as "out skel" repeats them
	for _, order := range []string{"nrw", "wnr", "wrn", "rnw", "rwn", "wrns", "snwr"} {
		text := ""
		for _, kind := range order {
			text += byKind[kind]
		}
		got := mustRead(t, "<osm>"+text+"</osm>", crossing, 500)
		if !bytes.Equal(got.Roads().XML(), want.Roads().XML()) || !cmp.Equal(buildingsOf(got), buildingsOf(want)) {
			t.Errorf("order %s gives another map", order)
		}
	}
}

// A road crosses the circle eastwards with no node inside, turns, and comes back
// to the middle, where a turn is restricted. The circle lies on the 180th meridian.
func TestCutAtTheCircle(t *testing.T) {
	const text = `<osm>
		<node id="1" lat="0.0005" lon="179.995"/><node id="2" lat="0.0005" lon="-179.995"/>
		<node id="3" lat="0" lon="180"/><node id="4" lat="-0.0005" lon="180"/>
		<way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
		<way id="11"><nd ref="3"/><nd ref="4"/><nd ref="99"/><tag k="highway" v="primary"/></way>
		<way id="12" action="delete"><nd ref="3"/><nd ref="4"/><tag k="highway" v="primary"/></way>
		<relation id="20"><member type="way" ref="10" role="from"/><member type="node" ref="3" role="via"/>
			<member type="way" ref="11" role="to"/><tag k="type" v="restriction"/></relation>
	</osm>`
	centre := geo.Point{Lon: 180}
	cut := mustRead(t, string(mustRead(t, text, centre, 100).Roads().XML()), centre, 100)
	if len(cut.ways) != 3 || len(cut.nodes) != 5 {
		t.Fatalf("got %v on %v", cut.ways, cut.nodes)
	}
	for id, p := range cut.nodes {
		if d := cut.circle.distance(p); id > firstNewID && math.Abs(d-100) > 0.02 {
			t.Errorf("a road is cut at %g m", d)
		}
	}
	if from := cut.ways[cut.relations[20].members[0].ref]; from.id == 10 || !slices.Contains(from.nodes, 3) {
		t.Errorf("the restriction starts on %v", from)
	}
}

func TestWhatIsABuilding(t *testing.T) {
	const school = `<tag k="building" v="school"/>`
	for _, c := range []struct {
		name, old, replacement string
		want                   int
	}{
		{"tags repeated on an outline", `<nd ref="32"/></way>`, `<nd ref="32"/>` + school + `</way>`, 2},
		{"an outline with a gap", `ref="131"`, `ref="999"`, 1},
		{"a missing corner", `<node id="22"`, `<node id="922"`, 1},
		{"underground", school, school + `<tag k="location" v="underground"/>`, 1},
		{"on stilts", school, school + `<tag k="building:min_level" v="1"/>`, 1},
		{"walls under the roof", `v="roof"`, `v="garage"`, 3},
	} {
		a := mustRead(t, strings.ReplaceAll(crossingMap(t), c.old, c.replacement), crossing, 500)
		if got := len(buildingsOf(a)); got != c.want {
			t.Errorf("%s: %d buildings, want %d", c.name, got, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(crossingMap(f))
	f.Add(`<osm><way id="1"><nd ref="1" lat="48" lon="11"/><nd ref="2" lat="48.01" lon="11"/><tag k="highway" v="trunk"/></way><remark>x</remark></osm>`)
	f.Fuzz(func(t *testing.T, text string) {
		a, err := Read(t.Context(), strings.NewReader(text), "map", crossing, 500)
		if err != nil {
			if !errors.Is(err, fault.ErrInput) {
				t.Fatal(err)
			}
			return
		}
		for _, b := range buildingsOf(a) {
			if len(b.Outline) < 4 || b.Outline[0] != b.Outline[len(b.Outline)-1] {
				t.Errorf("%s is not closed", b.ID)
			}
		}
		cut := mustRead(t, string(a.Roads().XML()), crossing, 500)
		for _, way := range cut.ways {
			for _, id := range way.nodes {
				if p, known := cut.nodes[id]; !known || cut.circle.distance(p) > 500.1 {
					t.Errorf("way %d leaves the circle at node %d", way.id, id)
				}
			}
		}
	})
}

func TestARoadWhoseNextNodeIsFarAway(t *testing.T) {
	a := mustRead(t, `<osm><node id="1" lat="48" lon="11"/><node id="2" lat="48.1" lon="11"/>
		<way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>`, crossing, 500)
	if roads := a.Roads().XML(); !bytes.Contains(roads, []byte(`lat="48.0044966"`)) { // 500 m north
		t.Errorf("got %s", roads)
	}
}
