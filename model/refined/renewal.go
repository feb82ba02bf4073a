package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const (
	// fewLinks is the number of links, counted both ways, up to which a renewal is cheap.
	fewLinks = 30_000
	// renewalInterval is the longest time between two renewals, in s. A car in town moves 7 m in it.
	renewalInterval = 0.5
	// mostChange is the share by which the radios or their load may change between two renewals.
	mostChange = 0.05
)

// renewal decides in which steps the sums over other radios are found anew: what each radio
// senses, what interferes at it, and the rings. They take most of the time and change
// slowly, so a large frame keeps them for a few steps. A new radio gets its own at once.
type renewal struct {
	now   bool // This step renews them.
	large bool // The next steps may keep them.
	kept  bool // Some step of the run has kept them.

	// These are from the last renewal.
	time, load float64
	radios     int
	entered    int // the number of radios that have entered since
}

// decide takes the airtime that each node of f offers.
func (r *renewal) decide(f *radio.Frame, offered []float32) {
	load, links := 0.0, 0
	for i, airtime := range offered {
		load, links = load+float64(airtime), links+len(f.Powers.From(int32(i)))
		if f.Nodes[i].Fresh {
			r.entered++
		}
	}
	left := r.radios + r.entered - len(f.Nodes)
	r.now = !r.large || f.Awareness || f.Time-r.time > renewalInterval-f.Step/2 ||
		float64(r.entered+left) > mostChange*float64(r.radios) || math.Abs(load-r.load) > mostChange*r.load
	r.kept = r.kept || !r.now
	if r.now {
		// Reactive congestion control answers each sample of the busy ratio, so that must be current.
		reactive := f.Messages != nil && f.Messages.DCC == messages.Reactive
		*r = renewal{now: true, large: links > fewLinks && !reactive, kept: r.kept, time: f.Time, load: load, radios: len(f.Nodes)}
	}
}

// KeptSums reports whether any step so far had so many links on a physical channel that
// it kept the sums over other radios from an earlier step, at most 0.5 s before.
func (m *Model) KeptSums() bool { return m.physical != nil && m.physical.renewal.kept }
