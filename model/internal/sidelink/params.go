package sidelink

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Params describes the resource pool and the radios of one run. Times are in seconds.
type Params struct {
	NR           bool // NR-V2X mode 2; otherwise LTE-V2X mode 4
	BandwidthMHz int
	SpacingKHz   int // of the subcarriers
	SubchannelRB int // resource blocks in a subchannel
	MCS          int // the modulation and coding scheme
	Copies       int // 2 adds a blind repeat
	// PacketSubchannels is the width of every packet, or 0 for the least that holds it.
	PacketSubchannels int
	// SINR is what the data need, in dB. +Inf takes it from the MCS.
	SINR float64

	Period   float64 // of a reservation; 0 reserves nothing
	Deadline float64 // by which a packet must have been sent
	Sensing  float64 // how far a selection looks back
	Keep     float64 // the chance of keeping a place when its counter runs out
	RSRP     float64 // dBm; a sender above it has its announced places left alone

	Emission     bool    // whether senders leak into the other subchannels
	Reevaluation bool    // NR only
	Noise        float64 // dBm in 10 MHz

	Traffic station.Traffic // of a station without its own
	Jitter  float64         // as in source.New
	Seed    uint64
}

// Validate reports the first parameter that the model cannot work with.
func (p Params) Validate() error {
	shortest := 0.002
	if !p.NR {
		shortest = 0.02 // T2 of TS 36.213
	}
	switch {
	case !p.NR && p.SpacingKHz != 15:
		return fmt.Errorf("LTE has only a spacing of 15 kHz, not %d", p.SpacingKHz)
	case p.channelRB() == 0:
		return fmt.Errorf("the bandwidth must be 10 or 20 MHz and the spacing 15 or 30 kHz, not %d MHz and %d kHz", p.BandwidthMHz, p.SpacingKHz)
	}
	err := cmp.Or(
		bounds.Check("SubchannelRB", p.SubchannelRB, 4, p.channelRB()),
		bounds.Check("MCS", p.MCS, 0, 28),
		bounds.Check("Copies", p.Copies, 1, 2),
		bounds.Check("Period", p.Period, 0, 1),
		bounds.Check("Deadline", p.Deadline, shortest, 1),
		bounds.Check("Sensing", p.Sensing, 0.001, 1.1),
		bounds.Check("Keep", p.Keep, 0, 0.8),
		bounds.Check("RSRP", p.RSRP, -140, 0),
	)
	if err != nil {
		return err
	}
	byMCS := math.IsInf(p.SINR, 1)
	if !byMCS {
		err = bounds.Check("SINR", p.SINR, -20, 40)
	}
	if _, known := p.scheme(); !known && (byMCS || p.PacketSubchannels == 0) {
		err = fmt.Errorf("the sizes and the SINR are known for the MCS %v; for %d, give the packet's subchannels and its SINR", p.knownMCS(), p.MCS)
	}
	if ms := 1e3 * p.Period; math.Abs(ms-math.Round(ms)) > 1e-6 {
		err = errors.New("the period must be whole milliseconds")
	}
	return cmp.Or(err, bounds.Check("PacketSubchannels", p.PacketSubchannels, 0, p.Subchannels()))
}
