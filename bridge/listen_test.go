package bridge_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// parkedListener is 30 cars 10 m apart, which keep what they hear of each other.
type parkedListener struct {
	frames, listened int
	receptions       []radio.Reception
	missed           int
	link             radio.Delivery // from v00 to v09, in AC1
}

func (p *parkedListener) Next(_ context.Context, f *bridge.Frame) error {
	if p.frames != p.listened {
		return errors.New("the source ran ahead of the radio")
	} else if p.frames == 200 {
		return io.EOF
	}
	f.Time, f.Vehicles = float64(p.frames)/10, f.Vehicles[:0]
	for i := range 30 {
		f.Vehicles = append(f.Vehicles, bridge.Vehicle{ID: fmt.Sprintf("v%02d", i), X: 10 * float64(i)})
	}
	p.frames++
	return nil
}

func (p *parkedListener) Listen(s *bridge.Step) error {
	for _, r := range s.Result.Receptions {
		if r.Received <= r.Generated || r.Received < s.Time-1e-6 || r.Received > s.Time+0.1+1e-6 || !s.Radio.Net.Hears(r.From, r.To) {
			return fmt.Errorf("impossible at %g s: %+v", s.Time, r)
		}
	}
	if inside := slices.DeleteFunc(slices.Clone(s.Radio.Nodes), func(n radio.Node) bool { return n.Outside }); len(inside) != len(s.Rows) {
		return fmt.Errorf("%d radios have results, and %d have rows", len(inside), len(s.Rows))
	}
	p.receptions = append(p.receptions, s.Result.Receptions...)
	p.missed += len(s.Missed)
	p.link.Add(s.Result.Links[0].Class[1])
	p.listened++
	return nil
}

func (p *parkedListener) Close() error { return nil }

// onLink returns the receptions from v00 to v09.
func (p *parkedListener) onLink() []radio.Reception {
	return slices.DeleteFunc(slices.Clone(p.receptions), func(r radio.Reception) bool { return r.From != 0 || r.To != 9 })
}

// receptionSink keeps all receptions.
type receptionSink struct{ receptions []radio.Reception }

func (*receptionSink) Listens() radio.Listen { return radio.ListenAll }

func (r *receptionSink) Write(s *bridge.Step) error {
	r.receptions = append(r.receptions, s.Result.Receptions...)
	return nil
}

// deafSource is a parkedListener that does not listen, so it may run ahead.
type deafSource struct{ parked parkedListener }

func (d *deafSource) Next(ctx context.Context, f *bridge.Frame) error {
	d.parked.listened = d.parked.frames
	return d.parked.Next(ctx, f)
}

func (*deafSource) Close() error { return nil }

func TestListenersAndSinksGetTheReceptionsOfEveryModel(t *testing.T) {
	access := edca.Paper()
	access.Airtime, access.Class[0].Rate, access.Class[2].Rate, access.Class[3].Rate = 1e-3, 0, 0, 0
	for name, newModel := range map[string]func() (bridge.Radio, error){
		"paper":   func() (bridge.Radio, error) { return paper.New(access) },
		"refined": func() (bridge.Radio, error) { return refined.New(access) },
		"packet":  func() (bridge.Radio, error) { return packet.New(access, packet.DefaultOptions()) },
	} {
		t.Run(name, func(t *testing.T) {
			runFrom := func(source bridge.Source, o bridge.Options, sinks ...bridge.Sink) {
				model, err := newModel()
				if err != nil {
					t.Fatal(err)
				}
				o.Step, o.Hearing, o.Seed = 0.1, hearing.Disk{Range: 100}, 7
				o.Links = []bridge.Link{{Kind: "a", From: "v00", To: "v09"}, {Kind: "b", From: "v00", To: "v09"}}
				if err := bridge.Run(t.Context(), source, model, o, sinks...); err != nil {
					t.Fatal(err)
				}
			}
			run := func(o bridge.Options, sinks ...bridge.Sink) *parkedListener {
				source := new(parkedListener)
				runFrom(source, o, sinks...)
				return source
			}
			all, links := run(bridge.Options{}), run(bridge.Options{LinksOnly: true, Workers: 1})
			got, sent := float64(len(links.receptions)), float64(len(links.receptions)+links.missed)
			if math.Abs(sent-200) > 45 || math.Abs(got/sent-links.link.PDR()) > 0.1 || links.missed == 0 {
				t.Errorf("%g of %g packets in 20 s arrived, at a PDR of %g", got, sent, links.link.PDR())
			}
			if !slices.Equal(all.onLink(), links.receptions) || all.link != links.link || all.missed != links.missed || len(all.receptions) < 50_000 {
				t.Errorf("of all %d receptions, %d are on the link, which alone has %g", len(all.receptions), len(all.onLink()), got)
			}
			var alone, beside receptionSink
			runFrom(new(deafSource), bridge.Options{}, &alone)
			if !slices.Equal(alone.receptions, all.receptions) {
				t.Errorf("a sink gets %d receptions, and a listener %d", len(alone.receptions), len(all.receptions))
			}
			narrow := run(bridge.Options{LinksOnly: true}, &beside)
			if !slices.Equal(beside.receptions, all.receptions) || !slices.Equal(narrow.receptions, links.receptions) {
				t.Errorf("a sink gets %d receptions beside a listener to the link, which gets %d", len(beside.receptions), len(narrow.receptions))
			}
			around := func(at r2.Vec) bool { return at.X == 90 }
			for _, only := range []bool{false, true} {
				if outside := run(bridge.Options{LinksOnly: only, Area: around}); !slices.Equal(outside.onLink(), links.receptions) {
					t.Errorf("from outside the area %d arrive, not %g", len(outside.onLink()), got)
				}
			}
		})
	}
}
