package settings

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// The keys that fill in others.
const radioPresetKey, channelKey = "radio.preset", "hearing.channel"

func preset(name string) Access {
	p, frame := edca.Paper(), edca.PaperFrame()
	a := Access{
		PHY: "paper", Payload: frame.PayloadBits / 8, DataRate: frame.DataRate / 1e6, BasicRate: frame.BasicRate / 1e6,
		PHYHeader: frame.PHYHeaderBits, MACHeader: frame.MACHeaderBits, Propagation: micros(frame.Propagation),
	}
	if name != "paper" {
		p, a.PHY, a.Payload, a.DataRate = edca.ITSG5(), "ofdm", edca.ITSG5Payload, edca.ITSG5Rate/1e6
	}
	a.Slot, a.SIFS, a.ExtraRetries = micros(p.Slot), micros(p.SIFS), p.ExtraRetries
	for m, c := range p.Class {
		a.Rates[m], a.CWMin[m], a.CWMax[m], a.AIFSN[m] = c.Rate, c.CWMin, c.CWMax, c.AIFSN
	}
	return a
}

// channelKind gives urban and highway the shadowing of 3GPP TR 37.885, and the
// Nakagami m that ns-3 and Veins use near the sender. Street and motorway are the
// same with vehicles in the way.
func channelKind(name string) ChannelKind {
	vehicles := string(propagation.NoVehicleLoss)
	switch name {
	case "none":
		return ChannelKind{Rule: "disk", PathLoss: string(propagation.LogDistance), Fading: string(propagation.NoFading), NakagamiM: 1, Vehicles: vehicles}
	case "street":
		name, vehicles = "urban", string(propagation.Vehicles3GPP)
	case "motorway":
		name, vehicles = "highway", string(propagation.Vehicles3GPP)
	}
	return ChannelKind{
		Rule: "sinr", PathLoss: "3gpp-" + name, Shadowing: [2]float64{3, 4}, Fading: string(propagation.Nakagami), NakagamiM: 1.5, Vehicles: vehicles,
	}
}

// fillIn applies the preset that key has just been set to. The messages and the
// channel return to their defaults only where an earlier preset had changed them.
func (s *Settings) fillIn(key string, before *Settings) {
	if key == channelKey {
		if s.Hearing.Channel != "none" || before.Hearing.Channel != "none" {
			s.Hearing.ChannelKind = channelKind(s.Hearing.Channel)
		}
		return
	}
	s.Radio.Access = preset(s.Radio.Preset)
	fixed := defaultMessages()
	if s.Radio.Preset == "etsi" {
		s.Messages.Generation, s.Messages.DCC = "cam", string(messages.Adaptive)
	} else if before.Radio.Preset == "etsi" {
		s.Messages.Generation, s.Messages.DCC = fixed.Generation, fixed.DCC
	}
}

// idlePresets has a note for each preset that the file at path undoes, as a copy
// of config.toml does in which only the preset was changed.
func (s *Settings) idlePresets(path string) (notes []string) {
	note := func(key, value, flag string) {
		notes = append(notes, fmt.Sprintf("%s = %q has no effect, because %s also gives every key that it fills in; delete those keys, or use %s", key, value, path, flag))
	}
	if s.Radio.Preset != "paper" && s.Radio.Access == preset("paper") || s.Radio.Preset == "etsi" && s.MessageParams() == nil {
		note(radioPresetKey, s.Radio.Preset, "--preset")
	}
	if s.Hearing.Channel != "none" && s.Hearing.ChannelKind == channelKind("none") {
		note(channelKey, s.Hearing.Channel, "--channel")
	}
	return notes
}
