package report

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// openInChromium opens the report of some runs, for the tests that need its fingers and keys, or one browser only.
func openInChromium(t *testing.T, dirs ...string) tab {
	downloads := t.TempDir()
	b := tab{t, startChromium(t, downloads), downloads}
	b.show(writeReport(t, dirs...))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.browser.(chromium).ctx, actions...))
}

// point scrolls to an element and returns its middle.
func (b tab) point(name string) (x, y float64) {
	box := evaluate[[4]float64](b, fmt.Sprintf(`($(%[1]q).scrollIntoView({block: "center"}), [$(%[1]q).getBoundingClientRect()].flatMap(r => [r.x, r.y, r.width, r.height]))`, name))
	return box[0] + box[2]/2, box[1] + box[3]/2
}

func (b tab) picked(name string, neighbours, hidden []string) {
	b.Helper()
	b.until(fmt.Sprintf(`$("facts").querySelector("b")?.textContent === %q`, name))
	for list, want := range map[string][]string{"neighbours": neighbours, "hidden": hidden} {
		got := evaluate[[]string](b, fmt.Sprintf(`[...$(%q).children].map(item => item.textContent)`, list))
		if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			b.Errorf("%s of %s: %q, want %q", list, name, got, want)
		}
	}
}

func TestMapInChromium(t *testing.T) {
	ids := []string{"<b>a</b>", "</script><script>console.error(1)</script>", `<img src=x onerror="console.error(2)">`, "</text></svg><!--", "e&amp;"}
	trace := convoy(t, 0, ids...)
	b := openInChromium(t, makeRun(t, trace, "report.vehicle="+ids[1]), makeRun(t, trace, "report.vehicle="+ids[1], "radio.range_m=170"))
	b.picked(ids[1], []string{ids[0], ids[2]}, ids[3:4])

	x, y := b.point("play")
	before := evaluate[string](b, `$("canvas").toDataURL()`)
	b.do(chromedp.MouseClickXY(x, y))
	b.until(`$("clock").value === "4.0 s" && $("play").textContent === "Play"`)
	if evaluate[string](b, `$("canvas").toDataURL()`) == before {
		t.Error("playing did not change the picture")
	}

	// Half way through, the middle vehicle is in the middle of the map.
	b.set("time", "20")
	x, y = b.point("canvas")
	b.do(chromedp.MouseClickXY(x, y))
	b.picked(ids[2], []string{ids[1], ids[3]}, []string{ids[0], ids[4]})
	b.do(chromedp.KeyEvent("+."), chromedp.KeyEvent(kb.ArrowLeft), chromedp.MouseClickXY(x, y)) // the left arrow moves the map from under the pointer
	b.until(`$("clock").value === "2.1 s" && $("facts").textContent.includes("None is picked")`)

	b.set("vehicle", ids[0])
	b.set("run", "radio range 170 m")
	b.until(`$("neighbours").children.length === 2`)
	b.picked(ids[0], ids[1:3], ids[3:])

	expect(t, evaluate[string](b, `document.body.innerText`), ids...)
	if strays := evaluate[int](b, `document.querySelectorAll("img, td :not(.moment), .moment *, h3 *, script:not([type])").length`); strays > 0 {
		t.Errorf("names became %d elements", strays)
	}

	b.do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch))
	b.until(`document.documentElement.scrollWidth === 360`)
	evaluate[bool](b, `($("fit").click(), true)`)
	x, y = b.point("canvas")
	b.do(chromedp.TapXY(x, y))
	b.picked(ids[2], slices.Concat(ids[:2], ids[3:]), nil)

	// The map is 420 m wide, so the next vehicle is a fifth of it away. Spreading two
	// fingers doubles that, and a drag by as much brings it to the middle.
	apart := evaluate[float64](b, `$("canvas").clientWidth`) * 80 / 420
	b.touch([]r2.Vec{{X: x - 30, Y: y}, {X: x + 30, Y: y}}, []r2.Vec{{X: x - 60, Y: y}, {X: x + 60, Y: y}})
	b.touch([]r2.Vec{{X: x + apart, Y: y}}, []r2.Vec{{X: x - apart, Y: y}})
	b.do(chromedp.TapXY(x, y))
	b.picked(ids[3], []string{ids[1], ids[2], ids[4]}, ids[:1])
}

// touch puts fingers down at the first places, moves them through the others, and lifts them.
func (b tab) touch(places ...[]r2.Vec) {
	b.Helper()
	for k, fingers := range append(places, nil) {
		event := input.DispatchTouchEventParams{Type: input.DispatchTouchEventTypeTouchMove, TouchPoints: []*input.TouchPoint{}}
		switch k {
		case 0:
			event.Type = input.DispatchTouchEventTypeTouchStart
		case len(places):
			event.Type = input.DispatchTouchEventTypeTouchEnd
		}
		for id, at := range fingers {
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{X: at.X, Y: at.Y, ID: new(float64(id))})
		}
		b.do(chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
			_, err := cdp.Call(ctx, target, input.DispatchTouchEvent, event)
			return err
		}))
	}
}

