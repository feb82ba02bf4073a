package settings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// TechnologyKey chooses the radio, and Dot11p is its default.
const (
	TechnologyKey = "radio.technology"
	Dot11p        = "802.11p"
	nrV2X         = "nr-v2x"
)

// Sidelink is the [sidelink] table. A "sidelink" tag names the parameter whose range packet.Sidelink checks.
type Sidelink struct {
	Bandwidth    int     `toml:"bandwidth_mhz" doc:"10 or 20; 0 is 10 in LTE and 20 in NR."`
	Spacing      int     `toml:"spacing_khz" doc:"Of the subcarriers: 15, or in NR 30; 0 is 15 in LTE and 30 in NR."`
	SubchannelRB int     `toml:"subchannel_rb" sidelink:"SubchannelRB" doc:"The resource blocks in a subchannel."`
	MCS          int     `toml:"mcs" range:"-1..28" doc:"The modulation and coding scheme; -1 is 7 in LTE and 11 in NR."`
	Copies       int     `toml:"copies" sidelink:"Copies" doc:"2 adds a blind repeat."`
	Subchannels  int     `toml:"packet_subchannels" sidelink:"PacketSubchannels" doc:"The subchannels of a packet; 0 follows its size and the MCS."`
	SINR         float64 `toml:"sinr_db" sidelink:"SINR" range:"-20..inf" doc:"What a packet needs, with fast fading; inf follows the MCS."`
	Period       int     `toml:"period_ms" sidelink:"Period" doc:"The period of a reservation; 0 reserves nothing."`
	Deadline     int     `toml:"deadline_ms" sidelink:"Deadline" doc:"T2: a packet is sent within this time."`
	Sensing      int     `toml:"sensing_ms" sidelink:"Sensing" doc:"How far a selection looks back; 0 is 1000 in LTE and 100 in NR."`
	Keep         float64 `toml:"keep" sidelink:"Keep" doc:"The chance of keeping a reservation when its counter runs out."`
	RSRP         float64 `toml:"rsrp_dbm" sidelink:"RSRP" doc:"A sender above this power per subcarrier has its reservation respected."`
	Emission     bool    `toml:"emission" doc:"Whether senders leak into the other subchannels."`
	Reevaluation bool    `toml:"reevaluation" doc:"Whether a new place is checked again just before it is used (NR)."`
}

func defaultSidelink() Sidelink {
	return Sidelink{
		SubchannelRB: 10, MCS: -1, Copies: 1, SINR: math.Inf(1), Period: 100, Deadline: 100,
		Keep: 0.4, RSRP: -110, Emission: true, Reevaluation: true,
	}
}

// OnSidelink reports whether the radios are cellular.
func (s Settings) OnSidelink() bool { return s.Radio.Technology != Dot11p && s.Radio.Technology != "" }

// RadioModel is the row of the models' table that the settings choose.
func (s Settings) RadioModel() models.Model {
	if s.OnSidelink() {
		return models.Sidelink
	}
	return models.Named(s.Model)
}

// ownSidelink is the table with the technology's own values, those of EN 303 613 and EN 303 798, filled in.
func (s Settings) ownSidelink() Sidelink {
	t, own := s.Sidelink, Sidelink{Bandwidth: 10, Spacing: 15, MCS: 7, Sensing: 1000}
	if s.Radio.Technology == nrV2X {
		own = Sidelink{Bandwidth: 20, Spacing: 30, MCS: 11, Sensing: 100}
	}
	t.Bandwidth, t.Spacing, t.Sensing = cmp.Or(t.Bandwidth, own.Bandwidth), cmp.Or(t.Spacing, own.Spacing), cmp.Or(t.Sensing, own.Sensing)
	if t.MCS < 0 {
		t.MCS = own.MCS
	}
	return t
}

// SidelinkParams returns the parameters of the sidelink model.
func (s Settings) SidelinkParams() packet.Sidelink {
	t := s.ownSidelink()
	return packet.Sidelink{
		NR: s.Radio.Technology == nrV2X, BandwidthMHz: t.Bandwidth, SpacingKHz: t.Spacing, SubchannelRB: t.SubchannelRB,
		MCS: t.MCS, Copies: t.Copies, PacketSubchannels: t.Subchannels, SINR: t.SINR,
		Period: float64(t.Period) / 1e3, Deadline: float64(t.Deadline) / 1e3, Sensing: float64(t.Sensing) / 1e3,
		Keep: t.Keep, RSRP: t.RSRP, Emission: t.Emission, Reevaluation: t.Reevaluation, Noise: s.Hearing.Noise,
		Traffic: *s.trafficOf(Station{}, false), Jitter: s.Packet.Jitter, Seed: uint64(s.Seed),
	}
}

// validateSidelink passes over the table in a run that does not use it.
func (s Settings) validateSidelink() error {
	if !s.OnSidelink() {
		return nil
	}
	return s.SidelinkParams().Validate()
}

