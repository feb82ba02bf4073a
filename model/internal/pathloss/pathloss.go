// Package pathloss has the log-distance law, which the link budget and the
// physical channel share.
package pathloss

import (
	"cmp"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
)

// SpeedOfLight is in m/s.
const SpeedOfLight = 299792458

// LogDistance starts from free space at 1 m, and any shorter d counts as 1 m:
//
//	loss = 20·lg(4π·Frequency·1 m/c) + 10·Exponent·lg(d/1 m)
type LogDistance struct {
	Frequency float64 // Hz
	Exponent  float64 // 2 in free space
}

// Loss is the loss in dB over d metres.
func (l LogDistance) Loss(d float64) float64 {
	return 20*math.Log10(4*math.Pi*l.Frequency/SpeedOfLight) + 10*l.Exponent*math.Log10(max(d, 1))
}

// Distance is where the loss in dB is reached.
func (l LogDistance) Distance(loss float64) float64 {
	return math.Pow(10, (loss-l.Loss(1))/(10*l.Exponent))
}

// Validate checks the law, and the losses at a wall in dB and indoors in dB/m that go with it.
func (l LogDistance) Validate(wall, depth float64) error {
	return cmp.Or(bounds.Check("Frequency", l.Frequency, 1e6, 1e12), bounds.Check("Exponent", l.Exponent, 1, 10),
		bounds.Check("WallLoss", wall, 0, 1e9), bounds.Check("DepthLoss", depth, 0, 1e9))
}
