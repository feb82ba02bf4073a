package runfolder

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// CoveredPDR is the least PDR at which a stretch of road counts as covered.
const CoveredPDR = 0.9

// CoverageRow is what a roadside unit delivers to one stretch of an approach.
type CoverageRow struct {
	Roadside string  `col:"roadside"`
	Approach string  `col:"approach"` // the edge that ends at the stop line
	From     float64 `col:"from_m"`
	To       float64 `col:"to_m"`
	PDR      float64 `col:"pdr"`
	Window   float64 `col:"window"`        // the chance of a reception in any 0.5 s
	Samples  float64 `col:"samples,count"` // packets
	X        float64 `col:"x_m,millis"`    // of its middle
	Y        float64 `col:"y_m,millis"`

	Line []r2.Vec // along the middle of the lanes; only coverage.geojson keeps it
}

// ApproachCoverage is how far back from its stop line one unit covers one approach.
type ApproachCoverage struct {
	Roadside string     `json:"roadside"`
	At       [2]float64 `json:"roadside_m"`
	Approach string     `json:"approach"`
	Name     string     `json:"name"`       // as in "High Street from the north"
	Covered  float64    `json:"coverage_m"` // up to the first stretch under CoveredPDR
	Needed   float64    `json:"needed_m"`   // 10 s at the speed limit
	Measured float64    `json:"measured_m"` // Nothing is known of the road further back.
	RoadEnds bool       `json:"road_ends"`  // whether that is where the road or the map ends
	// Uncertain is set if chance alone could move Covered by more than two stretches.
	Uncertain bool `json:"uncertain"`
}

// Fails tells whether delivery falls too low before the distance that is needed.
func (a ApproachCoverage) Fails() bool { return a.Covered < min(a.Needed, a.Measured) }

// CutShort tells whether the road is covered to its end, which comes before the distance that is needed.
func (a ApproachCoverage) CutShort() bool { return !a.Fails() && a.Measured < a.Needed }

// Share is the coverage over the distance needed. It is infinite if delivery never fell too low.
func (a ApproachCoverage) Share() float64 {
	if a.Covered == a.Measured {
		return math.Inf(1)
	}
	return a.Covered / min(a.Needed, a.Measured)
}

// Distance gives the coverage in words, with what bounds it.
func (a ApproachCoverage) Distance() string {
	switch {
	case a.Covered < a.Measured:
		return fmt.Sprintf("%g m", a.Covered)
	case a.RoadEnds:
		return fmt.Sprintf("all %g m", a.Covered)
	}
	return fmt.Sprintf("at least %g m", a.Covered)
}

// Coverage has an entry for each unit and approach.
type Coverage []ApproachCoverage

// Best keeps, for each approach, the unit that covers it furthest.
func (c Coverage) Best() (best Coverage) {
	for _, a := range c {
		k := slices.IndexFunc(best, func(b ApproachCoverage) bool { return b.Approach == a.Approach })
		if k < 0 {
			best = append(best, a)
		} else if a.Covered > best[k].Covered {
			best[k] = a
		}
	}
	return best
}

// Worst is the approach that gets the least share of what it needs. There must be one.
func (c Coverage) Worst() ApproachCoverage {
	return slices.MinFunc(c.Best(), func(a, b ApproachCoverage) int {
		return cmp.Or(cmp.Compare(a.Share(), b.Share()), cmp.Compare(a.Covered, b.Covered))
	})
}

// Least is the approach with the fewest metres of coverage. There must be one.
func (c Coverage) Least() ApproachCoverage {
	return slices.MinFunc(c.Best(), func(a, b ApproachCoverage) int { return cmp.Compare(a.Covered, b.Covered) })
}

// Names lists the approaches for which a condition holds under their best unit.
func (c Coverage) Names(holds func(ApproachCoverage) bool) (names []string) {
	for _, a := range c.Best() {
		if holds(a) {
			names = append(names, a.Name)
		}
	}
	return names
}

