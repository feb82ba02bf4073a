// Package dot11p is the receiver of 802.11p: which frames it locks on, and which
// of those it loses. It knows nothing of how their power came about.
package dot11p

// Constants of reception in ns-3.37, on a 10 MHz channel.
const (
	// LockSINR is the SINR that a radio needs to detect a preamble: 4 dB.
	LockSINR = 2.51188643150958
	// Preamble, in s, is the start of a frame that carries none of its bits.
	Preamble = 40e-6
)

// Receiver has its levels in mW.
type Receiver struct {
	Threshold, Sense, Noise float64
	Fades                   []float32 // equally likely gains of the fast fading, in ascending order
	Errors                  *ErrorModel
}

// Audible is the least mean power at which a frame may reach the threshold.
func (r *Receiver) Audible() float64 { return r.Threshold / float64(r.Fades[len(r.Fades)-1]) }

// Floor is the mean power below which a link is left out. That is at least 10 dB
// under the noise, to which one such frame would add 0.4 dB.
func (r *Receiver) Floor() float64 { return min(r.Audible(), min(r.Noise, r.Sense)/10) }

// Chance is the share of the frames of the given mean power, and airtime in s, that
// are received while nobody else sends.
func (r *Receiver) Chance(mean, airtime float64) float64 {
	const points = 64 // Evenly spaced quantiles stand for the fading.
	sum, stride := 0.0, len(r.Fades)/points
	for k := range points {
		power := mean * float64(r.Fades[k*stride+stride/2])
		if sinr := power / r.Noise; power >= r.Threshold && sinr >= LockSINR {
			sum += 1 - r.Errors.Loss(sinr, airtime)
		}
	}
	return sum / points
}
