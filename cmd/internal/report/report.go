// Package report turns run folders and comparison folders into report.html and
// its figures. It reads only those folders, each table once, in bounded memory.
package report

import (
	"context"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// maxRuns is the most runs that plots can still tell apart.
const maxRuns = 12

// Options is how to make a report.
type Options struct {
	page.Target
	Vehicle string // to watch, in place of the runs' report.vehicle
}

// Folder writes report.html and figures/ into the folder of a run or a comparison.
func Folder(ctx context.Context, dir string) error {
	return Write(ctx, []string{dir}, Options{Target: page.In(dir)})
}

// Write writes the report of one comparison, of one run, or of runs side by side.
func Write(ctx context.Context, dirs []string, o Options) (err error) {
	defer page.RecoverPanic(&err)
	build := runsPage
	if len(dirs) == 1 && compare.IsFolder(dirs[0]) {
		build = comparisonPage
	}
	p, err := build(ctx, dirs, o.Vehicle)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return err
	}
	if len(dirs) > 1 || !sameFolder(dirs[0], filepath.Dir(o.File)) {
		for _, dir := range dirs {
			p.Subject += filepath.Clean(dir) + "\n"
		}
	}
	return p.Write(o.Target)
}

func sameFolder(a, b string) bool {
	a, _ = filepath.Abs(a) // fails only without a working folder, and then so has reading
	b, _ = filepath.Abs(b)
	return a == b
}

func runsPage(ctx context.Context, dirs []string, vehicle string) (*page.Page, error) {
	runs, err := openRuns(dirs)
	if err != nil {
		return nil, err
	}
	label(runs)
	if err := load(ctx, runs, vehicle); err != nil {
		return nil, err
	}
	v := newView(runs)
	p := &page.Page{Title: v.title(), Subtitle: v.subtitle(), Verdicts: slices.Concat(incomplete(runs), missed(runs), v.safetyVerdicts(), v.verdicts()), Notes: notesOf(runs)}
	if len(runs) == 1 {
		p.KeyFigures = runs[0].keyFigures("")
	} else {
		p.KeyFigures = v.pdrOfEach()
	}
	explainTerms(p, runs)
	explainSafetyTerms(p, runs)
	if v.leadsWithGaps() {
		p.KeyFigures = runs[0].withSafetyFigures(p.KeyFigures)
		p.Chart.Figures(v.gapFigures(runs[0])[0])
	} else {
		p.Chart.Figures(v.overviewChart())
	}
	if err := addMap(&p.Map, runs); err != nil {
		return nil, err
	}
	if err := v.addJunctions(p); err != nil {
		return nil, err
	}
	v.mixedTraffic(p)
	v.platoonControl(p.Section("Platoon control"))
	v.results(p.Section("Results"))
	v.overTime(p.Section("Over time"))
	v.delivery(p)
	v.timeSpace(p.Section("Trajectories"))
	worst(p.Section("Worst cases"), runs)
	reproduceRuns(p.Section("Reproduce"), runs)
	return p, nil
}

// missed has a verdict for each key of [require] that a run did not meet.
func missed(runs []*run) (verdicts []page.Verdict) {
	for _, text := range byRun(runs, func(r *run) (misses []string) {
		for _, q := range r.Summary.Requirements {
			if !q.Met {
				misses = append(misses, q.String()+".")
			}
		}
		return misses
	}) {
		verdicts = append(verdicts, page.Verdict{Level: page.Bad, Text: text})
	}
	return verdicts
}

func openRuns(dirs []string) (runs []*run, err error) {
	if len(dirs) > maxRuns {
		return nil, fault.Inputf("%d runs do not fit side by side; give at most %d, or use `crosstalk sweep`", len(dirs), maxRuns)
	}
	for _, dir := range dirs {
		if compare.IsFolder(dir) {
			return nil, fault.Inputf("%s is a comparison; give it alone, or name its runs, which are in %s", dir, filepath.Join(dir, "runs"))
		}
		folder, err := runfolder.Open(dir)
		if err != nil {
			return nil, err
		}
		runs = append(runs, &run{Run: folder})
	}
	return runs, nil
}

// load reads the runs' tables, several runs at a time.
func load(ctx context.Context, runs []*run, vehicle string) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, r := range runs {
		group.Go(func() (err error) {
			defer page.RecoverPanic(&err)
			return r.read(ctx, vehicle, len(runs))
		})
	}
	return group.Wait()
}

func addMap(s *page.Section, runs []*run) error {
	var recordings []*playback.Recording
	for _, r := range runs {
		if r.recording != nil {
			recordings = append(recordings, r.recording)
		}
	}
	if len(recordings) == 0 {
		return nil
	}
	widget, err := playback.Widget(recordings)
	s.Widget(widget)
	s.List(byRun(runs, func(r *run) []string {
		if r.recording == nil {
			return nil
		}
		return r.recording.Notes
	})...)
	return err
}

// byRun gathers sentences about the runs. One that holds for only some of them
// starts with their labels.
func byRun(runs []*run, about func(*run) []string) (sentences []string) {
	holders := map[string][]string{}
	for _, r := range runs {
		for _, text := range about(r) {
			if holders[text] == nil {
				sentences = append(sentences, text)
			}
			holders[text] = append(holders[text], r.label)
		}
	}
	for k, text := range sentences {
		if len(holders[text]) < len(runs) {
			sentences[k] = strings.Join(holders[text], "; ") + ": " + text
		}
	}
	return sentences
}
