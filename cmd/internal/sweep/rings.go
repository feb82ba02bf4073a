package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ringRows is the number of rows in a run's distance.csv.
const ringRows = edca.Classes * radio.DistanceBins

// maxCurves is as many curves as there are colours.
const maxCurves = 7

func (s *Sweep) ringsPath(point int) string { return s.path(ringsDir, fmt.Sprintf("%d.csv", point)) }

// writeRows stores a table of a point, in place of any that an interrupted attempt left.
func writeRows[Row runfolder.Ring | runfolder.GapRow](path string, rows []Row) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) && err != nil {
		return err
	}
	return cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), table.WriteAll(path, rows))
}

// seedRings is the rings of one combination, for each seed that has them.
type seedRings [][]runfolder.Ring

// ringsOf reads the rings of the combination that starts at a point. A sweep's are too many to hold at once.
func (r *Results) ringsOf(first int) (seeds seedRings) {
	for point := first; point < first+r.Seeds; point++ {
		if r.points[point].Error != "" {
			continue
		}
		if rings, err := table.ReadAll[runfolder.Ring](r.ringsPath(point)); err == nil && len(rings) == ringRows {
			seeds = append(seeds, rings)
		}
	}
	return seeds
}

func (seeds seedRings) estimate(row int, of func(*runfolder.Ring) float64) estimate {
	var samples []float64
	for _, rings := range seeds {
		samples = append(samples, of(&rings[row]))
	}
	return estimateOf(samples)
}

// missingRings says how many runs have no rings, or is "" if all have.
func (r *Results) missingRings() string {
	missing := 0
	for first := 0; first < r.Points(); first += r.Seeds {
		missing -= len(r.ringsOf(first))
	}
	missing += r.Points() - len(r.Failures())
	if missing == 0 {
		return ""
	}
	return fmt.Sprintf("%s and the plots against distance leave out %s, which an earlier release made or whose files in %s/ are lost; --force makes all anew",
		distanceFile, format.Count(missing, "run"), ringsDir)
}

// ringColumns is distance.csv, with a row for each combination, class and ring.
func (r *Results) ringColumns() (columns []column) {
	var seeds seedRings
	loaded := -1
	estimateAt := func(first, row int, f table.Field[runfolder.Ring]) estimate {
		if first != loaded {
			seeds, loaded = r.ringsOf(first), first
		}
		return seeds.estimate(row, f.Value)
	}
	for _, f := range table.Fields[runfolder.Ring]() {
		switch f.Name {
		case "ac":
			columns = append(columns, numbers(f.Name, func(_, row int) float64 { return float64(row / radio.DistanceBins) }))
		case "from_m", "to_m": // All seeds have the same.
			columns = append(columns, numbers(f.Name, func(first, row int) float64 { return estimateAt(first, row, f).mean }))
		default:
			columns = append(columns,
				numbers(f.Name, func(first, row int) float64 { return estimateAt(first, row, f).mean }),
				numbers(f.Name+"_ci", func(first, row int) float64 { return estimateAt(first, row, f).margin }))
		}
	}
	return columns
}

// distancePanel is the combinations that share a plot against distance, a curve for each.
type distancePanel struct {
	suffix, where string // the ends of its name and its title
	firsts        []int
	labels        []string
}

// distancePanels puts a few combinations into one plot. More get a plot for each combination
// of the later keys, with a curve for each value of the first. Rings differ in width from one
// combination to the next, so none are averaged. leftOut counts those that did not fit.
func (r *Results) distancePanels() (panels []distancePanel, leftOut int) {
	combinations := r.Points() / r.Seeds
	curves, labelled := combinations, len(r.Axes)
	if combinations > maxCurves {
		curves, labelled = len(r.Axes[0].Values), 1
	}
	count := combinations / curves
	for n := range min(count, maxPanels) {
		var p distancePanel
		if count > 1 {
			p.suffix, p.where = fmt.Sprint("-", n+1), " at "+r.describe(n*r.Seeds, func(a int) bool { return a >= labelled })
		}
		shown := min(curves, maxCurves)
		for k := range shown {
			value := k * (curves - 1) / max(shown-1, 1) // Too many values are thinned evenly.
			first := (value*count + n) * r.Seeds
			p.firsts, p.labels = append(p.firsts, first), append(p.labels, r.describe(first, func(a int) bool { return a < labelled }))
		}
		panels, combinations = append(panels, p), combinations-shown
	}
	return panels, combinations
}

// distancePlots draws PDR and awareness against distance, for each class in use.
func (r *Results) distancePlots() (figures []figure.Figure) {
	panels, leftOut := r.distancePanels()
	caption := fmt.Sprintf("Means of %d seeds; the bands are 95%% intervals.", r.Seeds)
	if r.Seeds == 1 {
		caption = "One seed, so no bands; see --seeds."
	}
	if leftOut > 0 {
		caption += fmt.Sprintf(" %s has %s.", distanceFile, format.Count(leftOut, "more combination"))
	}
	classes := r.classes()
	for _, p := range panels {
		var rings []seedRings
		for _, first := range p.firsts {
			rings = append(rings, r.ringsOf(first))
		}
		for _, ac := range classes {
			suffix, class := p.suffix, ""
			if len(classes) > 1 { // The class goes on the axis, since the files have no title.
				suffix, class = fmt.Sprint(suffix, "-ac", ac), r.className(ac)+": "
			}
			plot := func(name, title, axis, about string, of func(*runfolder.Ring) float64) figure.Figure {
				return figure.Figure{
					Name: name + "-by-distance" + suffix, Title: fmt.Sprintf("%s of %s against distance%s", title, r.className(ac), p.where), Caption: about + " " + caption,
					X:      figure.Axis{Label: "Distance from the sender (m)", Include: []float64{0}},
					Y:      figure.Axis{Label: class + axis, Include: []float64{1}},
					Series: bands(rings, p.labels, ac, of),
				}
			}
			figures = append(figures,
				plot("pdr", "PDR", "Packet delivery ratio", "To all radios at that distance, heard or not.",
					func(ring *runfolder.Ring) float64 { return ring.PDRAll }),
				plot("awareness", "Awareness", "Awareness ratio", "The share of the radios there that got a packet in the last second.",
					func(ring *runfolder.Ring) float64 { return ring.Awareness }))
		}
	}
	return slices.DeleteFunc(figures, func(f figure.Figure) bool { return f.Empty() })
}

// bands has a curve of a share for each combination.
func bands(combinations []seedRings, labels []string, ac int, of func(*runfolder.Ring) float64) (curves []figure.Series) {
	for k, seeds := range combinations {
		s := figure.Series{Label: labels[k], Kind: figure.Band, Style: figure.Nth(k)}
		for row := ac * radio.DistanceBins; row < (ac+1)*radio.DistanceBins; row++ {
			if e := seeds.estimate(row, of); !math.IsNaN(e.mean) {
				s.AddInterval((seeds[0][row].From+seeds[0][row].To)/2, e.mean, max(e.mean-e.margin, 0), min(e.mean+e.margin, 1))
			}
		}
		curves = append(curves, s)
	}
	return curves
}
