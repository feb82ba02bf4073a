package bridge

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// Publish returns the traffic as a [Listener] that writes each radio's results into
// SUMO as parameters, for its other clients to read. Use it in place of t.
//
// The keys are crosstalk.time_s, crosstalk.cbr, crosstalk.pdr0 to 3, crosstalk.ptd0_s
// to 3, and crosstalk.heard, which has the ids received in that step, between spaces.
// An id that holds a space is percent-encoded there. An undefined value is empty.
// A roadside unit's results go on a point of interest with its id, which is added if
// there is none. They are written before SUMO's next step, so SUMO no longer computes
// that while the radio is evaluated.
func (t *Traffic) Publish() Listener {
	t.lockStep = true
	return &publisher{Traffic: t, published: map[string]int{}}
}

// The places of the values in publishedKeys.
const (
	timeAt = iota
	busyAt
	pdrAt
	ptdAt   = pdrAt + edca.Classes
	heardAt = ptdAt + edca.Classes
)

var publishedKeys = [...]string{"time_s", "cbr", "pdr0", "pdr1", "pdr2", "pdr3", "ptd0_s", "ptd1_s", "ptd2_s", "ptd3_s", "heard"}

type publishedValues = [len(publishedKeys)]string

// setters holds, for each kind of object, a setter for each key.
var setters = func() map[traci.Domain][]traci.Var[string] {
	all := map[traci.Domain][]traci.Var[string]{}
	for _, domain := range []traci.Domain{traci.DomainVehicle, traci.DomainPerson, traci.DomainPOI} {
		for _, key := range publishedKeys {
			all[domain] = append(all[domain], domain.Parameter("crosstalk."+key))
		}
	}
	return all
}()

type publisher struct {
	*Traffic
	commands  traci.Batch
	roadside  []Vehicle      // the units that have results among the commands
	heard     [][]string     // by node
	published map[string]int // the last step in which each vehicle got results

	warnedOfSpace bool
}

// Next sends the results of the last frame, and then has SUMO step.
func (p *publisher) Next(ctx context.Context, f *Frame) error {
	err := p.addPoints(ctx)
	if err == nil && p.commands.Len() > 0 {
		err = p.steps.Client.Do(ctx, &p.commands)
		p.commands.Reset()
	}
	if err != nil {
		p.finished = true
		return p.explain(err)
	}
	return p.read(ctx, f) // Idle frames are not held back, so that the lag stays the same.
}

// addPoints gives each roadside unit a point of interest, unless SUMO has one with
// its id. Another client may add or remove one at any step.
func (p *publisher) addPoints(ctx context.Context) error {
	if len(p.roadside) == 0 {
		return nil
	}
	points, err := traci.DomainPOI.IDs().Get(ctx, p.steps.Client, "")
	for _, unit := range p.roadside {
		if err == nil && !slices.Contains(points, unit.ID) {
			point := traci.NewPOI{Type: "crosstalk.roadside", Position: traci.Point{X: unit.X, Y: unit.Y}, Color: color.NRGBA{B: 255, A: 255}}
			err = traci.POI.Add.Set(ctx, p.steps.Client, unit.ID, point)
		}
	}
	p.roadside = p.roadside[:0]
	return err
}

// word returns an id as one word of crosstalk.heard.
func (p *publisher) word(id string) string {
	if !strings.ContainsFunc(id, unicode.IsSpace) {
		return id
	}
	word := url.PathEscape(id)
	if !p.warnedOfSpace {
		p.warnedOfSpace = true
		p.sumo.warn(fmt.Sprintf("crosstalk.heard separates ids by spaces, so one that holds a space is written as in a URL: %s for %q", word, id))
	}
	return word
}

// Listen implements [Listener].
func (p *publisher) Listen(s *Step) error {
	p.heard = slices.Grow(p.heard[:0], len(s.Radio.Nodes))[:len(s.Radio.Nodes)]
	for node := range p.heard {
		p.heard[node] = p.heard[node][:0]
	}
	for _, r := range s.Result.Receptions {
		p.heard[r.To] = append(p.heard[r.To], p.word(s.Radio.Nodes[r.From].ID))
	}
	for k := range s.Rows {
		if row := &s.Rows[k]; row.Result != nil {
			p.publish(s, row)
		}
	}
	// A vehicle that has left the area or switched its radio off must not keep old results.
	for id, step := range p.published {
		if step == s.Index {
			continue
		}
		delete(p.published, id)
		if p.isVehicle(id) {
			p.set(traci.DomainVehicle, id, &publishedValues{})
		}
	}
	return nil
}

func (p *publisher) isVehicle(id string) bool {
	_, found := slices.BinarySearch(p.steps.IDs, id)
	return found
}

func (p *publisher) publish(s *Step, row *Row) {
	heard := p.heard[row.Node]
	slices.Sort(heard)
	values := publishedValues{timeAt: format.Exact(s.Time), busyAt: sixDigits(row.Result.Busy), heardAt: strings.Join(slices.Compact(heard), " ")}
	for m := range row.Result.Class {
		class := &row.Result.Class[m]
		values[pdrAt+m], values[ptdAt+m] = sixDigits(class.PDR()), sixDigits(class.PTD())
	}
	switch {
	case row.Person:
		p.set(traci.DomainPerson, strings.TrimPrefix(row.ID, PersonPrefix), &values)
	case p.isVehicle(row.ID):
		p.published[row.ID] = s.Index
		p.set(traci.DomainVehicle, row.ID, &values)
	default:
		p.roadside = append(p.roadside, row.Vehicle)
		p.set(traci.DomainPOI, row.ID, &values)
	}
}

func (p *publisher) set(domain traci.Domain, id string, values *publishedValues) {
	for k, setter := range setters[domain] {
		setter.QueueSet(&p.commands, id, values[k])
	}
}

// sixDigits writes a number as the tables do.
func sixDigits(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}
