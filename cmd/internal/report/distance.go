package report

import (
	"maps"
	"math"
	"slices"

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

// pdrBySight is empty unless some radios are out of each other's sight.
func (v *view) pdrBySight() figure.Figure {
	f := figure.Figure{
		Name: "pdr-by-sight", Title: "In sight and round the corner", X: distanceAxis(), Y: figure.Axis{Label: delivery.axis, Include: []float64{0, 1}},
		Caption: "In sight (LOS), no building stands on the straight line between two radios; round the corner (NLOS), one does.",
	}
	enough := func(pdr, samples float64) float64 {
		if samples >= fewestSamples {
			return pdr
		}
		return math.NaN()
	}
	for k, r := range v.runs {
		seen := r.byDistance(func(ring *runfolder.Ring) float64 { return enough(ring.PDRInSight, ring.SamplesInSight) })
		unseen := r.byDistance(func(ring *runfolder.Ring) float64 { return enough(ring.PDROutOfSight, ring.SamplesOutOfSight) })
		if unseen.X == nil {
			continue
		}
		seen.Label, seen.Style, unseen.Label, unseen.Style = "In sight", figure.Nth(0), "Round the corner", figure.Nth(1)
		if len(v.runs) > 1 { // the colour tells the run, and the dashes the sight
			inSight, outOfSight := seen.Style, unseen.Style
			inSight.Color, outOfSight.Color = figure.Black, figure.Black
			f.Key = []figure.Series{{Label: seen.Label, Style: inSight}, {Label: unseen.Label, Style: outOfSight}}
			seen.Name, unseen.Name = r.label+", in sight", r.label+", round the corner"
			seen.Label, seen.Style.Color, unseen.Label, unseen.Style.Color = r.label, figure.Nth(k).Color, "", figure.Nth(k).Color
		}
		f.Series = append(f.Series, seen, unseen)
	}
	return f
}
