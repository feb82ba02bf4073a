package scenarios_test

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

const teeNet = "testdata/tee.net.xml"

func TestReadNetwork(t *testing.T) {
	_, n := openNetwork(t, teeNet)
	bus, car, mid := n.Lane("in_0"), n.Lane("in_1"), n.Junction("mid")
	link := car.Out[0]
	for name, ok := range map[string]bool{
		"lefthand":    n.Lefthand,
		"edge":        car.Edge == n.Edge("in") && car.Edge.Name == "Mühlweg" && car.Edge.To == mid && car.Edge.Priority == 3,
		"lane":        bus.Width == 3.5 && car.Width == 3.2 && car.Index == 1 && car.Length == 95 && car.Speed == 13.89,
		"shape":       cmp.Equal(bus.Shape, []r2.Vec{{X: -100, Y: 3}, {X: -5, Y: 3}}),
		"permissions": bus.Allows("bus") && !bus.Allows("passenger") && car.Allows("passenger") && !car.Allows("tram"),
		"connection":  link.To.ID == "out_0" && link.Signal == "lights" && link.LinkIndex == 0 && link.Dir == "s",
		"internal":    link.Via.Edge.Function == "internal" && link.Via.Out[0].LinkIndex == -1,
		"junction":    len(mid.Incoming) == 2 && len(mid.Shape) == 3,
		"offset":      n.Programs["lights"].Offset == 5,
	} {
		if !ok {
			t.Errorf("%s is misread", name)
		}
	}
	want := []scenarios.Phase{
		{Duration: 30, State: "Gg", MaxDur: 60},
		{Duration: 3, State: "yy", MaxDur: 3, Next: []int{2}},
		{Duration: 20, State: "rr", MaxDur: 20},
	}
	if diff := cmp.Diff(want, n.Programs["lights"].Phases); diff != "" {
		t.Error(diff)
	}
}

func TestNetworkAsPeopleSaveIt(t *testing.T) {
	text := getText(t, teeNet)
	encode := func(e encoding.Encoding, declared string) string {
		encoded, err := e.NewEncoder().String(strings.Replace(text, "UTF-8", declared, 1))
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, saved := range map[string]string{
		"gzip":                  gzipText(text),
		"byte-order mark, CRLF": "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"),
		"Latin-1, gzip":         gzipText(encode(charmap.ISO8859_1, "ISO-8859-1")),
		"UTF-16 declared UTF-8": encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-8"),
		"UTF-32":                encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"),
		"UTF-16 without a mark": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"),
		"UTF-8 declared UTF-16": encode(encoding.Nop, "UTF-16"),
	} {
		path := putText(t, t.TempDir(), "any name", saved)
		if _, n := openNetwork(t, path); n.Edge("in").Name != "Mühlweg" || !scenarios.IsScenario(path) {
			t.Errorf("%s is misread", name)
		}
	}
}

