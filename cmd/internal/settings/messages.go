package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Messages is the [messages] table.
type Messages struct {
	Generation string       `toml:"generation" oneof:"fixed cam" doc:"With cam, class 2 follows the CAM rules of EN 302 637-2 instead of its rate."`
	DCC        string       `toml:"dcc" oneof:"off reactive adaptive" doc:"Congestion control by TS 102 687. In a sidelink, both kinds are the limits of TS 103 574."`
	Sizes      [][2]float64 `toml:"cam_sizes_bytes" range:"0..65535" doc:"Pairs [bytes, share] of CAMs, in place of radio.payload_bytes."`
	Roadside   string       `toml:"roadside" oneof:"vehicle spat" doc:"What a roadside unit sends: what a vehicle does, or signal phases in class 1 and the map in class 2."`
}

func defaultMessages() Messages {
	return Messages{Generation: "fixed", DCC: string(messages.Off), Sizes: messages.MeasuredSizes(), Roadside: "vehicle"}
}

// MessageParams returns the rules by which stations send, or nil if all keep the rates of [radio].
func (s Settings) MessageParams() *messages.Params {
	p := &messages.Params{CAM: s.Messages.Generation == "cam", DCC: messages.DCC(s.Messages.DCC), Seed: uint64(s.Seed)}
	if !p.CAM && p.DCC == messages.Off && len(s.ownTraffic()) == 0 {
		return nil
	}
	p.Jitter = s.Packet.Jitter
	for m, traffic := range s.Packet.Traffic {
		p.Periodic[m] = traffic == string(packet.Periodic)
	}
	for _, size := range s.Messages.Sizes {
		s.Radio.Payload = int(size[0])
		p.Sizes = append(p.Sizes, messages.Size{Airtime: s.Radio.EDCA().Airtime, Share: size[1], Bytes: s.Radio.Payload})
	}
	return p
}

// Sends reports whether any station has traffic in class m.
func (s Settings) Sends(m int) bool {
	return s.AllSend(m) || slices.ContainsFunc(s.ownTraffic(), func(t *station.Traffic) bool { return t.Class[m].Rate > 0 })
}

// AllSend reports whether a station that sends what [radio] says has traffic in class m.
func (s Settings) AllSend(m int) bool { return s.Radio.Rates[m] > 0 || s.FollowsCAMRules(m) }

// FollowsCAMRules reports whether class m sends by the CAM rules instead of its rate.
func (s Settings) FollowsCAMRules(m int) bool {
	return m == messages.CAMClass && s.Messages.Generation == "cam"
}

// DescribeArrivals says in a few words when the packets of each class arise. It takes
// whether the model follows single packets; the others know no periodic channel access.
func (s Settings) DescribeArrivals(packets bool) string {
	var kinds []string
	classes := map[string][]string{}
	for m, traffic := range s.Packet.Traffic {
		kind := "Poisson"
		switch periodic := traffic == string(packet.Periodic); {
		case !s.AllSend(m):
			continue
		case s.FollowsCAMRules(m):
			kind = "by the CAM rules"
		case periodic && !packets:
			kind = "periodic (Poisson in this model's channel access)"
		case periodic && s.Packet.Jitter > 0:
			kind = "periodic with jitter"
		case periodic:
			kind = "periodic"
		}
		if classes[kind] == nil {
			kinds = append(kinds, kind)
		}
		classes[kind] = append(classes[kind], s.ClassName(m))
	}
	if len(kinds) > 1 {
		for k, kind := range kinds {
			kinds[k] += " in " + strings.Join(classes[kind], ", ")
		}
	}
	for _, kind := range s.kinds() {
		if t := s.Profile(kind).Traffic; t != nil && !t.CAM {
			kinds = append(kinds, s.describeTraffic(kind, t))
		}
	}
	return strings.Join(kinds, "; ")
}

// describeTraffic says what a kind with rates of its own sends.
func (s Settings) describeTraffic(kind string, t *station.Traffic) string {
	var parts []string
	for m, stream := range t.Class {
		name := ""
		if kind == RoadsideKind && s.SendsSPaT() {
			name = signalMessageNames[m]
		}
		if stream.Rate > 0 {
			parts = append(parts, fmt.Sprintf("%s%g Hz in %s", name, stream.Rate, s.ClassName(m)))
		}
	}
	return kind + ": " + cmp.Or(strings.Join(parts, " and "), "none")
}

// CAMSpread is the variance of a CAM's airtime over its squared mean, or 0 without CAMs.
func (s Settings) CAMSpread() (spread float64) {
	if p := s.MessageParams(); p != nil && p.CAM {
		for _, size := range p.Sizes {
			off := size.Airtime/p.MeanAirtime() - 1
			spread += size.Share * off * off
		}
	}
	return spread
}
