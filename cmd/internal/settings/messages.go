package settings

import "github.com/crosstalk-sim/crosstalk/model/messages"

// Messages is the [messages] table.
type Messages struct {
	Generation string       `toml:"generation" oneof:"fixed cam" doc:"With cam, AC2 follows the CAM rules of EN 302 637-2 instead of its rate."`
	DCC        string       `toml:"dcc" oneof:"off reactive adaptive" doc:"Congestion control by TS 102 687."`
	Sizes      [][2]float64 `toml:"cam_sizes_bytes" range:"0..65535" doc:"Pairs [bytes, share] of CAMs, in place of radio.payload_bytes."`
}

func defaultMessages() Messages {
	return Messages{Generation: "fixed", DCC: string(messages.Off), Sizes: messages.MeasuredSizes()}
}

// MessageParams returns the rules by which stations send, or nil if every class keeps its rate.
func (s Settings) MessageParams() *messages.Params {
	p := &messages.Params{CAM: s.Messages.Generation == "cam", DCC: messages.DCC(s.Messages.DCC), Seed: uint64(s.Seed)}
	if !p.CAM && p.DCC == messages.Off {
		return nil
	}
	for _, size := range s.Messages.Sizes {
		s.Radio.Payload = int(size[0])
		p.Sizes = append(p.Sizes, messages.Size{Airtime: s.Radio.EDCA().Airtime, Share: size[1]})
	}
	return p
}

// Sends reports whether class m has any traffic.
func (s Settings) Sends(m int) bool {
	return s.Radio.Rates[m] > 0 || m == messages.CAMClass && s.Messages.Generation == "cam"
}
