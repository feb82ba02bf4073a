package paper

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

type worker struct {
	view      hearing.View
	neighbors []int32
	// These are indexed like the view's receivers.
	noHidden []float64
	chances  []byClass
	// byNode is the chance that a frame reaches each node, or 0 where it is not heard.
	byNode []float64
	_      [64]byte // This keeps two workers off one cache line.
}

// deliver finds the share of sender i's frames that survives the exposed and hidden vehicles.
func (m *Model) deliver(f *radio.Frame, i int32, w *worker, r *rings, out *radio.Result) {
	s, station, outside := &m.senders[i], m.stations.At(i), f.Nodes[i].Outside
	if outside && f.Messages == nil { // Otherwise its congestion control needs its busy ratio.
		return
	}
	w.view.Look(f.Net, i)
	exponent, airtime := 0.0, s.access.airtime
	if f.Messages == nil {
		// Reading by the number of neighbours stays within the cache.
		solved := m.solved[0]
		for _, neighbors := range w.view.Degrees {
			other := solved[neighbors]
			exponent, airtime = exponent+other.exponent, airtime+other.airtime
		}
	} else {
		for _, j := range w.view.Receivers {
			exponent, airtime = exponent+m.scaled[j].exponent, airtime+m.scaled[j].airtime
		}
	}
	s.noExposed, s.busy = math.Exp(-exponent), s.access.busy(airtime, exponent+s.access.exponent)
	s.addressed = len(w.view.Receivers) > 0
	if outside {
		return
	}

	w.noHidden = w.view.Hidden(&m.factors, w.noHidden)
	sum := 0.0
	for _, chance := range w.noHidden {
		sum += chance
	}
	s.noHidden = sum / float64(max(len(w.noHidden), 1))
	if f.Powers != nil {
		w.countAllRadios(f, i, s, station, r)
	} else {
		r.add(f, s, station, w)
		w.countReceivers(f, i, s, station, r, out)
	}

	for l, end := f.LinksFrom(i); l < end; l++ {
		chance := 0.0
		if k := slices.Index(w.view.Receivers, f.Links[l].To); k >= 0 {
			chance = s.noExposed * w.noHidden[k]
		}
		for ac, generated := range station.Generated {
			if generated > 0 {
				out.Links[l].Class[ac] = radio.Delivery{Addressed: 1, Delivered: s.served[ac] * chance}
			}
		}
	}
}

// countReceivers adds the receptions within f.Range and the awareness, if f asks for them.
func (w *worker) countReceivers(f *radio.Frame, i int32, s *sender, station *traffic.Station, r *rings, out *radio.Result) {
	if f.Range == 0 && !f.Awareness {
		return
	}
	w.chances = buffer.Resize(w.chances, len(w.noHidden))
	for k, noHidden := range w.noHidden {
		for m := range s.served {
			w.chances[k][m] = s.noExposed * noHidden * s.served[m]
		}
	}
	station.CountReceivers(f, i, w.view.Distances, w.chances, &r.aware, out)
}

// countAllRadios reports a sender under reception by SINR, where every radio counts as
// a receiver. The model knows only the links whose mean power reaches the threshold,
// so a frame is too weak on all others. What it loses on its own links is interference.
func (w *worker) countAllRadios(f *radio.Frame, i int32, s *sender, station *traffic.Station, r *rings) {
	w.byNode = buffer.Resize(w.byNode, len(f.Nodes))
	for k, j := range w.view.Receivers {
		w.byNode[j] = max(s.noExposed*w.noHidden[k], math.SmallestNonzeroFloat64)
	}
	type sums struct{ radios, heard, delivered float64 }
	var near sums
	var byRing [3][radio.DistanceBins + 1]sums // in sight, behind a building, and behind a vehicle
	for _, l := range f.Powers.From(i) {
		to := f.Powers.To(l)
		ring, chance, heard := &byRing[l.Sight()+2*l.Blocked()][l.Ring()], w.byNode[to], 0.0
		if chance > 0 {
			heard, w.byNode[to] = 1, 0
		}
		*ring = sums{ring.radios + 1, ring.heard + heard, ring.delivered + chance}
		if l.Near() {
			near = sums{near.radios + 1, near.heard + heard, near.delivered + chance}
		}
		if f.Awareness && chance > 0 && l.Ring() < radio.DistanceBins {
			for ac, served := range s.served {
				r.aware[ac][l.Ring()] += station.Aware(ac, served*chance)
			}
		}
	}
	if s.addressed = near.radios > 0; s.addressed {
		s.nearHeard, s.nearDelivered = near.heard/near.radios, near.delivered/near.radios
	}
	for ac, generated := range station.Generated {
		if generated == 0 {
			continue
		}
		sent := station.Passed[ac] * s.served[ac]
		for sight := range byRing {
			for k, ring := range byRing[sight][:radio.DistanceBins] {
				fates := &r.fates[sight/2][ac][sight%2][k]
				fates.Delivery.Add(radio.Delivery{Addressed: generated * ring.radios, Delivered: sent * ring.delivered})
				fates.Weak += sent * (ring.radios - ring.heard)
				fates.Interference += sent * (ring.heard - ring.delivered)
			}
		}
	}
}

// busy is the channel busy ratio, which the paper does not give: the airtime of
// all in range, counting once the frames that start in one slot, and leaving
// the gap that follows every frame. With x = −Σ ln(1 − τ):
//
//	CBR = min(airtime · (1 − e^−x)/x, T_tr/(T_tr + shortest AIFS))
func (s *solution) busy(airtime, x float64) float64 {
	if x == 0 {
		return 0
	}
	return min(airtime*-math.Expm1(-x)/x, s.maxBusy)
}
