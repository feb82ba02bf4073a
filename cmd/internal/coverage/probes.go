package coverage

import (
	"fmt"
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// probePrefix begins the ID of a probe. XML allows no vehicle such a name.
const probePrefix = "\x01probe."

// probe is a car's receiver without the car: it sends nothing and blocks nothing. It drives
// up and down one lane at the speed limit, so that it meets shadowing as a car would.
type probe struct {
	id       string
	approach *Approach
	lane     int
	start    float64 // m along the round trip
}

// probesOn spreads probes over the round trip of an approach, two stretches apart.
// Those on the way out and those on the way back then leave one in every stretch.
func probesOn(a *Approach) (probes []*probe) {
	for k := range a.Stretches {
		probes = append(probes, &probe{fmt.Sprint(probePrefix, a.ID, ".", k), a, k % len(a.lanes), (2*float64(k) + 0.5) * Stretch})
	}
	return probes
}

// back is the probe's distance from the stop line, so many seconds into the run.
func (p *probe) back(seconds float64) float64 {
	roundTrip := 2 * Stretch * float64(p.approach.Stretches)
	return math.Abs(math.Remainder(p.start+min(p.approach.speed, topSpeed)*seconds, roundTrip))
}

func (p *probe) stretch(seconds float64) int {
	return min(int(p.back(seconds)/Stretch), p.approach.Stretches-1)
}

// vehicle gives the probe as a person, since those always have a radio.
func (p *probe) vehicle(seconds float64) bridge.Vehicle {
	at := p.approach.At(p.lane, p.back(seconds))
	return bridge.Vehicle{ID: p.id, X: at.X, Y: at.Y, Person: true}
}

// Receiver is the profile of the radio to which coverage is measured: a passenger car's.
// The options must have a Profile.
func Receiver(o bridge.Options) *station.Profile {
	return o.Profile(bridge.Vehicle{Class: "passenger"})
}

// addProbeProfile makes the options know probes.
func addProbeProfile(o *bridge.Options) {
	const unusedAirtime = 1e-3 // s; a profile must have one
	silent, others := *Receiver(*o), o.Profile
	silent.Size, silent.Traffic = station.Size{}, new(station.Traffic)
	for m := range silent.Traffic.Class {
		silent.Traffic.Class[m].Airtime = unusedAirtime
	}
	o.Profiles = append([]*station.Profile{&silent}, o.Profiles...)
	o.Profile = func(v bridge.Vehicle) *station.Profile {
		if strings.HasPrefix(v.ID, probePrefix) {
			return &silent
		}
		return others(v)
	}
}