// Payloads lists the sizes of all packets that stations may send, in ascending order.
func (s Settings) Payloads() (sizes []int) {
	common := s.SidelinkParams().Traffic
	for _, t := range append([]*station.Traffic{nil}, s.ownTraffic()...) {
		for m, stream := range cmp.Or(t, &common).Class {
			byCAMRules := s.FollowsCAMRules(m) && (t == nil || t.CAM)
			if byCAMRules && t == nil {
				for _, size := range s.Messages.Sizes {
					sizes = append(sizes, int(size[0]))
				}
			} else if byCAMRules || stream.Rate > 0 {
				sizes = append(sizes, stream.Bytes)
			}
		}
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}

// UsualPayload is the mean size of a vehicle's CAM, or else radio.payload_bytes.
func (s Settings) UsualPayload() int {
	if !s.FollowsCAMRules(messages.CAMClass) {
		return s.Radio.Payload
	}
	var mean float64
	for _, size := range s.Messages.Sizes {
		mean += size[0] * size[1]
	}
	return int(mean)
}

// withSidelinkReceiver gives a channel the sidelink's receiver, for all that asks the channel
// and not the model: who counts as a neighbour, the reach, and the chance of a lone packet.
func (s Settings) withSidelinkReceiver(p propagation.Params) propagation.Params {
	if !s.OnSidelink() || s.validateSidelink() != nil {
		return p
	}
	model := s.SidelinkParams()
	usual, _ := model.Format(s.UsualPayload()) // sidelinkConflict refuses what does not fit.
	smallest, _ := model.Format(slices.Min(append(s.Payloads(), s.UsualPayload())))
	// The threshold alone decides: it includes fast fading, and no preamble has to be detected.
	p.Threshold, p.Fading.Law = usual.Noise+usual.SINR, propagation.NoFading
	p.Noise, p.ErrorCurve = min(usual.Noise, p.Threshold-10*math.Log10(propagation.LockSINR)), []propagation.ErrorPoint{{SINR: 0, Loss: 0}}
	p.Sense = smallest.Noise // Links are listed down to 10 dB below this.
	return p
}

// chosen marks the keys that the user gave, among those that a sidelink would otherwise fill in.
type chosen struct {
	Model, Rule bool
	Law         bool // a part of the channel other than its rule
}

func (c *chosen) add(key string) {
	c.Model = c.Model || key == "model"
	c.Rule = c.Rule || key == "hearing.rule" || key == channelKey
	c.Law = c.Law || slices.Contains([]string{"hearing.path_loss", "hearing.exponent", "hearing.shadowing_db", "hearing.fading"}, key)
}

// ForSidelink returns s with what a sidelink needs, unless the user chose otherwise: single packets
// and a physical channel. Runs of 802.11p that stand beside a sidelink's get the same.
func (s Settings) ForSidelink() Settings {
	if !s.Chosen.Model {
		s.Model = models.Sidelink.Name
	}
	switch {
	case s.Chosen.Rule || s.Hearing.BySINR():
	case s.Chosen.Law:
		s.Hearing.Rule = "sinr"
	case s.Straight():
		s.Hearing.useChannel("highway")
	default:
		s.Hearing.useChannel("urban")
	}
	return s
}

// useChannel fills in a channel, but keeps the choice of vehicles in the way.
func (h *Hearing) useChannel(name string) {
	vehicles := h.Vehicles
	h.Channel, h.ChannelKind = name, channelKind(name)
	h.Vehicles = vehicles
}

// ChannelNote says which channel ForSidelink has chosen, or is "" if it chose none.
func (s Settings) ChannelNote() string {
	if s.Chosen.Rule || !s.Hearing.BySINR() {
		return ""
	}
	return fmt.Sprintf("a sidelink needs a physical channel, so reception is by SINR with the path loss %s; --channel chooses another", s.Hearing.PathLoss)
}

// sidelinkConflict is conflict for a sidelink.
func (s *Settings) sidelinkConflict() (keys []string, problem string) {
	name := s.Radio.Technology
	switch {
	case !s.OnSidelink():
		return nil, ""
	case s.Model != models.Sidelink.Name:
		return []string{"model"}, fmt.Sprintf("%s knows only 802.11p, and %s is simulated packet by packet; leave the model out, or use --model %s",
			models.Named(s.Model).Title, name, models.Sidelink.Name)
	case !s.Hearing.BySINR():
		return []string{"hearing.rule", channelKey}, fmt.Sprintf("%s needs a physical channel, which hearing.rule = %q is not; "+
			"leave the rule out, or use --channel urban or hearing.rule = \"sinr\"", name, s.Hearing.Rule)
	}
	for _, bytes := range append(s.Payloads(), s.UsualPayload()) {
		if _, err := s.SidelinkParams().Format(bytes); err != nil {
			return nil, fmt.Sprintf("with %s, %v; send less, widen sidelink.bandwidth_mhz, or give sidelink.packet_subchannels and sidelink.sinr_db", name, err)
		}
	}
	return nil, ""
}
