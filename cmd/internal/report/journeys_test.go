package report

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/sweep"
)

// Each check makes its report once, and then does a reader's job on it in each browser.
func TestReadersJobs(t *testing.T) {
	inBrowsers(t, seeALeadersLeastGap(t), seeAFollowersLeastGap(t), seeTheFirstCrash(t), seeNoOldPDR(t), seeTotalLoss(t), repeatASeed(t),
		seeTheControlsWithTheMap(t), readALongPage(t), saveAFigure(t))
}

// braking is a platoon of four whose leader stops hard.
var braking = []string{"mobility=paper", "duration_s=7", "platoon.size=4", "control.law=path", "control.road=straight", "control.event=brake", "control.event_s=1"}

// queueing is platoons at the paper's intersection, whose leaders close up to those ahead.
var queueing = []string{"control.law=path", "duration_s=18", "radio.rates_hz=[0,0,10,0]"}

// showsMoment checks that the map is in view, with the vehicle picked at the first step from a time on.
func (b tab) showsMoment(vehicle string, time float64) {
	b.Helper()
	clock := fmt.Sprintf("%.1f s", math.Ceil(10*time-1e-6)/10)
	b.until(fmt.Sprintf(`$("facts").querySelector("b")?.textContent === %q && $("clock").value === %q`, vehicle, clock))
	b.until(`$("canvas").getBoundingClientRect().top >= 0 && $("canvas").getBoundingClientRect().top < innerHeight - 300`)
}

func seeALeadersLeastGap(t *testing.T) browserCheck {
	dir := makeRun(t, "", queueing...)
	r, report := digest(t, dir), writeReport(t, dir)
	least := r.extreme(runfolder.LeastGap)
	platoon, place := playback.PlatoonOf(least.Vehicle)
	if place != 1 || least.Value != float64(r.Summary.Safety.MinGap) {
		t.Fatalf("want a leader with the summary's least gap of %v; got %+v", r.Summary.Safety.MinGap, least)
	}
	return browserCheck{"a leader's least gap", func(b tab) {
		b.show(report)
		expect(b, b.textOf("#figure-gaps"), "Gaps in platoon "+platoon, least.Vehicle+", had the least gap", fmt.Sprintf("car 1, %.2f m", least.Value))
		b.set("time", "0")
		b.set("vehicle", "")
		b.click(".key-figures .moment")
		b.showsMoment(least.Vehicle, least.Time)
		expect(b, b.textOf("#map-caption"), fmt.Sprintf("least gap, %.2f m", least.Value))
		b.set("time", "0")
		b.until(`$("caption").textContent === ""`)
	}}
}

// The link leads to another run than the one that the map opens on.
func seeAFollowersLeastGap(t *testing.T) browserCheck {
	lossy := makeRun(t, "", append(braking, "control.loss=0.5")...)
	report := writeReport(t, makeRun(t, "", braking...), lossy)
	var rows []runfolder.FollowerRow
	r := digest(t, lossy)
	must(t, r.Followers(func(row *runfolder.FollowerRow) error {
		rows = append(rows, runfolder.FollowerRow{Time: row.Time, Vehicle: strings.Clone(row.Vehicle), Gap: row.Gap})
		return nil
	}))
	closest := slices.MinFunc(rows, func(a, b runfolder.FollowerRow) int { return cmp.Compare(a.Gap, b.Gap) })
	return browserCheck{"a follower's least gap", func(b tab) {
		b.show(report)
		b.click(`#platoon-control summary`)
		b.click(`#platoon-control .moment[data-run$="0.5"][data-caption*="least gap"]`)
		b.showsMoment(closest.Vehicle, r.extreme(runfolder.LeastGap).Time)
		expect(b, evaluate[string](b, `$("run").value`), "0.5")
		expect(b, b.textOf("#map-facts"), fmt.Sprintf("gap: %.2f m", closest.Gap))
	}}
}

func seeTheFirstCrash(t *testing.T) browserCheck {
	dir := makeRun(t, "", append(queueing, "control.standstill_m=0.5", "control.loss=0.9")...)
	crashes, report := digest(t, dir).Summary.Safety.CrashList, writeReport(t, dir)
	if len(crashes) < 2 {
		t.Fatalf("want several crashes; got %v", crashes)
	}
	first := crashes[0]
	platoon, _ := playback.PlatoonOf(first.Vehicle)
	return browserCheck{"the first crash", func(b tab) {
		b.show(report)
		expect(b, b.textOf(".verdict"), fmt.Sprintf("%q ran into", first.Vehicle))
		expect(b, b.textOf("#figure-gaps"), "Gaps in platoon "+platoon, first.Vehicle+", had the first crash")
		expect(b, b.textOf("#map-facts"), first.Vehicle, "gap: 0.00 m")
		b.set("time", "0")
		b.set("vehicle", crashes[1].Vehicle)
		must(b, b.resize(390, 800))
		b.click(".verdict .moment")
		b.showsMoment(first.Vehicle, first.Time)
		b.until(`document.documentElement.scrollWidth <= 390`)
	}}
}

