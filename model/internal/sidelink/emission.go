package sidelink

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// spectrum returns the share of a sender's power that falls into each subchannel. Its own get
// equal shares. With Emission, an RB at a distance Δ from its n of the channel's N gets
//
//	max(−25 − 10·lg(N/n) − X, 20·lg EVM − 3 − 5·(Δ − 1)/n − W)
//
// in dB relative to one of its own. The mirror image of its RB gets a further −25 − Y dB, and so
// do the two central RB. That is the mask of TS 36.101 and 38.101-1.
func (p Params) spectrum(first, width, mcs int) []float32 {
	w, x, y, first16QAM := 3.0, 6.0, 3.0, 11
	if p.NR {
		w, x, y, first16QAM = 0, 0, 0, 10
	}
	evm := 0.175
	if mcs >= first16QAM {
		evm = 0.125
	}
	all, from, to := p.channelRB(), first*p.SubchannelRB, (first+width)*p.SubchannelRB
	own := func(block int) bool { return block >= from && block < to }
	n, shares := float64(to-from), make([]float32, p.Subchannels())
	for block := range len(shares) * p.SubchannelRB {
		var power float64
		if own(block) {
			power = 1
		} else if p.Emission {
			delta := float64(max(from-block, block-to+1))
			power = propagation.FromDB(max(-25-10*math.Log10(float64(all)/n)-x, 20*math.Log10(evm)-3-5*(delta-1)/n-w))
			if own(all - 1 - block) {
				power += propagation.FromDB(-25 - y)
			}
			if block == all/2-1 || block == all/2 {
				power += propagation.FromDB(-25 - y)
			}
		}
		shares[block/p.SubchannelRB] += float32(power / n)
	}
	return shares
}
