package paper

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// rings is what some senders deliver, by distance.
type rings struct {
	// With fixed rates, the classes differ only while a queue is overloaded. So the
	// senders with stable queues are summed once for all classes.
	stable  ringSums
	byClass [edca.Classes]ringSums
	fates   *[2]radio.Rings // by Link.Blocked; it takes their place under reception by SINR.
	aware   traffic.Awareness
}

// ringSums has one more element for the receivers beyond the last ring.
type ringSums [radio.DistanceBins + 1]radio.Delivery

func (r *rings) reset(f *radio.Frame) {
	switch *r = (rings{fates: r.fates}); {
	case f.Powers == nil:
	case r.fates == nil:
		r.fates = new([2]radio.Rings)
	default:
		*r.fates = [2]radio.Rings{}
	}
}

func (r *rings) add(f *radio.Frame, s *sender, station *traffic.Station, w *worker) {
	perReach := 1 / f.LastRing()
	addTo := func(sums *ringSums, addressed, share float64) {
		for k, chance := range w.noHidden {
			sums[radio.Ring(w.view.Distances[k]*perReach)].Add(radio.Delivery{Addressed: addressed, Delivered: share * chance})
		}
	}
	if f.Messages == nil && s.served == (byClass{1, 1, 1, 1}) {
		addTo(&r.stable, 1, s.noExposed)
		return
	}
	for ac, generated := range station.Generated {
		if generated > 0 {
			addTo(&r.byClass[ac], generated, station.Passed[ac]*s.served[ac]*s.noExposed)
		}
	}
}

func (r *rings) addTo(out *radio.Result, p *edca.Params) {
	r.aware.AddTo(out)
	if out.Rings != nil {
		out.AddRings(r.fates)
		return
	}
	for ac, class := range &p.Class {
		for ring := range radio.DistanceBins {
			if class.Rate > 0 {
				out.Distance[ac][ring].Add(r.stable[ring])
			}
			out.Distance[ac][ring].Add(r.byClass[ac][ring])
		}
	}
}
