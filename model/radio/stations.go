package radio

import (
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// stations follows the single packets of an analytical model through the CAM rules and
// the gates. Their mean rates would hide when a CAM is sent, and that a gate drops packets
// in bursts. For one seed, the packets arise at the same times as in a model of single packets.
type stations struct {
	source *source.Source
	now    event.Tick
	gates  []*source.Gate // by slot; nil without congestion control
	// left lists the packets that left the gates in this step, by slot.
	left [][]departure
}

// departure is a packet that passed its gate or was dropped there.
type departure struct {
	source.Packet
	at      event.Tick
	dropped bool
}

// Pass implements source.Outlet.
func (s *stations) Pass(p source.Packet, now event.Tick) {
	s.left[p.Slot] = append(s.left[p.Slot], departure{p, now, false})
}

// Drop implements source.Outlet.
func (s *stations) Drop(p source.Packet, now event.Tick) {
	s.left[p.Slot] = append(s.left[p.Slot], departure{p, now, true})
}

// begin moves the stations onto a frame with Messages.
func (s *stations) begin(f *Frame, access edca.Params, seed uint64) {
	if s.source == nil {
		s.source = source.New(station.Uniform(access, f.Messages.Periodic), f.Messages.Jitter, f.Messages, f.Profiles)
	}
	for len(s.gates) < f.Slots {
		s.gates, s.left = append(s.gates, nil), append(s.left, nil)
	}
	s.source.Begin()
	for i, node := range f.Nodes {
		if node.Fresh {
			keys := s.source.Enter(node.Slot, node.ID, node.Profile, seed, s.now)
			s.gates[node.Slot] = s.source.NewGate(node.Slot, s, keys.GatePhase, s.now)
		}
		s.source.Move(node.Slot, f.Net.At(int32(i)), node.Speed, s.now)
		s.left[node.Slot] = s.left[node.Slot][:0]
	}
}

// run fills in left for the frame, with the busy ratios of its result.
func (s *stations) run(f *Frame, out *Result) {
	for end := s.now + max(1, event.Ticks(f.Step)); s.now < end; {
		sample := s.source.NextSample(s.now)
		until := min(s.now+s.source.Horizon(), end, sample)
		for _, a := range s.source.Arrivals(s.now, until) {
			gate := s.gates[a.Slot]
			serveUpTo(gate, a.At)
			switch p, generated := s.source.Generate(a, gate.Allowed()); {
			case !generated:
			case gate == nil:
				s.Pass(p, a.At)
			default:
				gate.Offer(p)
			}
		}
		for i, node := range f.Nodes {
			serveUpTo(s.gates[node.Slot], until-1)
			if until == sample {
				s.gates[node.Slot].Sample(out.Nodes[i].Busy, until)
			}
		}
		s.now = until
	}
}

func serveUpTo(gate *source.Gate, time event.Tick) {
	for gate != nil && gate.Due <= time {
		gate.Serve(gate.Due)
	}
}