// The map's neighbours and hidden vehicles are those of the rows' own positions.
func TestMapAgreesWithTheRows(t *testing.T) {
	dir := makeRun(t, "", "radio.equipment_rate=0.8", "radio.roadside_m=[[20,20]]")
	b, r := openInChromium(t, dir), digest(t, dir)
	var rows []runfolder.Metric
	must(t, r.Metrics(collect(&rows)))
	rows = slices.DeleteFunc(rows, func(m runfolder.Metric) bool { return m.Time != 2.5 || math.IsNaN(m.Neighbors) })
	hears := func(a, b runfolder.Metric) bool { return math.Hypot(a.X-b.X, a.Y-b.Y) <= 100 }
	b.set("time", "25")
	for k := 0; k < len(rows); k += 7 {
		var neighbours, hidden []string
		for _, other := range rows {
			if hears(rows[k], other) && other.Vehicle != rows[k].Vehicle {
				neighbours = append(neighbours, other.Vehicle)
			} else if !hears(rows[k], other) && slices.ContainsFunc(rows, func(m runfolder.Metric) bool { return hears(rows[k], m) && hears(m, other) }) {
				hidden = append(hidden, other.Vehicle)
			}
		}
		b.set("vehicle", rows[k].Vehicle)
		b.picked(rows[k].Vehicle, neighbours, hidden)
		expect(t, evaluate[string](b, `$("facts").textContent`), fmt.Sprintf("neighbours: %g · ", rows[k].Neighbors), strconv.FormatFloat(rows[k].PDR[3], 'f', 3, 64))
	}
}

// The script finds the buildings in the way by itself. Its chances are the channel's.
func TestCoverageAgreesWithTheChannel(t *testing.T) {
	places := map[string]r2.Vec{"sender": {X: 0, Y: 0}, "near": {X: 12, Y: -3}, "open": {X: 410, Y: -7}, "corner": {X: 47, Y: 13.5}, "behind": {X: 131, Y: 97}, "relay": {X: 140, Y: -4}}
	rows, dir := "time,id,x,y\n", t.TempDir()
	for _, id := range slices.Sorted(maps.Keys(places)) {
		rows += fmt.Sprintf("0,%[1]s,%[2]g,%[3]g\n0.1,%[1]s,%[2]g,%[3]g\n", id, places[id].X, places[id].Y)
	}
	trace, polygons := filepath.Join(dir, "trace.csv"), filepath.Join(dir, "block.poly.xml")
	must(t, os.WriteFile(trace, []byte(rows), 0o666))
	must(t, os.WriteFile(polygons, []byte(`<additional><poly id="a" type="building" shape="5,8 5,40 38,40 38,8"/></additional>`), 0o666))
	block := hearing.Building{Outline: []r2.Vec{{X: 5, Y: 8}, {X: 5, Y: 40}, {X: 38, Y: 40}, {X: 38, Y: 8}}}
	var runs []string
	laws := []string{"3gpp-urban", "log-distance", "two-slope", "winner-b1"}
	sets := func(law string) []string {
		return []string{"hearing.channel=urban", "hearing.path_loss=" + law, "hearing.power_dbm=17", "hearing.buildings=" + polygons, "report.vehicle=sender"}
	}
	for _, law := range laws {
		runs = append(runs, makeRun(t, trace, sets(law)...))
	}
	b, uncertain := openInChromium(t, runs...), 0
	for _, law := range laws {
		s := loadSettings(t, sets(law)...)
		channel, err := propagation.New(s.Propagation(), []hearing.Building{block})
		must(t, err)
		evaluate[bool](b, `($("facts").textContent = "", true)`)
		b.set("run", "path loss "+law)
		b.until(`$("facts").textContent !== ""`)
		for _, item := range evaluate[[][2]string](b, `[...$("lists").querySelectorAll("li")].map(item => [item.textContent, item.title])`) {
			var got float64
			_, err := fmt.Sscanf(item[1], "chance of reception: %f%%", &got)
			want := 100 * channel.Chance(places["sender"], places[item[0]], s.BeaconAirtime())
			if err != nil || math.Abs(got-want) > 2 {
				t.Errorf("%s: %s has %q, want %.1f%%", law, item[0], item[1], want)
			}
			if want > 5 && want < 95 {
				uncertain++
			}
		}
	}
	if uncertain < 3 {
		t.Errorf("only %d chances were far from 0 and 1", uncertain)
	}
}
