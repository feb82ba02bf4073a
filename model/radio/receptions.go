package radio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// Analytical is an optional interface of a [Model] that gives means, and so has
// no receptions of its own to list.
type Analytical interface {
	Model
	// Access returns the parameters that the model was made with.
	Access() edca.Params
}

// Miss is a packet that did not cross one of Frame.Links.
type Miss struct {
	Link
	Class int32
	Time  float64 // within the step in which it was lost, s
}

// Receiver steps a model so that its results list the receptions that
// Frame.Listen asks for, whichever kind of model it is.
//
// For an [Analytical] one it draws them. Each sender then puts the packets of
// each class on the air at even intervals, with a phase of its own. With
// Frame.Messages, each packet goes through the CAM rules and the gate instead. A packet
// crosses a link with that link's PDR, independently of all others, and takes
// the sender's mean delay. A draw depends only on the seed, the two IDs and the
// packet's number.
type Receiver struct {
	Model Model
	Seed  uint64
	// Missed is what the last step lost on Frame.Links.
	Missed []Miss

	senders  []sender // by slot
	underWay []underWay
	stations stations // only with Frame.Messages
	// With ListenAll, pairs is the links that are drawn.
	pairs     []Link
	neighbors []int32
	results   []LinkResult
}

type sender struct {
	key     uint64
	packets [edca.Classes]random.Stream
	// wait is the share of an interval that is left until the next packet.
	wait [edca.Classes]float64
}

// underWay is a packet that is received after the step in which it was generated.
type underWay struct {
	Reception
	from, to string
}

// Step implements [Model].
func (r *Receiver) Step(f *Frame, out *Result) {
	r.Missed = r.Missed[:0]
	model, analytical := r.Model.(Analytical)
	switch {
	case !analytical:
		r.Model.Step(f, out)
		r.countMisses(f, out)
	case f.Listen == ListenAll:
		r.stepAllPairs(f, out, model.Access())
	default:
		r.Model.Step(f, out)
		if f.Listen == ListenLinks {
			r.draw(f, f.Links, out, model.Access())
		}
	}
}

// repeated tells whether the l-th of links, which are sorted by From, came before.
func repeated(links []Link, l int) bool {
	for k := l - 1; k >= 0 && links[k].From == links[l].From; k-- {
		if links[k] == links[l] {
			return true
		}
	}
	return false
}

func (r *Receiver) countMisses(f *Frame, out *Result) {
	for l, link := range f.Links {
		if repeated(f.Links, l) {
			continue
		}
		for class, d := range out.Links[l].Class {
			for range int(math.Round(d.Addressed - d.Delivered)) {
				r.Missed = append(r.Missed, Miss{link, int32(class), f.Time + f.Step/2})
			}
		}
	}
}

// stepAllPairs has the model report on every node that each sender reaches, and then
// leaves only the frame's own links in the result.
func (r *Receiver) stepAllPairs(f *Frame, out *Result, access edca.Params) {
	own, ownResults := f.Links, out.Links
	r.pairs = r.pairs[:0]
	for from := range int32(len(f.Nodes)) {
		start, end := f.LinksFrom(from)
		r.pairs = append(r.pairs, own[start:end]...)
		r.neighbors = f.AppendReached(r.neighbors[:0], from)
		for _, to := range r.neighbors {
			if !slices.Contains(own[start:end], Link{from, to}) {
				r.pairs = append(r.pairs, Link{from, to})
			}
		}
	}
	r.results = buffer.Resize(r.results, len(r.pairs))
	clear(r.results)
	f.Links, out.Links = r.pairs, r.results
	r.Model.Step(f, out)
	r.draw(f, own, out, access)
	for l := 0; l < len(own); {
		// A sender's own links lead its pairs.
		pair, _ := f.LinksFrom(own[l].From)
		for from := own[l].From; l < len(own) && own[l].From == from; l, pair = l+1, pair+1 {
			ownResults[l] = r.results[pair]
		}
	}
	f.Links, out.Links = own, ownResults
}

