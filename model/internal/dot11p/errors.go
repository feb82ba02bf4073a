package dot11p

import (
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/logtable"
)

// ErrorPoint is a share of frames that is lost at a SINR in dB.
type ErrorPoint struct{ SINR, Loss float64 }

// ErrorModel says how likely a frame is lost once a radio has locked on it. Its
// methods take the SINR as a ratio.
type ErrorModel struct {
	curve     []ErrorPoint
	table     logtable.Table // of the curve's loss, or else of the hazard
	errorFree float64
}

// ByCurve reports whether a frame is judged by Loss at its lowest SINR, as in
// Veins. Otherwise each stretch of constant SINR counts by its Hazard, as in ns-3.
func (e *ErrorModel) ByCurve() bool { return e.curve != nil }

// Hazard is the rate of bit errors, for a model that is not ByCurve. A stretch of
// t seconds after the preamble survives with the chance e^(−Hazard·t):
//
//	Hazard = −data rate · ln(1 − bit error rate)
func (e *ErrorModel) Hazard(sinr float64) float64 { return e.table.At(sinr) }

// Loss is the chance of losing a frame of the given airtime in s at a constant SINR.
func (e *ErrorModel) Loss(sinr, airtime float64) float64 {
	if e.ByCurve() {
		return e.table.At(sinr)
	}
	return -math.Expm1(-e.table.At(sinr) * max(airtime-Preamble, 0))
}

// ErrorFree is the SINR from which no frame is lost. It is +Inf for a curve that
// ends above 0.
func (e *ErrorModel) ErrorFree() float64 { return e.errorFree }

// NewErrorModel follows the curve, which it keeps, or else the NIST model of the data rate in bit/s.
func NewErrorModel(dataRate float64, curve []ErrorPoint) (*ErrorModel, error) {
	for k, p := range curve {
		inRange := p.SINR >= -30 && p.SINR <= 60 && p.Loss >= 0 && p.Loss <= 1
		if !inRange || k > 0 && (p.SINR <= curve[k-1].SINR || p.Loss > curve[k-1].Loss) {
			return nil, fmt.Errorf("point %d of the error curve is [%g, %g]; give pairs of a rising SINR, from -30 to 60 dB, and a falling loss, from 1 to 0",
				k+1, p.SINR, p.Loss)
		}
	}
	e := &ErrorModel{curve: curve}
	tabulated := e.curveAt
	if !e.ByCurve() {
		k := slices.IndexFunc(ofdmModes, func(m ofdmMode) bool { return math.Abs(m.rate-dataRate) < 1 })
		if k < 0 {
			return nil, fmt.Errorf("802.11p has no data rate of %g Mbit/s; use 3, 4.5, 6, 9, 12, 18, 24 or 27, or give an error curve", dataRate/1e6)
		}
		tabulated = ofdmModes[k].hazard
	}
	e.table = logtable.New(-10, 20, tabulated) // from −30 dB to 60 dB
	e.errorFree = e.table.FirstZero()
	return e, nil
}

// curveAt is linear in dB between the points. Below the first, every frame is lost.
func (e *ErrorModel) curveAt(sinr float64) float64 {
	dB := 10 * math.Log10(sinr)
	switch k := slices.IndexFunc(e.curve, func(p ErrorPoint) bool { return p.SINR > dB }); k {
	case 0:
		return 1
	case -1:
		return e.curve[len(e.curve)-1].Loss
	default:
		a, b := e.curve[k-1], e.curve[k]
		return a.Loss + (b.Loss-a.Loss)*(dB-a.SINR)/(b.SINR-a.SINR)
	}
}
