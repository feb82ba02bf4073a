package study

import (
	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// recentDelivery pools about a second of a radio's steps, in which the packet model has enough packets.
type recentDelivery struct {
	radio.Delivery
	silence float64 // s since a packet had a receiver
}

// advance adds a step. Fading alone would keep the last ratio for good, so that is dropped once it is old.
func (r *recentDelivery) advance(step float64, latest radio.Delivery) {
	const oldest = 2 - 1e-6 // s, as on the report's map
	r.silence += step
	keep := max(0, 1-step)
	if r.silence > oldest {
		keep = 0
	}
	if latest.Addressed > 0 {
		r.silence = 0
	}
	r.Delivery = radio.Delivery{Addressed: keep * r.Addressed, Delivered: keep * r.Delivered}
	r.Add(latest)
}

// paintSink colours sumo-gui's vehicles by their recent PDR over all classes.
func paintSink(sumo *bridge.SUMO) bridge.SinkFunc {
	var bySlot []recentDelivery
	return func(s *bridge.Step) error {
		bySlot = append(bySlot, make([]recentDelivery, s.Radio.Slots-len(bySlot))...)
		for _, row := range s.Rows {
			recent := &bySlot[row.Slot]
			if row.Result == nil || s.Radio.Nodes[row.Node].Fresh {
				*recent = recentDelivery{}
			}
			if row.Result != nil {
				var latest radio.Delivery
				for _, t := range row.Result.Class {
					latest.Add(radio.Delivery{Addressed: t.Addressed, Delivered: t.Delivered})
				}
				recent.advance(s.Radio.Step, latest)
			}
			sumo.Paint(row.ID, recent.PDR())
		}
		return nil
	}
}