// draw lists the receptions on f.Links, and the misses on the watched ones, which
// come first among each sender's.
func (r *Receiver) draw(f *Frame, watched []Link, out *Result, access edca.Params) {
	r.senders = buffer.Resize(r.senders, f.Slots)
	for _, node := range f.Nodes {
		if node.Fresh {
			r.senders[node.Slot] = newSender(r.Seed, node.ID)
		}
	}
	r.land(f, out)
	start := r.stations.now
	if f.Messages != nil {
		r.stations.begin(f, access, r.Seed)
		r.stations.run(f, out)
	}
	for i, node := range f.Nodes {
		if node.Outside {
			continue
		}
		if f.Messages != nil {
			r.sendDepartures(f, watched, out, int32(i), start)
		} else {
			r.sendEvenly(f, watched, out, int32(i), access)
		}
	}
	slices.SortStableFunc(out.Receptions, func(a, b Reception) int { return cmp.Compare(a.Received, b.Received) })
}

// sendEvenly spreads the step's packets of node i, whose classes keep their rates.
func (r *Receiver) sendEvenly(f *Frame, watched []Link, out *Result, i int32, access edca.Params) {
	s := &r.senders[f.Nodes[i].Slot]
	for class := range int32(edca.Classes) {
		packets := access.Class[class].Rate * f.Step
		for ; s.wait[class] < packets; s.wait[class]++ {
			generated := f.Time + f.Step*s.wait[class]/packets
			sent := Reception{From: i, Class: class, Generated: generated, Received: generated + out.Nodes[i].Class[class].PTD()}
			r.spread(f, watched, out, sent, 1, s.packets[class].Next())
		}
		s.wait[class] -= packets
	}
}

// sendDepartures spreads the packets that left the gate of node i in the step from start.
func (r *Receiver) sendDepartures(f *Frame, watched []Link, out *Result, i int32, start event.Tick) {
	slot := f.Nodes[i].Slot
	for _, p := range r.stations.left[slot] {
		// The model's PDR and delay include the gate, which this packet has behind it.
		traffic, tally := &out.Traffic[i][p.Class], &out.Nodes[i].Class[p.Class]
		passing, delay := 1-traffic.Dropped/traffic.Generated, tally.PTD()
		switch {
		case p.dropped:
			delay = math.Inf(1)
		case r.stations.gates[slot] != nil:
			delay = tally.ServiceTime()
		}
		sent := Reception{From: i, Class: p.Class, Generated: f.Time + event.Seconds(p.Generated-start), Received: f.Time + event.Seconds(p.at-start) + delay}
		r.spread(f, watched, out, sent, passing, r.senders[slot].packets[p.Class].Next())
	}
}

func newSender(seed uint64, id string) (s sender) {
	stream := random.New(seed, "receptions "+id)
	s.key = stream.Next()
	for class := range s.wait {
		s.wait[class], s.packets[class] = 1-stream.Uniform(), random.Stream(stream.Next())
	}
	return s
}

// longestDelay is the time in s after which a drawn packet counts as lost. It
// bounds the packets under way when a queue is overloaded.
const longestDelay = 5

// spread draws who receives one packet. passing is the share of its class that passes the gate.
func (r *Receiver) spread(f *Frame, watched []Link, out *Result, packet Reception, passing float64, key uint64) {
	start, end := f.LinksFrom(packet.From)
	own := Frame{Links: watched}
	first, last := own.LinksFrom(packet.From)
	for l := start; l < end; l++ {
		link, isWatched := f.Links[l], l-start < last-first
		if isWatched && repeated(f.Links, l) {
			continue
		}
		packet.To = link.To
		stream := random.Stream(key ^ r.senders[f.Nodes[link.To].Slot].key)
		received := stream.Uniform()*passing <= out.Links[l].Class[packet.Class].PDR() && packet.Received < packet.Generated+longestDelay
		switch {
		case received && packet.Received < f.Time+f.Step:
			out.Receptions = append(out.Receptions, packet)
		case received:
			r.underWay = append(r.underWay, underWay{packet, f.Nodes[link.From].ID, f.Nodes[link.To].ID})
		case isWatched:
			r.Missed = append(r.Missed, Miss{link, packet.Class, packet.Generated})
		}
	}
}

// land lists the packets of earlier steps that arrive in this one, if both ends are still there.
func (r *Receiver) land(f *Frame, out *Result) {
	find := func(id string) (int32, bool) {
		i, found := slices.BinarySearchFunc(f.Nodes, id, func(n Node, id string) int { return strings.Compare(n.ID, id) })
		return int32(i), found
	}
	r.underWay = slices.DeleteFunc(r.underWay, func(p underWay) bool {
		if p.Received >= f.Time+f.Step {
			return false
		}
		from, sender := find(p.from)
		to, receiver := find(p.to)
		p.From, p.To = from, to
		if sender && receiver {
			out.Receptions = append(out.Receptions, p.Reception)
		}
		return true
	})
}