func TestBadNetworks(t *testing.T) {
	text := getText(t, teeNet)
	with := func(old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	for want, bad := range map[string]string{
		":1: not an XML file":                     "time,id,x,y\n",
		":1: not a SUMO network":                  "<fcd-export/>",
		":1: the network has no edges":            "<net/>",
		":1: unknown encoding":                    with("UTF-8", "Klingon"),
		":8: not valid XML: invalid UTF-8":        with("ü", "\xfc"),
		":15: the file is cut off":                text[:strings.Index(text, `id="side"`)],
		"the file is cut off":                     gzipText(text)[:400],
		":7: not valid XML: </lane>":              with("</edge>", "</lane>"),
		":34: <net> comes after the end":          text + "<net/>",
		`:6: speed has "NaN"`:                     with("8.00", "NaN"),
		`:6: shape has "1e300"`:                   with("-5.00,0.00 ", "1e300,0 "),
		":6: the shape of lane":                   with("-5.00,0.00 ", ""),
		":6: <lane> has no length":                with(`length="10.00"`, ""),
		`:15: there are two edges "out"`:          with(`id="side"`, `id="out"`),
		`:15: edge "side" runs from`:              with(`to="south"`, `to="nowhere"`),
		`:26: unknown lane "in_7"`:                with("in_0 in_1", "in_7"),
		`:30: unknown lane 9 of edge "in"`:        with(`fromLane="1"`, `fromLane="9"`),
		`:18: signal "lights" has a link 1`:       with(`"yy"`, `"y"`),
		`:18: signal "lights" has no phase 3`:     with(`next="2"`, `next="3"`),
		":21: a phase must last":                  with(`duration="20"`, `duration="0"`),
		":1: elements are nested deeper":          "<net>" + strings.Repeat("<a>", 2e6),
		":1: a tag or text is longer":             `<net a="` + strings.Repeat("x", 9<<20),
		":1: the file unpacks to more than 200 t": gzipText("<net>" + strings.Repeat("<a/>"+strings.Repeat(" ", 1<<16), 300)),
	} {
		path := putText(t, t.TempDir(), "bad.net.xml", bad)
		_, err := scenarios.ReadNetwork(path)
		wantBadInput(t, err, path, want)
	}
}

func TestSignalledJunctions(t *testing.T) {
	_, n := openNetwork(t, teeNet)
	for _, id := range []string{"mid", "lights"} {
		j, err := n.FindSignalled(id)
		if err != nil {
			t.Fatal(err)
		}
		if j.ID != "mid" || j.Signal != "lights" || j.Arms != 3 || j.Approaches != 1 || !cmp.Equal(j.Streets, []string{"Mühlweg", "Ring"}) {
			t.Errorf("%s: got %+v", id, j)
		}
		if math.Abs(j.Place.Lat-48) > 1e-4 || math.Abs(j.Place.Lon-9) > 1e-9 {
			t.Errorf("%s is at %s, want 48,9", id, j.Place)
		}
	}
	_, err := n.FindSignalled("mud")
	wantBadInput(t, err, `unknown junction "mud"; did you mean "mid"?`, "crosstalk junctions")
	_, err = n.FindSignalled("west")
	wantBadInput(t, err, `"west" has no traffic lights`, `"mid"`)
}

func TestRealJunctions(t *testing.T) {
	games := sumoGames(t)
	_, n := openNetwork(t, filepath.Join(games, "bs3d.sumocfg"))
	if list := n.SignalledJunctions(); len(list) != 1 || list[0].Arms != 4 || list[0].Approaches != 4 || math.Abs(list[0].Place.Lat-52.27) > 0.05 {
		t.Errorf("bs3d is a crossing in Braunschweig, not %+v", list)
	}
	_, n = openNetwork(t, filepath.Join(games, "grid6.sumocfg"))
	list := n.SignalledJunctions()
	if _, err := n.Projection(); len(list) != 6 || list[0].Place != nil || !errors.Is(err, geo.ErrNoProjection) {
		t.Errorf("grid6 has six signals and no projection; got %d and %v", len(list), err)
	}
	_, err := n.FindSignalled(list[4].ID + "x")
	wantBadInput(t, err, `did you mean "`+list[4].ID+`" or`)
}

func FuzzReadNetwork(f *testing.F) {
	f.Add([]byte(getText(f, teeNet)))
	f.Add([]byte(gzipText(getText(f, teeNet))))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		n, err := scenarios.ReadNetwork(putText(t, dir, "fuzz.net.xml", string(data)))
		if err != nil {
			wantBadInput(t, err, "fuzz.net.xml:")
			return
		}
		for _, j := range n.SignalledJunctions() {
			if _, err := n.FindSignalled(j.ID); err != nil {
				t.Error(err)
			}
		}
		for _, e := range n.Edges {
			for _, c := range e.Lanes[0].Out {
				if p := n.Programs[c.Signal]; p != nil && len(p.Phases) > 0 && c.LinkIndex >= len(p.Phases[0].State) {
					t.Errorf("link %d has no state", c.LinkIndex)
				}
			}
		}
	})
}
