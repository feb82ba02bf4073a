// Package propagation is the physical radio channel: path loss among buildings,
// slow shadowing, fast fading, and frame errors by the ratio of signal to
// interference and noise (SINR).
//
// A [Channel] holds the laws. [Powers] applies them to the radios of one step,
// and gives the mean power of every link. Powers are in mW, unless a name or a
// comment says dB or dBm.
package propagation

import (
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// Params describes a channel.
type Params struct {
	// Budget has the power, the frequency, and the weakest frame that a radio
	// locks on. Its exponent and building losses serve LogDistance alone.
	hearing.Budget
	PathLoss PathLoss
	// Height is the effective antenna height of WinnerB1, in m.
	Height float64
	// Shadowing is the standard deviation in dB of a link's slow shadowing, in
	// sight and out of sight.
	Shadowing [2]float64
	// Seed and the IDs of its two radios decide a link's shadowing.
	Seed uint64

	// SINR says that frames are received by their SINR. Without it, a link exists
	// while its mean power reaches the threshold, and the fields below are unused.
	SINR   bool
	Fading Fading
	Noise  float64 // dBm
	Sense  float64 // dBm; the medium is busy while the summed power reaches this
	// DataRate, in bit/s, picks the NIST error model if there is no ErrorCurve.
	DataRate   float64
	ErrorCurve []ErrorPoint
}

// Defaults returns hearing.DefaultBudget with reception by SINR at 6 Mbit/s, and
// with neither shadowing nor fading.
func Defaults() Params {
	return Params{
		Budget: hearing.DefaultBudget(), PathLoss: LogDistance, Height: 0.5, Seed: 1,
		SINR: true, Fading: Fading{Law: NoFading, M: 1, Sigma: 3}, Noise: -95, Sense: -85, DataRate: 6e6,
	}
}

// maxDeviation, in dB, is far above any measured shadowing or fading.
const maxDeviation = 20

func within(v, low, high float64) bool { return v >= low && v <= high }

func (p *Params) validate() error {
	switch p.PathLoss {
	case LogDistance, Urban3GPP, Highway3GPP, WinnerB1:
	default:
		return fmt.Errorf("the path loss is %q; it must be %s, %s, %s or %s", p.PathLoss, LogDistance, Urban3GPP, Highway3GPP, WinnerB1)
	}
	switch {
	case !within(p.Power, -200, 200) || !within(p.Threshold, -200, 200) || !within(p.Frequency, 1e6, 1e12):
		return errors.New("the power and the threshold must be within ±200 dBm, and the frequency from 1 MHz to 1 THz")
	case p.PathLoss == LogDistance && !(within(p.Exponent, 1, 10) && within(p.WallLoss, 0, 1e3) && within(p.DepthLoss, 0, 1e3)):
		return errors.New("the path-loss exponent must be from 1 to 10, and the losses in buildings from 0 to 1000 dB")
	case p.PathLoss == WinnerB1 && !within(p.Height, 0.01, 100):
		return fmt.Errorf("the effective antenna height is %g m; it must be from 0.01 to 100 m", p.Height)
	case !within(p.Shadowing[0], 0, maxDeviation) || !within(p.Shadowing[1], 0, maxDeviation):
		return fmt.Errorf("the shadowing is %g dB; each must be from 0 to %d dB", p.Shadowing, maxDeviation)
	case !p.SINR:
		return nil
	case !within(p.Noise, -200, 200) || !within(p.Sense, -200, 200):
		return errors.New("the noise and the sensing level must be within ±200 dBm")
	}
	return p.Fading.validate()
}

// FromDB turns dB into a ratio, and dBm into mW.
func FromDB(dB float64) float64 { return math.Exp(dB * (math.Ln10 / 10)) }
