package sidelink

import (
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
)

// subcarriers is their number in a resource block (RB).
const subcarriers = 12

// channelRB is the number of RB in the channel, or 0 if there is no such channel.
func (p Params) channelRB() int {
	if !p.NR {
		return map[int]int{10: 50, 20: 100}[p.BandwidthMHz]
	}
	return map[[2]int]int{{10, 15}: 52, {20, 15}: 106, {10, 30}: 24, {20, 30}: 51}[[2]int{p.BandwidthMHz, p.SpacingKHz}]
}

// Subchannels is their number in the channel.
func (p Params) Subchannels() int { return p.channelRB() / p.SubchannelRB }

// slotTime is 1 ms at a spacing of 15 kHz, and half of that at 30 kHz.
func (p Params) slotTime() event.Tick { return event.Second / 1000 * 15 / event.Tick(p.SpacingKHz) }

// slots is the number of whole slots in a time in s.
func (p Params) slots(seconds float64) int64 { return int64(event.Ticks(seconds) / p.slotTime()) }

// noiseIn is the noise in dBm over so many subchannels.
func (p Params) noiseIn(subchannels int) float64 {
	const referenceKHz = 10_000
	return p.Noise + 10*math.Log10(float64(subchannels*p.SubchannelRB*subcarriers*p.SpacingKHz)/referenceKHz)
}

// scheme is a modulation and coding scheme (MCS).
type scheme struct {
	mcs        int
	sinr       float64    // dB, at which a tenth of the packets is lost, with fast fading
	bytes      [5]float64 // LTE: what lteDataRB hold
	efficiency float64    // NR: bits a symbol
}

// The sizes are those of TS 36.213, and the SINRs WiLabV2Xsim's for 350 bytes on a highway in sight.
var (
	lteDataRB  = [5]float64{8, 18, 27, 36, 48}
	lteSchemes = []scheme{
		{mcs: 4, sinr: 0.1, bytes: [5]float64{69, 161, 241, 325, 437}},
		{mcs: 5, sinr: 1.2, bytes: [5]float64{85, 193, 293, 389, 533}},
		{mcs: 7, sinr: 4.1, bytes: [5]float64{121, 277, 421, 549, 749}},
		{mcs: 11, sinr: 7.4, bytes: [5]float64{173, 389, 597, 775, 1063}},
	}
)

// The SINRs are those of Lusvarghi and others (2024), for four receive antennas at rest.
var nrSchemes = []scheme{
	{mcs: 4, sinr: -2.7, efficiency: 0.602},
	{mcs: 8, sinr: 0.6, efficiency: 1.176},
	{mcs: 11, sinr: 3.3, efficiency: 1.477},
	{mcs: 13, sinr: 5.2, efficiency: 1.914},
	{mcs: 16, sinr: 7.5, efficiency: 2.570},
	{mcs: 21, sinr: 11.2, efficiency: 3.609},
}

func (p Params) schemes() []scheme {
	if p.NR {
		return nrSchemes
	}
	return lteSchemes
}

func (p Params) scheme() (own scheme, known bool) {
	k := slices.Index(p.knownMCS(), p.MCS)
	return p.schemes()[max(k, 0)], k >= 0
}

func (p Params) knownMCS() (all []int) {
	for _, s := range p.schemes() {
		all = append(all, s.mcs)
	}
	return all
}

// capacity is the bytes that so many subchannels hold under a scheme.
func (p Params) capacity(s scheme, subchannels int) int {
	blocks := subchannels * p.SubchannelRB
	if p.NR {
		// An RB has 120 symbols for data. The SCI takes 360 in its first stage and 81 bits in its second.
		return int((float64(120*blocks-360) - math.Ceil(81/s.efficiency)) * s.efficiency / 8)
	}
	// The SCI takes 2 RB. The data's transform needs a product of 2s, 3s and 5s.
	data := blocks - 2
	for !smooth(data) {
		data--
	}
	// Between the sizes of the table, and beyond them, the bytes follow the RB of the next entry.
	k, _ := slices.BinarySearch(lteDataRB[:len(lteDataRB)-1], float64(data))
	return int(s.bytes[k] * float64(data) / lteDataRB[k])
}

// smooth reports whether n has no prime factor above 5.
func smooth(n int) bool {
	for _, factor := range []int{2, 3, 5} {
		for n%factor == 0 {
			n /= factor
		}
	}
	return n == 1
}

// Format is how a packet of some size is sent.
type Format struct {
	MCS, Subchannels int
	SINR             float64 // that its data need, dB
	Noise            float64 // over its subchannels, dBm
}

// Format returns the fewest subchannels that hold a payload. One that the whole channel
// cannot hold takes the next MCS that can, as TS 38.321 allows.
func (p Params) Format(bytes int) (Format, error) {
	own, _ := p.scheme()
	sinr := p.SINR
	if math.IsInf(sinr, 1) {
		sinr = own.sinr
	}
	if p.PacketSubchannels > 0 {
		return Format{p.MCS, p.PacketSubchannels, sinr, p.noiseIn(p.PacketSubchannels)}, nil
	}
	var most int
	for _, s := range p.schemes() {
		for width := 1; s.mcs >= p.MCS && width <= p.Subchannels(); width++ {
			if most = p.capacity(s, width); most >= bytes {
				return Format{s.mcs, width, sinr + (s.sinr - own.sinr), p.noiseIn(width)}, nil
			}
		}
	}
	return Format{}, fmt.Errorf("a packet of %d bytes does not fit into a slot, which holds at most %d", bytes, most)
}
