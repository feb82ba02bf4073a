package report

import (
	"maps"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func distanceAxis() figure.Axis {
	return figure.Axis{Label: "Distance from the sender (m)", Include: []float64{0}}
}

func ringPDR(ring *runfolder.Ring) float64 { return ring.PDR }

// byDistance is a figure of the rings, as a mean over all packets.
func (r *run) byDistance(value func(*runfolder.Ring) float64) (s figure.Series) {
	means := map[float64]mean{}
	for k := range r.rings {
		ring := &r.rings[k]
		m := means[(ring.From+ring.To)/2]
		m.add(value(ring), r.Settings.Radio.Rates[ring.Class])
		means[(ring.From+ring.To)/2] = m
	}
	for _, at := range slices.Sorted(maps.Keys(means)) {
		if means[at].weight > 0 {
			s.Add(at, means[at].value())
		}
	}
	return s
}

func (v *view) distance() (figures []figure.Figure) {
	template := figure.Figure{
		Name: "pdr-by-distance", Title: "Delivery against distance", Caption: "Among the pairs that hear each other, over the whole run.",
		X: distanceAxis(), Y: figure.Axis{Label: delivery.axis},
	}
	for _, p := range v.panels() {
		figures = append(figures, p.figure(template, func(c curve) (s figure.Series) {
			if c.packets() {
				s.Kind = v.sampled()
			}
			for _, ring := range c.rings {
				if ring.Class == c.class && ring.Samples > 0 {
					s.Add((ring.From+ring.To)/2, ringPDR(&ring))
				}
			}
			return s
		}))
	}
	return figures
}
