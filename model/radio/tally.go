package radio

import "github.com/crosstalk-sim/crosstalk/model/edca"

// Tally is the packets of one sender and class. Tallies add up, over steps and
// over senders. An analytical model counts each step as one packet, so that
// sums weigh by time; a model of single packets counts those. The ratios are
// NaN where there is nothing to divide by.
//
// With Frame.Messages rates differ, so an analytical model counts a step as the
// packets generated in it, and sums weigh by packets in every model.
type Tally struct {
	Sent    float64 // packets whose frame ended
	Service float64 // sum of their times from the head of the queue to the end of the frame, s
	Delay   float64 // sum of their times from arrival to the end of the frame, s

	// Addressed is the packets, sent or dropped, that had a receiver. Each is
	// split among the four fates below by the share of its receivers that met it.
	// With Frame.Powers the receivers are all radios within Powers.Range, and Losses
	// takes the place of SameSlot and Hidden.
	Addressed float64
	Delivered float64
	SameSlot  float64 // lost to a frame of someone whom the sender hears
	Hidden    float64 // lost otherwise: to a frame that the sender could not hear
	Queue     float64 // not sent: the queue was full, too slow, or the packet too old; or congestion control dropped it
}

// Add adds u to t.
func (t *Tally) Add(u *Tally) {
	t.Sent += u.Sent
	t.Service += u.Service
	t.Delay += u.Delay
	t.Addressed += u.Addressed
	t.Delivered += u.Delivered
	t.SameSlot += u.SameSlot
	t.Hidden += u.Hidden
	t.Queue += u.Queue
}

// PDR is the packet delivery ratio.
func (t *Tally) PDR() float64 { return t.Delivered / t.Addressed }

// PTD is the mean packet transmission delay in s.
func (t *Tally) PTD() float64 { return t.Delay / t.Sent }

// ServiceTime is the mean service time in s.
func (t *Tally) ServiceTime() float64 { return t.Service / t.Sent }

// Delivery counts packets once for each receiver, in the units of Tally.
type Delivery struct{ Addressed, Delivered float64 }

// Add adds e to d.
func (d *Delivery) Add(e Delivery) {
	d.Addressed += e.Addressed
	d.Delivered += e.Delivered
}

// PDR is the packet delivery ratio.
func (d Delivery) PDR() float64 { return d.Delivered / d.Addressed }

// DistanceBins is the number of equal rings between a sender and Frame.LastRing.
const DistanceBins = 20

// Distance is delivery by class and ring, among pairs that hear each other.
// With Frame.Powers it is among all pairs.
type Distance [edca.Classes][DistanceBins]Delivery

// Bin is the ring of a receiver at the given share of the reach.
func Bin(share float64) int { return min(int(share*DistanceBins), DistanceBins-1) }

// Ring is Bin, but gives DistanceBins for a receiver beyond the last ring.
func Ring(share float64) int {
	if share > 1+1e-12 {
		return DistanceBins
	}
	return Bin(share)
}

// Add adds e to d.
func (d *Distance) Add(e *Distance) {
	for m := range d {
		for bin := range d[m] {
			d[m][bin].Add(e[m][bin])
		}
	}
}

// Freshness is how current receivers' knowledge of one sender and class is.
type Freshness struct {
	Gaps   float64 // receptions that followed an earlier one on the same link
	GapSum float64 // sum of the times between the two, s
	GapMax float64 // the longest of them, s
	// The age of information is the time since the newest received packet
	// arrived at the sender's queue.
	Watched float64 // time over which it was followed, summed over links, s
	AgeSum  float64 // its integral over that time, s²
}

// Add adds g to f.
func (f *Freshness) Add(g *Freshness) {
	f.Gaps += g.Gaps
	f.GapSum += g.GapSum
	f.GapMax = max(f.GapMax, g.GapMax)
	f.Watched += g.Watched
	f.AgeSum += g.AgeSum
}

// Gap is the mean time between receptions in s.
func (f *Freshness) Gap() float64 { return f.GapSum / f.Gaps }

// Age is the mean age of information in s.
func (f *Freshness) Age() float64 { return f.AgeSum / f.Watched }
