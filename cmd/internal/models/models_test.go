package models

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// road is cars that are parked at even distances along a line.
type road struct {
	cars         int
	length, rate float64
	Channel
}

// run returns a model's mean result on the road, and the load on the car in the middle.
func (r road) run(t *testing.T, m Model) (sum radio.Tally, load Load) {
	p := Params{EDCA: edca.ITSG5(), Packet: packet.DefaultOptions()}
	p.EDCA.Airtime, p.EDCA.Class[2].Rate = r.Airtime, r.rate
	model, err := m.New(p)
	if err != nil {
		t.Fatal(err)
	}
	builder := radio.Builder{Rule: hearing.Disk{Range: 100}}
	if r.Physical {
		if builder.Rule, err = propagation.New(propagation.Defaults(), nil); err != nil {
			t.Fatal(err)
		}
	}
	if r.Reactive {
		builder.Messages = &messages.Params{DCC: messages.Reactive}
	}
	f, places := &radio.Frame{Step: 0.1, Slots: r.cars}, make([]r2.Vec, r.cars)
	for i := range places {
		f.Nodes = append(f.Nodes, radio.Node{ID: fmt.Sprintf("v%03d", i), Slot: int32(i)})
		places[i].X = r.length * float64(i) / float64(r.cars)
	}
	const warmUp, steps = 10, 30
	var out radio.Result
	var busy float64
	for step := range warmUp + steps {
		f.Time = float64(step) * f.Step
		for i := range f.Nodes {
			f.Nodes[i].Fresh = step == 0
		}
		if err := builder.Build(f, places); err != nil {
			t.Fatal(err)
		}
		out.Reset(f)
		model.Step(f, &out)
		if step < warmUp {
			continue
		}
		busy += out.Nodes[r.cars/2].Busy / steps
		for i := range out.Nodes {
			sum.Add(&out.Nodes[i].Class[2])
		}
	}
	offered := float64(f.Net.Degree(int32(r.cars/2))+1) * r.rate * r.Airtime
	return sum, Load{Busy: busy, Offered: offered, Hidden: sum.Hidden / sum.Addressed, Delay: sum.PTD() / r.Airtime, Channel: r.Channel}
}

// warnings counts the model's ranges of a quantity that the load lies outside.
func warnings(m Model, quantity string, load *Load) (count int) {
	for _, r := range m.Ranges {
		if r.Quantity == quantity && r.Outside(load) {
			count++
		}
	}
	return count
}

// A model that misses the reference must warn, and none may doubt its PDR on a quiet disk.
func TestAModelWarnsWhereItMissesTheReference(t *testing.T) {
	const long, short = 496e-6, 104e-6
	roads := map[string]road{
		"quiet disk":          {40, 400, 10, Channel{Airtime: long}},
		"busy disk":           {80, 400, 25, Channel{Airtime: long}},
		"overloaded disk":     {80, 300, 90, Channel{Airtime: long}},
		"quiet channel":       {30, 2000, 10, Channel{Airtime: long, Physical: true}},
		"overloaded channel":  {60, 2000, 100, Channel{Airtime: long, Physical: true}},
		"short frames":        {60, 2000, 200, Channel{Airtime: short, Physical: true}},
		"reactive in a crowd": {200, 300, 10, Channel{Airtime: long, Reactive: true}},
	}
	misses := map[string]int{}
	for name, r := range roads {
		want, _ := r.run(t, Reference)
		for _, m := range All[:len(All)-1] {
			got, load := r.run(t, m)
			pdr, ptd := warnings(m, "pdr", &load), warnings(m, "ptd", &load)
			offPDR, offPTD := math.Abs(got.PDR()-want.PDR()) > 0.03, math.Abs(got.PTD()/want.PTD()-1) > 0.2
			if offPDR || offPTD {
				misses[m.Name]++
			}
			if offPDR && pdr == 0 || offPTD && pdr+ptd == 0 || max(pdr, ptd) > 1 || name == "quiet disk" && pdr > 0 {
				t.Errorf("%s, %s: PDR %.3f for %.3f and delay %.2g s for %.2g s, with %d and %d warnings at %+v",
					m.Name, name, got.PDR(), want.PDR(), got.PTD(), want.PTD(), pdr, ptd, load)
			}
		}
	}
	for _, m := range All[:len(All)-1] {
		if misses[m.Name] == 0 {
			t.Errorf("%s agrees on every road, so its warnings are not tested", m.Name)
		}
	}
}
