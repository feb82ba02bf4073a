package report

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// fewestSamples is the least that a ring must hold to be drawn apart by sight.
const fewestSamples = 30

// ringFigure picks one number from a ring.
type ringFigure func(*runfolder.Ring) float64

func distanceAxis() figure.Axis {
	return figure.Axis{Label: "Distance from the sender (m)", Include: []float64{0}}
}

// ringPDR is over all radios, except in a folder by the first release.
func ringPDR(ring *runfolder.Ring) float64 {
	if math.IsNaN(ring.SamplesAll) {
		return ring.PDR
	}
	return ring.PDRAll
}

func ringPDRHeard(ring *runfolder.Ring) float64 { return ring.PDR }

// countsAll tells whether the run's PDR against distance is over all radios.
func (r *run) countsAll() bool {
	return r.Settings.Hearing.OnDisk() || len(r.rings) == 0 || !math.IsNaN(r.rings[0].SamplesAll)
}

// leavesSomeOut tells whether some rings hold radios that cannot hear the sender.
func (r *run) leavesSomeOut() bool {
	return slices.ContainsFunc(r.rings, func(ring runfolder.Ring) bool { return ring.SamplesAll > 1.001*ring.Samples })
}

func (v *view) distanceCaption() string {
	if slices.ContainsFunc(v.runs, func(r *run) bool { return !r.countsAll() }) {
		return "Among the pairs that hear each other; this folder has no figures of the radios that a building hides."
	}
	return "To all radios at that distance, heard or not."
}

// byDistance is a figure of the rings, as a mean over all packets.
func (r *run) byDistance(value ringFigure) (s figure.Series) {
	means, rates := map[float64]mean{}, r.Rates()
	for k := range r.rings {
		if ring := &r.rings[k]; ring.Class >= 0 && ring.Class < len(rates) {
			m := means[(ring.From+ring.To)/2]
			m.add(value(ring), rates[ring.Class])
			means[(ring.From+ring.To)/2] = m
		}
	}
	for _, at := range slices.Sorted(maps.Keys(means)) {
		if means[at].weight > 0 {
			s.Add(at, means[at].value())
		}
	}
	return s
}

// eachByDistance adds a line for each run.
func (v *view) eachByDistance(f figure.Figure, value ringFigure) figure.Figure {
	f.X = distanceAxis()
	f.Series = v.eachRun(func(r *run) figure.Series { return r.byDistance(value) })
	return f
}

// distanceFigures is every plot against distance.
func (v *view) distanceFigures() []figure.Figure {
	figures := v.pdrByClass()
	for _, r := range v.runs {
		suffix, title := v.named(r)
		if !r.Settings.Hearing.OnDisk() && len(v.runs) > 1 { // A single run has this as its first chart.
			f := r.lossesByDistance()
			f.Name, f.Title = f.Name+suffix, f.Title+title
			figures = append(figures, f)
		}
	}
	return append(figures, v.pdrBySight(), v.eachByDistance(figure.Figure{
		Name: "awareness", Title: "Awareness against distance", Y: figure.Axis{Label: "Awareness ratio", Include: []float64{0, 1}},
		Caption: "The share of all radios at that distance that got a packet from the sender in the last second, as a mean over the classes.",
	}, func(ring *runfolder.Ring) float64 { return ring.Awareness }))
}

func (v *view) pdrByClass() (figures []figure.Figure) {
	template := figure.Figure{
		Name: "pdr-by-distance", Title: "Delivery against distance", Caption: v.distanceCaption(), X: distanceAxis(), Y: figure.Axis{Label: delivery.axis},
	}
	for _, p := range v.panels() {
		figures = append(figures, p.figure(template, func(c curve) (s figure.Series) {
			if c.packets() {
				s.Kind = v.sampled()
			}
			for _, ring := range c.rings {
				if pdr := ringPDR(&ring); ring.Class == c.class && !math.IsNaN(pdr) {
					s.Add((ring.From+ring.To)/2, pdr)
				}
			}
			return s
		}))
	}
	return figures
}

// sight is one way in which two radios can stand to each other.
type sight struct {
	label string
	of    func(*runfolder.Ring) (pdr, samples float64)
}

var sights = []sight{
	{"In sight", func(r *runfolder.Ring) (float64, float64) { return r.PDRInSight, r.SamplesInSight }},
	{"Round the corner", func(r *runfolder.Ring) (float64, float64) { return r.PDROutOfSight, r.SamplesOutOfSight }},
	{"Behind a vehicle", func(r *runfolder.Ring) (float64, float64) { return r.PDRBlocked, r.SamplesBlocked }},
}

func (s sight) pdr(ring *runfolder.Ring) float64 {
	if pdr, samples := s.of(ring); samples >= fewestSamples {
		return pdr
	}
	return math.NaN()
}

// pdrBySight is empty unless some radios are out of each other's sight.
func (v *view) pdrBySight() figure.Figure {
	f := figure.Figure{
		Name: "pdr-by-sight", Title: "In sight and round the corner", X: distanceAxis(), Y: figure.Axis{Label: delivery.axis, Include: []float64{0, 1}},
		Caption: "In sight (LOS), no building stands on the straight line between two radios; round the corner (NLOS), one does.",
	}
	drawn := make([]bool, len(sights))
	for k, r := range v.runs {
		var curves []figure.Series
		for n, sight := range sights {
			s := r.byDistance(sight.pdr)
			if s.X == nil {
				continue
			}
			s.Label, s.Style, drawn[n] = sight.label, figure.Nth(n), true
			if len(v.runs) > 1 { // The colour tells the run, and the dashes the sight.
				s.Name, s.Label, s.Style.Color = r.label+", "+strings.ToLower(sight.label), "", figure.Nth(k).Color
			}
			curves = append(curves, s)
		}
		if !slices.ContainsFunc(sights[1:], func(s sight) bool { return r.byDistance(s.pdr).X != nil }) {
			continue
		}
		if len(v.runs) > 1 {
			curves[0].Label = r.label
		}
		f.Series = append(f.Series, curves...)
	}
	for n, sight := range sights {
		if drawn[n] && len(v.runs) > 1 && f.Series != nil {
			style := figure.Nth(n)
			style.Color = figure.Black
			f.Key = append(f.Key, figure.Series{Label: sight.label, Style: style})
		}
	}
	if blocked := drawn[len(sights)-1]; blocked {
		f.Title = "Delivery by what is in the way"
		f.Caption = "In sight (LOS), nothing stands between two radios. Round the corner (NLOS), a building does. Behind a vehicle (NLOSv), only vehicles do."
	}
	return f
}
