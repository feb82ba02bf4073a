// Package edca holds the parameters of 802.11p channel access (enhanced
// distributed channel access) and the time that a frame takes on air.
// Times are in seconds.
package edca

import (
	"errors"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
)

// Classes is the number of access categories. AC0 has the highest priority.
const Classes = 4

// Class is one access category of one radio.
type Class struct {
	Rate  float64 // λ, packets offered per second; 0 leaves the class unused
	CWMin int     // the first backoff counter is drawn from 0..CWMin
	CWMax int     // the window doubles up to 0..CWMax
	AIFSN int     // idle slots to wait after SIFS
}

// Params describes every radio of a run.
type Params struct {
	Slot    float64 // δ
	SIFS    float64 // short interframe space
	Airtime float64 // T_tr, the time that one frame holds the channel
	// ExtraRetries is the paper's L_m: how often a packet that lost an internal
	// collision is tried again once its window has stopped doubling.
	ExtraRetries int
	Class        [Classes]Class
}

// Paper returns the parameter table of Wu, Zhao and Fan (section VI).
func Paper() Params {
	return Params{
		Slot: 13e-6, SIFS: 32e-6, ExtraRetries: 1,
		Airtime: PaperFrame().Airtime(),
		Class: [Classes]Class{
			{Rate: 5, CWMin: 3, CWMax: 3, AIFSN: 2},
			{Rate: 10, CWMin: 3, CWMax: 7, AIFSN: 3},
			{Rate: 15, CWMin: 7, CWMax: 15, AIFSN: 6},
			{Rate: 20, CWMin: 15, CWMax: 1023, AIFSN: 9},
		},
	}
}

// The message of ITSG5.
const (
	ITSG5Payload = 300 // bytes
	ITSG5Rate    = 6e6 // bit/s
)

// ITSG5 returns the IEEE 802.11 defaults for operation outside a BSS on a
// 10 MHz channel, loaded with 300-byte awareness messages at 10 Hz on AC2.
func ITSG5() Params {
	return Params{
		Slot: 13e-6, SIFS: 32e-6, ExtraRetries: 1,
		Airtime: OFDMAirtime(ITSG5Payload, ITSG5Rate),
		Class: [Classes]Class{
			{CWMin: 3, CWMax: 7, AIFSN: 2},
			{CWMin: 7, CWMax: 15, AIFSN: 3},
			{Rate: 10, CWMin: 15, CWMax: 1023, AIFSN: 6},
			{CWMin: 15, CWMax: 1023, AIFSN: 9},
		},
	}
}

// AIFS is the idle time that class m needs before it counts slots:
//
//	AIFS_m = AIFSN_m·δ + SIFS
func (p Params) AIFS(m int) float64 { return float64(p.Class[m].AIFSN)*p.Slot + p.SIFS }

// Window is the number of counter values after j internal collisions:
//
//	W_j = min(2^j·(CWMin + 1), CWMax + 1)
func (c Class) Window(j int) int {
	return min((c.CWMin+1)<<min(j, c.Doublings()), c.CWMax+1)
}

// Doublings is the paper's M_m: how often the window grows before it is full.
func (c Class) Doublings() int {
	n := 0
	for (c.CWMin+1)<<n < c.CWMax+1 {
		n++
	}
	return n
}

// Bounds that Validate enforces. Those of CW and AIFSN are the largest that the
// fields of 802.11's EDCA parameter element hold.
const (
	MaxCW      = 1<<15 - 1
	MaxAIFSN   = 15
	MaxRate    = 1e4
	MaxRetries = 255
)

// Validate reports the parameters that no model can work with.
func (p Params) Validate() error {
	err := errors.Join(
		bounds.Check("Slot", p.Slot, 1e-6, 1e-3),
		bounds.Check("SIFS", p.SIFS, 0, 1e-3),
		bounds.Check("Airtime", p.Airtime, 1e-6, 0.1),
		bounds.Check("ExtraRetries", p.ExtraRetries, 0, MaxRetries),
	)
	for _, c := range p.Class {
		err = errors.Join(err,
			bounds.Check("Rate", c.Rate, 0, MaxRate),
			bounds.Check("CWMin", c.CWMin, 0, MaxCW),
			bounds.Check("CWMax", c.CWMax, c.CWMin, MaxCW),
			bounds.Check("AIFSN", c.AIFSN, 1, MaxAIFSN),
		)
	}
	return err
}
