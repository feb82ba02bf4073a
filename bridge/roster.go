package bridge

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Equip returns an Options.Equipped that gives a radio to the given share of
// the vehicles. The draw depends on seed and ID alone, so it is the same under
// every mobility, and a higher share keeps the radios of a lower one.
func Equip(share float64, seed int64) func(id string) bool {
	return func(id string) bool {
		sum := sha256.Sum256(append(binary.BigEndian.AppendUint64(nil, uint64(seed)), id...))
		return float64(binary.BigEndian.Uint64(sum[:])>>11)/(1<<53) < share
	}
}

// roster follows who is present from frame to frame, and turns a source's frame
// into the radio model's.
type roster struct {
	Options
	builder       radio.Builder
	listening     radio.Listen
	blocks        bool // whether vehicles are in the way of links
	steps         int
	present, next []presence // by ascending ID
	free          []int32    // slots whose vehicle has left
	slots         int32
	speedometers  []speedometer // by slot
	places        []r2.Vec
	changed       bool        // whether any radio came or went in this step
	found         []foundLink // by sender
}

// foundLink is a link with its ends as nodes, or -1 where they are absent.
type foundLink struct {
	Link
	ends radio.Link
}

type presence struct {
	id       string
	slot     int32
	equipped bool // whether it has a radio at all
	roadside bool
	on       bool // whether its radio was on in the last step
	// profile is nil without Options.Profile. It was asked for while the vehicle had this type.
	profile     *station.Profile
	vehicleType string
	compass     compass
}

func newRoster(o Options) *roster {
	builder := radio.Builder{Rule: o.Hearing, Range: o.Range, RingReach: o.RingReach, Messages: o.Messages, Profiles: o.Profiles, Workers: o.Workers}
	channel := propagation.ChannelOf(o.Hearing)
	return &roster{Options: o, builder: builder, blocks: channel != nil && channel.Params().Vehicles.Blocks()}
}

func compareID(v Vehicle, id string) int { return strings.Compare(v.ID, id) }

func (r *roster) prepare(s *Step) error {
	if err := r.sort(&s.frame); err != nil {
		return err
	}
	r.match(s.frame.Vehicles)
	s.Index, s.Time, s.Signals = r.steps, s.frame.Time, s.frame.Signals
	r.steps++

	f := &s.Radio
	f.Time, f.Step, f.Slots = s.Time, r.Step, int(r.slots)
	f.Nodes, s.Rows, r.places = f.Nodes[:0], s.Rows[:0], r.places[:0]
	r.builder.Bodies = r.builder.Bodies[:0]
	for k, v := range s.frame.Vehicles {
		m, at := &r.present[k], r2.Vec{X: v.X, Y: v.Y}
		row := Row{Vehicle: v, Slot: m.slot, Node: -1, Neighbors: -1, Roadside: m.roadside}
		outside := r.Area != nil && !r.Area(at)
		wasOn := m.on
		m.on = m.equipped && (m.roadside || v.Person || r.HasRadio == nil || r.HasRadio(v))
		r.changed = r.changed || m.on != wasOn
		if r.Profile != nil && (m.profile == nil || v.Type != m.vehicleType) {
			before := m.profile
			m.profile, m.vehicleType = r.Profile(v), v.Type
			wasOn = wasOn && m.profile.Sends() == before.Sends() // Other traffic starts anew.
		}
		if r.blocks {
			r.builder.Bodies = append(r.builder.Bodies, m.body(&v))
		}
		if m.on {
			row.Node = int32(len(f.Nodes))
			if r.Messages != nil && s.frame.SpeedHold > 0 {
				v.Speed = r.speedometers[m.slot].read(at, v.Speed, r.Step, s.frame.SpeedHold)
			}
			f.Nodes = append(f.Nodes, radio.Node{ID: v.ID, Slot: m.slot, Fresh: !wasOn, Outside: outside, Speed: v.Speed, Profile: m.profile})
			r.places = append(r.places, at)
		}
		if !outside || r.listening != radio.ListenNone { // listen drops those that nobody needs.
			s.Rows = append(s.Rows, row)
		}
	}
	if err := r.builder.Build(f, r.places); err != nil {
		return err
	}
	r.findLinks(s)
	r.listen(s)
	r.listLinks(s)
	s.Result.Reset(f)
	for k := range s.Rows {
		if row := &s.Rows[k]; row.Node >= 0 {
			row.Result, row.Neighbors = &s.Result.Nodes[row.Node], f.Heard(row.Node)
		}
	}
	return nil
}

