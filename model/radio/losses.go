package radio

import "github.com/crosstalk-sim/crosstalk/model/edca"

// Losses is why packets that were sent were not received, where reception is by
// SINR. A loss counts under the first of these that applies.
type Losses struct {
	Weak         float64 // the frame's power was under the threshold
	Busy         float64 // the receiver was sending, or was locked on an earlier frame
	Noise        float64 // the frame would have been lost with nobody else on the air
	Interference float64 // other frames spoilt its preamble or its bits
}

// Add adds m to l.
func (l *Losses) Add(m *Losses) {
	l.Weak += m.Weak
	l.Busy += m.Busy
	l.Noise += m.Noise
	l.Interference += m.Interference
}

// Fates is what became of packets, counted once for each receiver. What is
// addressed and neither delivered nor among the losses was never sent.
type Fates struct {
	Delivery
	Losses
}

// Add adds g to f.
func (f *Fates) Add(g *Fates) {
	f.Delivery.Add(g.Delivery)
	f.Losses.Add(&g.Losses)
}

// Rings is the fates by class, by propagation.Link.Sight and by ring.
type Rings [edca.Classes][2][DistanceBins]Fates

// Add adds s to r.
func (r *Rings) Add(s *Rings) {
	for m := range r {
		for sight := range r[m] {
			for ring := range r[m][sight] {
				r[m][sight][ring].Add(&s[m][sight][ring])
			}
		}
	}
}

// Distance sums the rings in sight and out of sight.
func (r *Rings) Distance() (d Distance) {
	for m := range r {
		for sight := range r[m] {
			for ring := range r[m][sight] {
				d[m][ring].Add(r[m][sight][ring].Delivery)
			}
		}
	}
	return d
}

// Traffic counts the packets of one sender and class in one step, where they
// follow the CAM rules or congestion control. It counts them with or without a
// receiver, and an analytical model gives fractions.
type Traffic struct {
	Generated float64
	Held      float64 // passed the gate of congestion control after a wait
	Dropped   float64 // by that gate
	OnAir     float64 // frames that ended
}

// Add adds u to t.
func (t *Traffic) Add(u *Traffic) {
	t.Generated += u.Generated
	t.Held += u.Held
	t.Dropped += u.Dropped
	t.OnAir += u.OnAir
}
