package settings

import (
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// mastHeight, in m, is that of a roadside unit in 3GPP TR 37.885.
const mastHeight = 5

// signalMessages is what a unit sends with messages.roadside = spat: the signal phases
// (SPaT) and the junction's map (MAP), at the rates of CTI 4501 and with their signatures.
var signalMessages = [edca.Classes]station.Stream{
	1: {Rate: 10, Periodic: true, Bytes: 250},
	2: {Rate: 1, Periodic: true, Bytes: 1000},
}

var signalMessageNames = [edca.Classes]string{1: "SPaT at ", 2: "MAP at "}

// Units is the number of roadside units.
func (r Radio) Units() int { return len(r.Roadside) + len(r.RoadsidePlaces) }

// UnitPrefix and a number from 1 are the id of a roadside unit.
const UnitPrefix = "RSU."

// IsUnit reports whether an id is that of a roadside unit.
func (r Radio) IsUnit(id string) bool {
	number, found := strings.CutPrefix(id, UnitPrefix)
	if !found {
		return false
	}
	n, _ := strconv.Atoi(number)
	return n >= 1 && n <= r.Units()
}

// SendsSPaT reports whether there are roadside units that send signal phases and maps.
func (s Settings) SendsSPaT() bool { return s.Radio.Units() > 0 && s.Messages.Roadside == "spat" }

// HasStations reports whether any radio may differ from the others.
func (s Settings) HasStations() bool { return len(s.kinds()) > 0 || s.Hearing.Blocks() }

// kinds lists the kinds of station that may differ from a plain radio.
func (s Settings) kinds() (kinds []string) {
	for _, st := range s.Stations {
		kinds = append(kinds, st.Kind)
	}
	if (s.SendsSPaT() || len(s.Radio.RoadsidePlaces) > 0) && !slices.Contains(kinds, RoadsideKind) {
		kinds = append(kinds, RoadsideKind)
	}
	return kinds
}

// Profiles returns that of a plain radio, and then one for each kind that may differ from it.
func (s Settings) Profiles() []*station.Profile {
	profiles := []*station.Profile{s.Profile()}
	for _, kind := range s.kinds() {
		profiles = append(profiles, s.Profile(kind))
	}
	return profiles
}

// Profile describes a station that is of the given kinds, of which a later one wins.
func (s Settings) Profile(kinds ...string) *station.Profile {
	return s.ProfileOfSize(station.Size{}, kinds...)
}

// ProfileOfSize is Profile for a vehicle that has this size, unless its kinds give another.
func (s Settings) ProfileOfSize(size station.Size, kinds ...string) *station.Profile {
	given, unit := s.Station(kinds...), slices.Contains(kinds, RoadsideKind)
	p := &station.Profile{Antenna: station.CarAntenna, Power: s.Hearing.Power, Size: size, Traffic: s.traffic(given, unit && s.SendsSPaT())}
	if size := given.Size; size != nil {
		p.Size = station.Size{Length: size[0], Width: size[1], Height: size[2]}
	}
	if unit && len(s.Radio.RoadsidePlaces) > 0 {
		p.Antenna = mastHeight
	} else if s.Hearing.Blocks() && p.Size.Height > 0 {
		p.Antenna = p.Size.Height
	}
	override(&p.Antenna, given.Antenna)
	override(&p.Power, given.Power)
	override(&p.Gain, given.Gain)
	return p
}

func override(value, given *float64) {
	if given != nil {
		*value = *given
	}
}

// Reach is the longest distance in m at which the rule lets a plain radio hear any station.
func (s Settings) Reach(rule hearing.Rule) float64 {
	reach, channel, plain := rule.Reach(), propagation.ChannelOf(rule), s.Profile()
	if channel == nil {
		return reach
	}
	for _, kind := range s.kinds() {
		sender := s.Profile(kind)
		if !s.Hearing.BySINR() { // A link then needs both directions.
			sender.Power = min(sender.Power, plain.Power)
		}
		reach = max(reach, channel.ReachBetween(sender, plain))
	}
	return reach
}

// traffic is what a station sends, or nil if that is what [radio] says.
func (s Settings) traffic(given Station, spat bool) *station.Traffic {
	if !spat && given.Rates == nil && given.Payload == nil {
		return nil
	}
	return s.trafficOf(given, spat)
}

// trafficOf is what [radio] says, overruled by what is given for the station.
func (s Settings) trafficOf(given Station, spat bool) *station.Traffic {
	t := &station.Traffic{CAM: !spat && given.Rates == nil}
	for m := range t.Class {
		stream := station.Stream{Rate: s.Radio.Rates[m], Periodic: s.Packet.Traffic[m] == string(packet.Periodic), Bytes: s.Radio.Payload}
		if spat && signalMessages[m].Rate > 0 {
			stream = signalMessages[m]
		} else if spat {
			stream.Rate = 0
		}
		if given.Rates != nil {
			stream.Rate = given.Rates[m]
		}
		if given.Payload != nil {
			stream.Bytes = given.Payload[m]
		}
		frame := s.Radio
		frame.Payload = stream.Bytes
		stream.Airtime = frame.EDCA().Airtime
		t.Class[m] = stream
	}
	return t
}

// ownTraffic lists the traffic of the kinds that do not send what [radio] says.
func (s Settings) ownTraffic() (all []*station.Traffic) {
	for _, kind := range s.kinds() {
		if t := s.Profile(kind).Traffic; t != nil {
			all = append(all, t)
		}
	}
	return all
}
