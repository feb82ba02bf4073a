// Package propagation is the physical radio channel: path loss among buildings,
// slow shadowing, fast fading, and frame errors by the ratio of signal to
// interference and noise (SINR).
//
// A [Channel] is the gain of each link, times the senders' power, into a receiver.
// [Powers] applies it to the radios of one step, and gives the mean power of every
// link. Powers are in mW, unless a name or a comment says dB or dBm.
package propagation

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/pathloss"
)

// Params describes a channel.
type Params struct {
	// Budget has the power, the frequency, and the weakest frame that a radio
	// locks on. Its exponent and building losses serve LogDistance and TwoSlope.
	hearing.Budget
	PathLoss PathLoss
	// FarExponent is that of TwoSlope beyond Break, which is in m. A Break of 0 follows the antennas' heights.
	FarExponent, Break float64
	// Height is the effective antenna height of WinnerB1, in m.
	Height float64
	// Shadowing is the standard deviation in dB of a link's slow shadowing, in
	// sight and out of sight.
	Shadowing [2]float64
	// Decorrelation is the distance in m over which that shadowing is forgotten. 0 is that of 3GPP TR 37.885.
	Decorrelation [2]float64
	// Vehicles is the loss behind those of Powers.Bodies.
	Vehicles VehicleLoss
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
		Budget: hearing.DefaultBudget(), PathLoss: LogDistance, FarExponent: 4, Height: 0.5, Decorrelation: decorrelation3GPP, Seed: 1,
		SINR: true, Fading: Fading{Law: NoFading, M: 1, Sigma: 3}, Noise: -95, Sense: -85, DataRate: 6e6,
	}
}

// These deviations, in dB, are far above any measured fading or shadowing. Shadowing
// that stands in for the buildings of a town can be large.
const maxDeviation, maxShadowing = 20, 40

// Validate says what makes the parameters unusable. It passes over those that
// the chosen laws do not read.
func (p Params) Validate() error {
	ofLaw := pathloss.LogDistance{Frequency: p.Frequency, Exponent: 2}.Validate(0, 0) // Every law has a frequency.
	switch p.PathLoss {
	case Urban3GPP, Highway3GPP:
	case LogDistance:
		ofLaw = pathloss.LogDistance{Frequency: p.Frequency, Exponent: p.Exponent}.Validate(p.WallLoss, p.DepthLoss)
	case TwoSlope:
		ofLaw = cmp.Or(pathloss.LogDistance{Frequency: p.Frequency, Exponent: p.Exponent}.Validate(p.WallLoss, p.DepthLoss),
			bounds.Check("FarExponent", p.FarExponent, 1, 10), bounds.Check("Break", p.Break, 0, Horizon))
	case WinnerB1:
		ofLaw = cmp.Or(ofLaw, bounds.Check("Height", p.Height, 0.01, 100))
	default:
		return fmt.Errorf("the path loss is %q; it must be %s, %s, %s, %s or %s", p.PathLoss, LogDistance, TwoSlope, Urban3GPP, Highway3GPP, WinnerB1)
	}
	if p.Vehicles != "" && p.Vehicles != NoVehicleLoss && !p.Vehicles.Blocks() {
		return fmt.Errorf("the loss behind vehicles is %q; it must be %s, %s or %s", p.Vehicles, NoVehicleLoss, Vehicles3GPP, KnifeEdges)
	}
	if levels := p.Power + p.Threshold + p.Noise + p.Sense; math.IsNaN(levels) || math.IsInf(levels, 0) {
		return errors.New("the power, the threshold, the noise and the sensing level must be finite")
	}
	err := ofLaw
	for k := range p.Shadowing {
		err = cmp.Or(err, bounds.Check("Shadowing", p.Shadowing[k], 0, maxShadowing), bounds.Check("Decorrelation", p.Decorrelation[k], 0, math.MaxFloat64))
	}
	if err != nil || !p.SINR {
		return err
	}
	return p.Fading.validate()
}

// FromDB turns dB into a ratio, and dBm into mW.
func FromDB(dB float64) float64 { return math.Exp(dB * (math.Ln10 / 10)) }

// quickFromDB is FromDB within 0.0001 dB, from −3000 to 3000 dB.
func quickFromDB(dB float64) float64 {
	// The ratio is 2^n · e^y with a whole n and |y| ≤ ln(2)/2, where five terms of the series do.
	x := dB * (math.Ln10 / math.Ln2 / 10)
	n := int64(x+1024.5) - 1024
	y := (x - float64(n)) * math.Ln2
	return (1 + y*(1+y*(1.0/2+y*(1.0/6+y*(1.0/24+y*(1.0/120)))))) * math.Float64frombits(uint64(n+1023)<<52)
}
