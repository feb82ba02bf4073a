package propagation

import "github.com/crosstalk-sim/crosstalk/model/internal/dot11p"

// Constants of reception in ns-3.37, on a 10 MHz channel.
const (
	LockSINR = dot11p.LockSINR // the SINR that a radio needs to detect a preamble: 4 dB
	Preamble = dot11p.Preamble // s; the start of a frame, which carries none of its bits
)

// ErrorPoint is one point of a curve of frame loss against SINR.
type ErrorPoint struct {
	SINR float64 // dB
	Loss float64 // share of the frames
}

// ErrorModel says how likely a frame is lost once a radio has locked on it. Its
// methods ByCurve, Hazard, Loss and ErrorFree take the SINR as a ratio.
type ErrorModel struct{ errorModel }

type errorModel = dot11p.ErrorModel

// addReceiver makes the receiver, and shows it in the channel's exported fields.
func (c *Channel) addReceiver() error {
	var curve []dot11p.ErrorPoint
	for _, point := range c.params.ErrorCurve {
		curve = append(curve, dot11p.ErrorPoint(point))
	}
	model, err := dot11p.NewErrorModel(c.params.DataRate, curve)
	if err != nil {
		return err
	}
	c.Gains, c.Errors = c.params.Fading.quantiles(), &ErrorModel{*model}
	c.receiver = &dot11p.Receiver{Threshold: c.Threshold, Sense: c.Sense, Noise: c.Noise, Fades: c.Gains[:], Errors: model}
	return nil
}
