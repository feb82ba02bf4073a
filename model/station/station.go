// Package station says what one radio is: its antenna, its power, what it sends, and
// the size of the vehicle that carries it.
package station

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// CarAntenna is the height in m of a car's antenna in 3GPP TR 36.885.
const CarAntenna = 1.5

// Profile describes a kind of station. It must not change during a run.
type Profile struct {
	Antenna float64 // its height above the road, m
	Power   float64 // what it sends with, dBm
	Gain    float64 // of the antenna, dB; it counts in sending and in receiving
	Size    Size
	// Traffic is nil for a station that sends what the model's own parameters say.
	Traffic *Traffic
}

// Size is the body behind a station's position, in m. It is 0 where it is not known.
type Size struct{ Length, Width, Height float64 }

// Body is a vehicle at one step, as something in the way of a link.
type Body struct {
	ID    string
	Front r2.Vec // the middle of its front bumper
	// Heading has length 1. If it is zero, the body is a square of its width around Front.
	Heading r2.Vec
	Size
}

// Traffic is what a station sends.
type Traffic struct {
	Class [edca.Classes]Stream
	// CAM lets the run's CAM rules, if it has them, take the place of their class's rate.
	CAM bool
}

// Stream is the packets of one access category.
type Stream struct {
	Rate     float64 // per second; 0 leaves the class unused
	Periodic bool    // They arrive as a Poisson stream otherwise.
	Bytes    int     // the payload
	Airtime  float64 // of an 802.11p frame with that payload, s
}

// Uniform returns the traffic of the radio that p describes. Its frames all have one length.
func Uniform(p edca.Params, periodic [edca.Classes]bool) Traffic {
	t := Traffic{CAM: true}
	for m, class := range p.Class {
		t.Class[m] = Stream{Rate: class.Rate, Periodic: periodic[m], Airtime: p.Airtime}
	}
	return t
}

// Sends returns the station's own traffic, or nil if it has none. The profile may be nil.
func (p *Profile) Sends() *Traffic {
	if p == nil {
		return nil
	}
	return p.Traffic
}

// Validate reports the first value that no model can work with.
func (p *Profile) Validate() error {
	err := cmp.Or(
		bounds.Check("Antenna", p.Antenna, 0.1, 100),
		bounds.Check("Power", p.Power, -50, 60),
		bounds.Check("Gain", p.Gain, -40, 40),
		bounds.Check("Size", p.Size.Length, 0, 1000),
		bounds.Check("Size", p.Size.Width, 0, 1000),
		bounds.Check("Size", p.Size.Height, 0, 1000),
	)
	if p.Traffic == nil {
		return err
	}
	for _, stream := range p.Traffic.Class {
		err = cmp.Or(err, bounds.Check("Rate", stream.Rate, 0, edca.MaxRate), bounds.Check("Airtime", stream.Airtime, 1e-6, 0.1))
	}
	return err
}
