package site

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

const sitesFile, summaryFile = "sites.csv", "site.json"

// Names lists everything that a search writes into its folder.
func Names() []string {
	return []string{
		summaryFile, sitesFile, runfolder.CoverageFile, runfolder.SceneFile, runfolder.SettingsFile, runfolder.ReportFile, runfolder.FiguresDir,
	}
}

// Row is a row of sites.csv.
type Row struct {
	X        float64 `col:"x_m,millis"`
	Y        float64 `col:"y_m,millis"`
	Lat      float64 `col:"lat,degrees"` // NaN without a projection
	Lon      float64 `col:"lon,degrees"`
	Antenna  float64 `col:"antenna_m"`
	Approach string  `col:"worst_approach"`
	Covered  float64 `col:"coverage_m"`
	Needed   float64 `col:"needed_m"`
}

func (f *Search) row(c candidate) Row {
	row := Row{c.At.X, c.At.Y, math.NaN(), math.NaN(), c.Profile.Antenna, c.worst.Approach, c.worst.Covered, c.worst.Needed}
	if f.around.Projection != nil {
		at := f.around.Projection.ToGlobe(c.At)
		row.Lat, row.Lon = at.Lat, at.Lon
	}
	return row
}

// place gives a candidate's place in words.
func (f *Search) place(c candidate) string {
	if row := f.row(c); !math.IsNaN(row.Lat) {
		return fmt.Sprintf("%.6f,%.6f", row.Lat, row.Lon)
	}
	return fmt.Sprintf("x = %g m, y = %g m", c.At.X, c.At.Y)
}

// Write writes the ranking, the settings that check the best, and all that a report needs.
func (f *Search) Write(dir string) error {
	s, err := f.bestSettings()
	if err != nil {
		return err
	}
	rows := make([]Row, len(f.candidates))
	for k, c := range f.candidates {
		rows[k] = f.row(c)
	}
	return cmp.Or(
		table.WriteAll(filepath.Join(dir, sitesFile), rows),
		table.WriteAll(filepath.Join(dir, runfolder.CoverageFile), f.estimator.rows(f.candidates[0].End)),
		f.around.Scene.Write(filepath.Join(dir, runfolder.SceneFile)),
		outdir.WriteFile(filepath.Join(dir, runfolder.SettingsFile), []byte(s.TOML())),
		outdir.WriteJSON(filepath.Join(dir, summaryFile), f.summary()),
	)
}

// Missed is the error for a miss of require.coverage_m by the best candidate, or nil.
func (f *Search) Missed() error {
	wanted := settings.Defaults().Require
	wanted.Coverage = f.study.Settings.Require.Coverage
	var best runfolder.Summary
	best.Coverage = f.candidates[0].coverage
	best.Requirements = best.Check(wanted)
	return best.Missed()
}

// verdict says how the best candidate does.
func (f *Search) verdict() runfolder.Statement {
	best := f.candidates[0]
	s := best.coverage.Verdict(fmt.Sprintf("At the best place, %s, a mast of %g m covers", f.place(best), best.Profile.Antenna))
	if !best.worst.Fails() {
		return s
	}
	s.Headline = "No single unit serves all arms. " + s.Headline
	hopeless := best.coverage.Names(func(a runfolder.ApproachCoverage) bool {
		k := slices.Index(best.coverage, a)
		return !slices.ContainsFunc(f.candidates, func(c candidate) bool { return !c.coverage[k].Fails() })
	})
	return s.AndIf(hopeless == nil, "Each arm is served from some place, so more units would do.").
		AndIf(hopeless != nil, "No place beside the junction serves %s; try more power or gain in [stations.roadside].", format.List(hopeless, len(hopeless)))
}

// tried says what was searched, and what the estimate leaves out.
func (f *Search) tried() string {
	s := &f.study.Settings
	var heights []string
	for _, h := range f.heights {
		heights = append(heights, fmt.Sprint(h))
	}
	return fmt.Sprintf("Tried %s with masts of %s m, for %s with the path loss %s and on an empty road: "+
		"other radios and vehicles in the way can only shorten the coverage.",
		format.Count(len(f.candidates)/len(f.heights), "place"), strings.Join(heights, ", "), s.Radio.Technology, s.Hearing.PathLoss)
}

// check is the command that checks the best under traffic.
func check(input, dir string) string {
	return "crosstalk run " + shell.Word(input) + " --config " + shell.Word(filepath.Join(dir, runfolder.SettingsFile))
}

// Text is the result for a terminal, once it lies in dir.
func (f *Search) Text(dir string) string {
	return fmt.Sprintf("%s\n%s\n%s Check it under traffic:\n  %s", format.Table(f.candidates[0].coverage.Cells()), f.verdict(), f.tried(), check(f.study.Input, dir))
}