// A radio that sends every 3 s has a PDR for 2 s after each packet, and then none.
func seeNoOldPDR(t *testing.T) browserCheck {
	dir := makeRun(t, convoy(t, 0, "a", "b"), "model=packet", "packet.traffic=periodic", "radio.rates_hz=[0,0,0.3333,0]")
	var recent []bool // for each of a's steps
	sent := math.Inf(-1)
	must(t, digest(t, dir).Metrics(func(m *runfolder.Metric) error {
		if m.Vehicle != "a" {
			return nil
		}
		if !math.IsNaN(m.PDR[2]) {
			sent = m.Time
		}
		recent = append(recent, m.Time-sent < 1.95)
		return nil
	}))
	if k := slices.Index(recent, true); k < 0 || !slices.Contains(recent[k:], false) {
		t.Fatalf("no PDR grows old in this run: %v", recent)
	}
	report := writeReport(t, dir)
	return browserCheck{"no old PDR", func(b tab) {
		b.show(report)
		b.set("vehicle", "a")
		for step, want := range recent {
			b.set("time", fmt.Sprint(step))
			if facts := b.textOf("#map-facts"); strings.Contains(facts, "PDR within 100 m in the last 2 s: AC2") != want || strings.Contains(facts, "no packet") == want {
				b.Errorf("step %d says %q", step, facts)
			}
		}
	}}
}

// A block parts a from b, and nobody is near c.
func seeTotalLoss(t *testing.T) browserCheck {
	dir := t.TempDir()
	trace, polygons := filepath.Join(dir, "trace.csv"), filepath.Join(dir, "block.poly.xml")
	must(t, os.WriteFile(trace, []byte("time,id,x,y\n0,a,0,0\n0,b,95,0\n0,c,0,9000\n1,a,0,0\n1,b,95,0\n1,c,0,9000\n"), 0o666))
	must(t, os.WriteFile(polygons, []byte(`<additional><poly id="a" type="building" shape="5,-20 5,20 90,20 90,-20"/></additional>`), 0o666))
	var runs []string
	for _, rule := range []string{"budget", "sinr"} {
		for _, model := range []string{"paper", "refined", "packet"} {
			runs = append(runs, makeRun(t, trace, "hearing.rule="+rule, "model="+model, "hearing.buildings="+polygons, "radio.rates_hz=[0,0,20,0]"))
		}
	}
	report := writeReport(t, runs...)
	return browserCheck{"total loss", func(b tab) {
		b.show(report)
		b.set("time", "9")
		for _, run := range evaluate[[]string](b, `[...$("run").options].map(option => option.value)`) {
			evaluate[string](b, `$("facts").textContent = ""`)
			b.set("run", run)
			b.until(`$("facts").textContent !== ""`)
			for vehicle, want := range map[string]string{"a": "AC2\u00a00.000", "c": "no packet with a receiver"} {
				b.set("vehicle", vehicle)
				expect(b, run+": "+b.textOf("#map-facts"), want)
			}
		}
	}}
}

func repeatASeed(t *testing.T) browserCheck {
	axis, err := sweep.ParseAxis("control.standstill_m=0.5,20")
	must(t, err)
	plan := sweep.Plan{Base: loadSettings(t, append(braking, "control.loss=0.8")...), Axes: []sweep.Axis{axis}, Seeds: 3}
	s, err := sweep.Begin(plan, t.TempDir(), false, study.Env{Log: zerolog.Nop()})
	must(t, err)
	must(t, s.RunLocal(t.Context()))
	results, err := s.Gather()
	must(t, err)
	must(t, results.WriteReport(page.In(s.Dir)))
	return browserCheck{"repeat a seed", func(b tab) {
		const section = "#safety-of-every-combination "
		b.show(s.Dir)
		expect(b, b.textOf(".verdict"), "a gap of 20 m or more", "the closest came to", "crashed at 0.5 m", "may still be up to 70.8%")
		expect(b, b.textOf(section), "!crosstalk run")
		b.click(section + "tr:nth-child(3) .opens summary") // The second row is the hidden seeds of the first.
		expect(b, b.textOf(section), "Run it in any folder", "!standstill_m=0.5")

		cells := strings.Split(b.textOf(section+"tr:nth-child(4) tbody tr:last-child"), "\t")
		gap, command := cells[len(cells)-2], cells[len(cells)-1]
		again := digest(b.T, makeRun(b, "", strings.Split(strings.TrimSpace(command), " --set ")[1:]...))
		if got := fixed(again.Summary.Safety.MinGap, 2); got != gap || again.Summary.Seed != 3 {
			b.Errorf("%s has seed %d and a least gap of %s m; the row is %q", command, again.Summary.Seed, got, cells)
		}
	}}
}

func saveAFigure(t *testing.T) browserCheck {
	report := writeReport(t, makeRun(t, convoy(t, 0, "a", "b", "c")))
	return browserCheck{"save a figure", func(b tab) {
		b.show(report)
		want := map[string]string{
			"overview.csv": "series,\"Distance from the sender (m)\"",
			"overview.svg": readFile(b, report, runfolder.FiguresDir, "overview.svg"),
			"overview.pdf": readFile(b, report, runfolder.FiguresDir, "overview.pdf"),
		}
		for _, name := range []string{"overview.csv", "overview.svg", "overview.pdf"} { // Firefox goes on to show the PDF.
			b.click(fmt.Sprintf(`[download=%q]`, name))
			if !eventually(func() bool {
				saved, _ := os.ReadFile(filepath.Join(b.downloads, name)) // It may not be there yet.
				return strings.HasPrefix(string(saved), want[name])
			}) {
				b.Errorf("%s was not saved", name)
			}
		}
	}}
}
