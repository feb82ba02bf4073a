package settings

import (
	"iter"
	"math"
	"reflect"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

// Movement returns the parameters of the movement model.
func (s Settings) Movement() mobility.Params {
	p := mobility.Params{RightHand: s.Intersection.DriveOn == "right"}
	p.FirstGreen, _ = mobility.ParseTurn(s.Intersection.FirstGreen) // checked on loading
	for key, param := range fieldsOf(s.keys(), "mobility", &p) {
		param.Set(key.value)
	}
	p.MaxSpeed = s.topSpeed()
	return p
}

// fieldsOf pairs each key that has the tag with the field of a model's parameters that the tag names.
func fieldsOf[P mobility.Params | control.Params](keys []key, tag string, params *P) iter.Seq2[key, reflect.Value] {
	return func(yield func(key, reflect.Value) bool) {
		for _, k := range keys {
			name := k.tag.Get(tag)
			if name != "" && !yield(k, reflect.ValueOf(params).Elem().FieldByName(name)) {
				return
			}
		}
	}
}

// EDCA returns the parameters of the radio models.
func (r Radio) EDCA() edca.Params {
	p := edca.Params{Slot: r.Slot / 1e6, SIFS: r.SIFS / 1e6, Airtime: r.Airtime / 1e6, ExtraRetries: r.ExtraRetries}
	switch {
	case r.Airtime != 0:
	case r.PHY == "ofdm":
		p.Airtime = edca.OFDMAirtime(r.Payload, r.DataRate*1e6)
	default:
		p.Airtime = edca.Frame{
			PHYHeaderBits: r.PHYHeader, MACHeaderBits: r.MACHeader, PayloadBits: 8 * r.Payload,
			BasicRate: r.BasicRate * 1e6, DataRate: r.DataRate * 1e6, Propagation: r.Propagation / 1e6,
		}.Airtime()
	}
	for m := range p.Class {
		p.Class[m] = edca.Class{Rate: r.Rates[m], CWMin: r.CWMin[m], CWMax: r.CWMax[m], AIFSN: r.AIFSN[m]}
	}
	return p
}

// ModelParams returns what a radio model is made from.
func (s Settings) ModelParams() models.Params {
	p := s.Packet
	o := packet.Options{Seed: uint64(s.Seed), Jitter: p.Jitter, QueueLimit: p.Queue, Lifetime: p.Lifetime / 1e3, Sensing: p.Sense / 1e6}
	for m, traffic := range p.Traffic {
		o.Traffic[m] = packet.Traffic(traffic)
	}
	return models.Params{EDCA: s.Radio.EDCA(), Packet: o, Sidelink: s.SidelinkParams()}
}

// RowEvery is the number of steps from one row of a vehicle to its next.
func (s Settings) RowEvery() int { return max(1, int(math.Round(s.Output.Interval/s.Step))) }
