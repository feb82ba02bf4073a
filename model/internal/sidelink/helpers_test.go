package sidelink

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// lte is Europe's pool without emission, and with no traffic but what a test puts in.
func lte() Params {
	return Params{
		BandwidthMHz: 10, SpacingKHz: 15, SubchannelRB: 10, MCS: 7, Copies: 1, SINR: math.Inf(1),
		Period: 0.1, Deadline: 0.1, Sensing: 1, RSRP: -110, Noise: -95, Seed: 1,
	}
}

func nr() Params {
	p := lte()
	p.NR, p.MCS, p.Sensing = true, 11, 0.1
	return p
}

func withBeacons(p Params, rate float64, bytes int) Params {
	p.Traffic.Class[0] = station.Stream{Rate: rate, Periodic: true, Bytes: bytes}
	return p
}

// road is a model on parked radios, with the sums of its results.
type road struct {
	*Model
	t          *testing.T
	builder    radio.Builder
	f          radio.Frame
	result     radio.Result
	places     []r2.Vec
	tally      radio.Tally
	losses     radio.Losses
	receptions []radio.Reception
}

func newRoad(t *testing.T, p Params, xs ...float64) *road {
	t.Helper()
	channel := propagation.Defaults()
	channel.Exponent, channel.Threshold, channel.Noise = 2.7, -98, -103
	rule, err := propagation.New(channel, nil)
	if err != nil {
		t.Fatal(err)
	}
	r := &road{t: t, builder: radio.Builder{Rule: rule, Range: 2000}}
	if r.Model, err = New(p); err != nil {
		t.Fatal(err)
	}
	r.f.Slots, r.f.Listen = len(xs), radio.ListenAll
	for i, x := range xs {
		r.f.Nodes, r.places = append(r.f.Nodes, radio.Node{ID: fmt.Sprintf("v%04d", i), Slot: int32(i)}), append(r.places, r2.Vec{X: x})
	}
	return r
}

// newTimeline is a road whose packets the test puts in itself, in class 0.
func newTimeline(t *testing.T, p Params, xs ...float64) *road {
	t.Helper()
	r := newRoad(t, withBeacons(p, 1e-9, 0), xs...)
	r.run(1, 0.001)
	return r
}

// run takes so many steps of a length in s.
func (r *road) run(steps int, step float64) {
	for range steps {
		r.f.Step = step
		if err := r.builder.Build(&r.f, r.places); err != nil {
			r.t.Fatal(err)
		}
		r.result.Reset(&r.f)
		r.Step(&r.f, &r.result)
		for i := range r.result.Nodes {
			r.tally.Add(&r.result.Nodes[i].Class[0])
			r.losses.Add(&r.result.Losses[i][0])
		}
		r.receptions = append(r.receptions, r.result.Receptions...)
		r.f.Time += step
	}
}

// wait lets so many ms pass.
func (r *road) wait(ms int) { r.run(1, float64(ms)/1000) }

// offer gives the first radio a packet now, and returns it with its places.
func (r *road) offer(bytes int) *packet {
	r.schedule(source.Packet{Generated: r.timeOf(r.slot), Bytes: bytes}, r.params.Copies)
	waiting := r.nodes[0].waiting
	return waiting[len(waiting)-1]
}

// force makes a radio send in places of the test's choice, and announce the next period.
func (r *road) force(seat int32, places ...place) *packet {
	p := &packet{sender: r.nodes[seat], generated: r.timeOf(r.slot), format: r.formatOf(100), lastSlot: r.slot + r.deadline - 1}
	p.copies = copy(p.places[:], places)
	p.reservation = &reservation{grant: p.grant, counter: 10, ends: inForce}
	r.await(p)
	return p
}

// choices returns the places among which a radio would choose for a packet of one subchannel.
func (r *road) choices(seat int32) []place {
	return r.candidates(&packet{sender: r.nodes[seat], format: r.formatOf(100), lastSlot: r.slot + r.deadline - 1})
}

// got counts the receptions from one radio at another.
func (r *road) got(from, to int32) (count int) {
	for _, reception := range r.receptions {
		if reception.From == from && reception.To == to {
			count++
		}
	}
	return count
}