// Verdict says whether the units cover every approach. The subject is as in "RSU.1 covers".
func (c Coverage) Verdict(subject string) Statement {
	worst, all := c.Worst(), len(c.Best())
	short := c.Names(ApproachCoverage.CutShort)
	served := all - len(c.Names(ApproachCoverage.Fails)) - len(short)
	s := Say("%s %d of %s for 10 s at the speed limit.", subject, served, approaches(all))
	if worst.Covered < worst.Measured {
		s.Headline += fmt.Sprintf(" The worst is %s, with %s where %g m are needed.", worst.Name, worst.Distance(), worst.Needed)
	}
	uncertain := c.Names(func(a ApproachCoverage) bool { return a.Uncertain })
	return s.AndIf(short != nil, "The road or the map ends too soon to tell for %s, though all of it is covered.", format.List(short, all)).
		AndIf(uncertain != nil, "There are too few samples to fix the distance to 20 m for %s; raise --duration.", format.List(uncertain, all))
}

func approaches(n int) string {
	if n == 1 {
		return "1 approach"
	}
	return fmt.Sprint(n, " approaches")
}

// UnitsVerdict is Verdict with the units as its subject.
func (c Coverage) UnitsVerdict() Statement {
	if slices.ContainsFunc(c, func(a ApproachCoverage) bool { return a.Roadside != c[0].Roadside }) {
		return c.Verdict("Together, the roadside units cover")
	}
	return c.Verdict(c[0].Roadside + " covers")
}

// Cells is a table of the coverage, with its header first.
func (c Coverage) Cells() [][]string {
	rows := [][]string{{"unit", "approach", "PDR over 90% for", "needed"}}
	for _, a := range c {
		rows = append(rows, []string{a.Roadside, a.Name, a.Distance(), fmt.Sprintf("%g m", a.Needed)})
	}
	return rows
}

// Printable keeps a map's text from steering the terminal or breaking a table.
func Printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

func (s *Summary) leastCoverage() (Number, string) {
	if s.Coverage == nil {
		return Number(math.NaN()), "the run has no coverage, which needs a roadside unit at a junction of a network"
	}
	least := s.Coverage.Least()
	found := fmt.Sprintf("the least coverage is %s, on %s", least.Distance(), least.Name)
	if least.RoadEnds && least.Covered == least.Measured {
		found += ", where the road or the map ends"
	}
	return Number(least.Covered), found
}

// junctionText is the coverage and the encounters, for a terminal.
func (s *Summary) junctionText() (text string) {
	if s.Coverage != nil {
		text = "\n\n" + format.Table(s.Coverage.Cells()) + "\n" + s.Coverage.UnitsVerdict().String()
	}
	if s.Encounters != nil {
		text += "\n" + s.Encounters.Verdict().String()
	}
	return text
}

// WriteCoverage writes coverage.csv and, if the map has a projection, coverage.geojson.
func (w *Writer) WriteCoverage(rows []CoverageRow, credit string) error {
	if err := table.WriteAll(w.path(CoverageFile), rows); err != nil || w.Projection == nil {
		return err
	}
	features := make([]stretchFeature, len(rows))
	for k, row := range rows {
		f := &features[k]
		f.Type, f.Geometry.Type = "Feature", "LineString"
		for _, point := range row.Line {
			at := w.Projection.ToGlobe(point)
			f.Geometry.Line = append(f.Geometry.Line, [2]float64{table.Degrees.Round(at.Lon), table.Degrees.Round(at.Lat)})
		}
		f.Properties = stretchProperties{row.Roadside, row.Approach, row.From, row.To, Number(row.PDR), Number(row.Window), row.Samples}
	}
	return outdir.WriteJSON(w.path(coverageMapFile), featureCollection[stretchFeature]{"FeatureCollection", credit, features})
}

type stretchFeature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type string       `json:"type"`
		Line [][2]float64 `json:"coordinates"`
	} `json:"geometry"`
	Properties stretchProperties `json:"properties"`
}

type stretchProperties struct {
	Roadside string  `json:"roadside"`
	Approach string  `json:"approach"`
	From     float64 `json:"from_m"`
	To       float64 `json:"to_m"`
	PDR      Number  `json:"pdr"`
	Window   Number  `json:"window"`
	Samples  float64 `json:"samples"`
}

// CoverageRows streams coverage.csv.
func (r *Run) CoverageRows(each func(*CoverageRow) error) error { return stream(r, CoverageFile, each) }
