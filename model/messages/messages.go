// Package messages decides when a station sends: the generation of cooperative
// awareness messages (CAMs) by ETSI EN 302 637-2, and decentralized congestion
// control (DCC) by ETSI TS 102 687.
//
// A model of single packets keeps a [Generator] and a [Gate] for each station. An
// analytical model keeps a [Flow], which turns the same two into rates. Times are
// in seconds.
package messages

import (
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// CAMClass is the access category of CAMs: best effort.
const CAMClass = 2

// Params describes every station of a run.
type Params struct {
	// CAM makes CAMClass follow the CAM rules instead of its rate.
	CAM bool
	// Sizes are the lengths that a CAM may have.
	Sizes []Size
	DCC   DCC
	// Periodic marks the classes whose packets reach the gate at even intervals, each late by up
	// to Jitter of its period. The others arrive as Poisson streams. These two are for analytical models.
	Periodic [edca.Classes]bool
	Jitter   float64
	// Seed and a station's ID decide its phase and the sizes of its CAMs.
	Seed uint64
}

// Size is one length of a CAM.
type Size struct {
	Airtime float64
	Share   float64 // of all CAMs
	Bytes   int     // the payload; 802.11p needs only the airtime
}

// MeasuredSizes returns the sizes of Volkswagen's CAMs on all roads, as measured
// by Molina-Masegosa and others (2020), in pairs of bytes and share.
func MeasuredSizes() [][2]float64 {
	return [][2]float64{{200, 0.332}, {300, 0.289}, {360, 0.142}, {455, 0.237}}
}

// Validate reports the first parameter that no model can work with.
func (p *Params) Validate() error {
	if p.DCC != Off && p.DCC != Reactive && p.DCC != Adaptive {
		return fmt.Errorf("the congestion control is %q; it must be %s, %s or %s", p.DCC, Off, Reactive, Adaptive)
	}
	if !p.CAM {
		return nil
	}
	sum := 0.0
	for _, size := range p.Sizes {
		if !(size.Airtime >= 1e-6 && size.Airtime <= 0.1 && size.Share >= 0) {
			return errors.New("each size of a CAM needs an airtime from 1 µs to 100 ms, and a share of 0 or more")
		}
		sum += size.Share
	}
	if math.Abs(sum-1) > 1e-3 {
		return fmt.Errorf("the shares of the CAM sizes add up to %.4g; they must add up to 1", sum)
	}
	return nil
}

// MeanAirtime is that of a CAM.
func (p *Params) MeanAirtime() (mean float64) {
	for _, size := range p.Sizes {
		mean += size.Share * size.Airtime
	}
	return mean
}

// For returns the rules of a station that sends the given traffic. They are p's own if that is nil.
func (p *Params) For(t *station.Traffic) *Params {
	if p == nil || t == nil {
		return p
	}
	own := *p
	own.CAM = p.CAM && t.CAM
	own.Sizes = []Size{{Airtime: t.Class[CAMClass].Airtime, Share: 1, Bytes: t.Class[CAMClass].Bytes}}
	for class, stream := range t.Class {
		own.Periodic[class] = stream.Periodic
	}
	return &own
}

// size picks a size by a uniform draw from (0, 1].
func (p *Params) size(draw float64) Size {
	for _, size := range p.Sizes {
		if draw -= size.Share; draw <= 0 {
			return size
		}
	}
	return p.Sizes[len(p.Sizes)-1]
}