// sort puts the frame, with the roadside units, in the order of IDs, so that
// results do not depend on the order in which a source lists its vehicles.
func (r *roster) sort(f *Frame) error {
	slices.SortFunc(f.Vehicles, func(a, b Vehicle) int { return compareID(a, b.ID) })
	for k := 1; k < len(f.Vehicles); k++ {
		if f.Vehicles[k-1].ID == f.Vehicles[k].ID {
			return fmt.Errorf("two vehicles are named %q", f.Vehicles[k].ID)
		}
	}
	for _, unit := range r.Roadside {
		k, taken := slices.BinarySearchFunc(f.Vehicles, unit.ID, compareID)
		if taken {
			return fmt.Errorf("a vehicle has the name of roadside unit %q; rename the vehicle", unit.ID)
		}
		f.Vehicles = slices.Insert(f.Vehicles, k, unit)
	}
	return nil
}

// match walks the old and the new list of IDs side by side, and leaves present
// parallel to vehicles.
func (r *roster) match(vehicles []Vehicle) {
	old, next := r.present, r.next[:0]
	r.changed = len(old) != len(vehicles)
	for _, v := range vehicles {
		for len(old) > 0 && old[0].id != v.ID && old[0].id < v.ID {
			r.free, old = append(r.free, old[0].slot), old[1:]
		}
		if len(old) > 0 && old[0].id == v.ID {
			next, old = append(next, old[0]), old[1:]
		} else {
			next, r.changed = append(next, r.admit(v)), true
		}
	}
	for _, gone := range old {
		r.free = append(r.free, gone.slot)
	}
	r.present, r.next = next, r.present
}

func (r *roster) admit(v Vehicle) presence {
	m := presence{id: v.ID, slot: r.slots}
	if last := len(r.free) - 1; last >= 0 {
		m.slot, r.free = r.free[last], r.free[:last]
	} else {
		r.slots++
		r.speedometers = append(r.speedometers, speedometer{})
	}
	r.speedometers[m.slot] = speedometer{}
	m.roadside = slices.ContainsFunc(r.Roadside, func(unit Vehicle) bool { return unit.ID == v.ID })
	m.equipped = m.roadside || v.Person || r.Equipped == nil || r.Equipped(v.ID)
	return m
}

// findLinks looks up the ends of the run's links and of the frame's, if they may have changed.
func (r *roster) findLinks(s *Step) {
	if !r.changed && len(s.frame.Links) == 0 && len(r.found) == len(r.Links) {
		return
	}
	find := func(id string) int32 {
		if i, found := slices.BinarySearchFunc(s.Radio.Nodes, id, func(n radio.Node, id string) int { return strings.Compare(n.ID, id) }); found {
			return int32(i)
		}
		return -1
	}
	r.found = r.found[:0]
	for _, links := range [...][]Link{r.Links, s.frame.Links} {
		for _, link := range links {
			r.found = append(r.found, foundLink{link, radio.Link{From: find(link.From), To: find(link.To)}})
		}
	}
	slices.SortStableFunc(r.found, func(a, b foundLink) int { return cmp.Compare(a.ends.From, b.ends.From) })
}

// listLinks gives the step the links that can be reported on.
func (r *roster) listLinks(s *Step) {
	s.Links, s.Radio.Links, s.InRange = s.Links[:0], s.Radio.Links[:0], s.InRange[:0]
	for _, link := range r.found {
		if ends := link.ends; ends.From >= 0 && ends.To >= 0 && ends.From != ends.To && !s.Radio.Nodes[ends.From].Outside {
			s.Links, s.Radio.Links = append(s.Links, link.Link), append(s.Radio.Links, ends)
			// A sink cannot ask, because by then the powers are those of a later step.
			s.InRange = append(s.InRange, s.Radio.Reaches(ends.From, ends.To))
		}
	}
}
