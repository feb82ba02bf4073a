package paper

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

type worker struct {
	view     hearing.View
	noHidden []float64 // by receiver
	_        [64]byte  // This keeps two workers off one cache line.
}

// deliver finds the share of sender i's frames that survives the exposed and hidden vehicles.
func (m *Model) deliver(f *radio.Frame, i int32, w *worker, r *rings, out *radio.Result) {
	if f.Nodes[i].Outside {
		return
	}
	s := &m.senders[i]
	w.view.Look(f.Net, i)
	own := m.solved[len(w.view.Degrees)]
	exponent, airtime := 0.0, own.airtime
	for _, neighbors := range w.view.Degrees {
		other := m.solved[neighbors]
		exponent, airtime = exponent+other.exponent, airtime+other.airtime
	}
	s.noExposed, s.busy = math.Exp(-exponent), m.busy(airtime, exponent+own.exponent)

	w.noHidden = w.view.Hidden(&m.factors, w.noHidden)
	sum := 0.0
	for _, chance := range w.noHidden {
		sum += chance
	}
	s.noHidden = sum / float64(max(len(w.noHidden), 1))
	r.add(s, w, 1/f.Net.Reach())

	for l, end := f.LinksFrom(i); l < end; l++ {
		chance := 0.0
		if k := slices.Index(w.view.Receivers, f.Links[l].To); k >= 0 {
			chance = s.noExposed * w.noHidden[k]
		}
		for ac, class := range &m.params.Class {
			if class.Rate > 0 {
				out.Links[l].Class[ac] = radio.Delivery{Addressed: 1, Delivered: s.served[ac] * chance}
			}
		}
	}
}

// busy is the channel busy ratio, which the paper does not give: the airtime of
// all in range, counting once the frames that start in one slot, and leaving
// the gap that follows every frame. With x = −Σ ln(1 − τ):
//
//	CBR = min(airtime · (1 − e^−x)/x, T_tr/(T_tr + shortest AIFS))
func (m *Model) busy(airtime, x float64) float64 {
	if x == 0 {
		return 0
	}
	return min(airtime*-math.Expm1(-x)/x, m.maxBusy)
}

// rings is delivery by distance. The classes differ only while a queue is overloaded, so
// the senders with stable queues are summed once for all classes.
type rings struct {
	stable     [radio.DistanceBins]radio.Delivery
	overloaded radio.Distance
}

func (r *rings) add(s *sender, w *worker, perReach float64) {
	addTo := func(bins *[radio.DistanceBins]radio.Delivery, share float64) {
		for k, chance := range w.noHidden {
			bins[radio.Bin(w.view.Distances[k]*perReach)].Add(radio.Delivery{Addressed: 1, Delivered: share * chance})
		}
	}
	if s.served == (byClass{1, 1, 1, 1}) {
		addTo(&r.stable, s.noExposed)
		return
	}
	for ac, served := range s.served {
		addTo(&r.overloaded[ac], served*s.noExposed)
	}
}

func (r *rings) addTo(distance *radio.Distance, p *edca.Params) {
	for ac, class := range &p.Class {
		for bin := range r.stable {
			if class.Rate > 0 {
				distance[ac][bin].Add(r.stable[bin])
				distance[ac][bin].Add(r.overloaded[ac][bin])
			}
		}
	}
}
