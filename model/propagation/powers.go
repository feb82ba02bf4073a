package propagation

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/parallel"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Radio identifies a radio from step to step, as radio.Node does.
type Radio struct {
	ID    string
	Slot  int32
	Fresh bool
	// Profile is nil for all radios or for none. It takes the place of the channel's power.
	Profile *station.Profile
}

// Powers is the mean power of every link that matters at one step. It carries
// the shadowing from one Update to the next, so one Powers serves one run.
// Between two updates it is safe for concurrent reading.
type Powers struct {
	Channel *Channel
	// Rule, unless it is nil, overrules the channel where the two disagree. A pair that
	// only the channel hears gets no power, and one that only Rule hears gets the
	// threshold's. If Rule has the shorter Reach, no power arrives from beyond it.
	Rule hearing.Rule
	// Links up to Range and up to the last ring are listed however weak they are,
	// because their losses count.
	Range     float64 // m
	RingReach float64 // m
	Rings     int     // equal ones, out to RingReach; at most MaxRings
	Workers   int     // threads; 0 uses every core
	// Reserve, unless it is nil, is told the size of the lists whenever they grow beyond
	// any before. An error ends the Update. It is called from one thread at a time.
	Reserve func(Size) error
	// Bodies are the vehicles of the next Update, with or without a radio; see Params.Vehicles.
	Bodies []station.Body

	steps   uint64
	channel *Channel // the step's; see chooseChannel
	pairs
	stations
	vehicles  vehicles
	shadowing shadowing
	matrix    matrix
	reserved  reservation
	partners  []partners // by thread
	blocks    []block
	lists     []linkList // by rank
	links     []Link     // the memory of the lists, unless they lie in the blocks
}

// HandOver moves the step's links to a copy, which stays readable during p's next Update.
//
// Deprecated: Read the links before the next Update.
func (p *Powers) HandOver(to *Powers) {
	to.Channel, to.Range, to.RingReach, to.Rings = p.Channel, p.Range, p.RingReach, p.Rings
	to.order, to.ranks, to.lists = p.order, p.ranks, p.lists
	to.stations, p.stations = p.stations, stations{}
	p.order, p.ranks, p.lists, p.links, p.blocks = nil, nil, nil, nil, nil
}

// Order lists the step's radios so that near ones follow each other. A radio's position
// in it is its rank. State that is kept by rank is quick to reach through links.
func (p *Powers) Order() []int32 { return p.order }

// To is the radio at the other end of a link, as an index into the step's radios.
func (p *Powers) To(l Link) int32 { return p.order[l.Rank()] }

// From lists the links of radio i, with the power that the other end gets from it. They
// come in no particular order, but in the same one for the same input. The next Update overwrites them.
func (p *Powers) From(i int32) []Link { return p.lists[p.ranks[i]].all }

// Counted is the first part of From(i): the links that are Near or in a ring. The
// others only interfere.
func (p *Powers) Counted(i int32) []Link {
	list := &p.lists[p.ranks[i]]
	return list.all[:list.counted]
}

// Update moves on to the next step, whose radios come by ascending ID. It builds
// net from the links whose mean power reaches the threshold both ways.
func (p *Powers) Update(radios []Radio, places []r2.Vec, net *hearing.Network) error {
	p.chooseChannel(radios)
	c, workers := p.channel, parallel.Workers(p.Workers)
	if p.Rings < 0 || p.Rings > MaxRings {
		return fmt.Errorf("there are %d rings; their number must be from 0 to %d", p.Rings, MaxRings)
	}
	if p.suitsMatrix(places) {
		return p.updateByMatrix(radios, places, net, workers)
	}
	reach, wanted := c.reach, max(p.Range, p.RingReach)
	if p.Rule != nil {
		reach = p.Rule.Reach()
		wanted = max(wanted, reach)
	}
	if err := p.find(c, places, wanted, workers); err != nil {
		return err
	}
	p.placeStations(radios)
	p.steps++
	if c.params.Vehicles.Blocks() {
		p.vehicles.begin(c.params.Seed, p.Bodies, radios, p.ranks)
	}
	if c.shadowed() {
		p.shadowing.begin(&c.params, p.steps, radios, places, p.ranks, workers)
	}
	if err := p.listLinks(workers); err != nil {
		return err
	}
	if c.byDistance() && p.Rule == nil {
		return net.Build(places, hearing.Disk{Range: reach})
	}
	if p.oneWay {
		p.applyPowers()
		return net.BuildFromLists(places, reach, p.appendMutual)
	}
	return net.BuildFromLists(places, reach, p.appendHeard)
}

func (p *Powers) appendHeard(dst []int32, i int32) []int32 {
	threshold, links, order := float32(p.Channel.Threshold), p.From(i), p.order
	end := uint64(len(dst))
	dst = buffer.Resize(dst, len(dst)+len(links))
	for _, l := range links {
		dst[end] = order[l.Rank()]
		end += branchless.Bit(l.Power >= threshold)
	}
	return dst[:end]
}
