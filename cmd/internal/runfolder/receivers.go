package runfolder

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// receivers counts the radios around a sender, whether it hears them or not. A
// radio model knows only those that hear each other.
type receivers struct {
	frame  *radio.Frame
	net    *hearing.Network // of every pair that is close enough to count
	own    hearing.Network
	places []r2.Vec
	view   hearing.View
}

// begin starts a step. On a disk the frame's own network has every pair within its reach, and is reused.
func (r *receivers) begin(f *radio.Frame, onDisk bool) error {
	reach := max(f.LastRing(), f.Range)
	r.frame, r.net = f, f.Net
	if onDisk && reach <= f.Net.Reach() {
		return nil
	}
	r.places = r.places[:0]
	for i := range int32(f.Net.Len()) {
		r.places = append(r.places, f.Net.At(i))
	}
	r.net, r.own.Workers = &r.own, 1
	return r.own.Build(r.places, hearing.Disk{Range: reach})
}

// around counts the radios in each ring, and those within the frame's Range. The last
// count in rings is of the radios beyond the last ring.
func (r *receivers) around(sender int32) (rings [radio.DistanceBins + 1]int32, near int) {
	r.view.Look(r.net, sender)
	perReach := 1 / r.frame.LastRing()
	for _, d := range r.view.Distances {
		rings[radio.Ring(d*perReach)]++
		if d <= r.frame.Range {
			near++
		}
	}
	return rings, near
}
