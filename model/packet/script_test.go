package packet

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/internal/source"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Timelines are in microseconds, with round numbers: a slot is 10, a frame 200,
// and AIFS 50 for AC0 and AC1 and 80 for AC2 and AC3. A frame is sensed after
// 4. Radios stand on a line and hear 100 m. With no frame before, the slot
// boundaries of AC0 are at 50, 60, 70 and so on.
func roundParams() edca.Params {
	const rate = 1e-15 // in use, but only the script's packets arrive
	return edca.Params{Slot: 10e-6, SIFS: 30e-6, Airtime: 200e-6, Class: [edca.Classes]edca.Class{
		{Rate: rate, CWMin: 3, CWMax: 3, AIFSN: 2}, {Rate: rate, CWMin: 3, CWMax: 7, AIFSN: 2},
		{Rate: rate, CWMin: 7, CWMax: 7, AIFSN: 5}, {Rate: rate, CWMin: 7, CWMax: 7, AIFSN: 5},
	}}
}

// line is each radio's place in m, by ID.
type line map[string]float64

// offer is a packet that arrives.
type offer struct {
	at    tick
	id    string
	class int
}

// sent is a packet whose frame ended. Tests write its delay as end − arrival.
type sent struct {
	id    string
	class int
	delay float64
}

// script steps a model with given packets and backoff counters.
type script struct {
	t      *testing.T
	model  *Model
	world  world
	draws  map[offer][]int64 // by queue
	watch  [][2]string
	listen radio.Listen

	sent []sent
	out  radio.Result // of the last step
}

func newScript(t *testing.T, change ...func(*Options)) *script {
	o := DefaultOptions()
	for _, c := range change {
		c(&o)
	}
	return &script{t: t, model: newModel(t, roundParams(), o), draws: map[offer][]int64{}}
}

// counters sets the counters that a queue draws from the next step on, as pairs
// of a counter and the size of the window that it must be drawn from.
func (s *script) counters(id string, class int, pairs ...int64) {
	s.draws[offer{id: id, class: class}] = pairs
}

// rngOf finds a generator that makes the given draws.
func rngOf(pairs []int64) random.Stream {
	for start := random.Stream(0); ; start++ {
		try, fits := queue{random: start}, true
		for pair := range slices.Chunk(pairs, 2) {
			try.window = int32(pair[1])
			fits = fits && try.drawBackoff() == pair[0]
		}
		if fits {
			return start
		}
	}
}

// step runs up to the moment until.
func (s *script) step(until tick, places line, offers ...offer) {
	const microsecond = 1000
	m, f := s.model, s.world.frame(s.t, places, s.watch)
	f.Time, f.Listen = event.Seconds(m.now), s.listen
	s.out.Reset(f)
	m.beginStep(f, &s.out)
	for q, pairs := range s.draws {
		m.present[s.world.index(q.id)].queues[q.class].random = rngOf(pairs)
	}
	clear(s.draws)
	var arrivals []source.Arrival
	for _, o := range offers {
		arrivals = append(arrivals, source.Arrival{At: o.at * microsecond, Slot: f.Nodes[s.world.index(o.id)].Slot, Class: int32(o.class)})
	}
	m.run(arrivals, until*microsecond)
	m.endStep()
	for _, p := range s.out.Packets {
		s.sent = append(s.sent, sent{f.Nodes[p.Node].ID, int(p.Class), math.Round(p.Delay*1e9) / microsecond})
	}
}

// wantSent checks all packets so far, each node's in the order of their ends.
func (s *script) wantSent(want ...sent) {
	s.t.Helper()
	slices.SortStableFunc(s.sent, func(a, b sent) int { return cmp.Compare(a.id, b.id) })
	if !slices.Equal(s.sent, want) {
		s.t.Errorf("sent %v, want %v", s.sent, want)
	}
}

// outcomes is how packets were split among their receivers.
type outcomes struct{ delivered, sameSlot, hidden, queue float64 }

// wantOutcomes checks the last step's packets of a node's AC0.
func (s *script) wantOutcomes(id string, want outcomes) {
	s.t.Helper()
	t := s.out.Nodes[s.world.index(id)].Class[0]
	if got := (outcomes{t.Delivered, t.SameSlot, t.Hidden, t.Queue}); got != want {
		s.t.Errorf("%s: %+v, want %+v", id, got, want)
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-15 }

func (s *script) want(what string, got, want float64) {
	s.t.Helper()
	if !near(got, want) {
		s.t.Errorf("%s is %g, want %g", what, got, want)
	}
}

// world makes frames, giving each new ID the lowest slot that is free.
type world struct {
	ids     []string
	slots   []string      // by slot: its owner
	builder radio.Builder // with a disk of 100 m unless a test sets another rule
}

func (w *world) index(id string) int32 { return int32(slices.Index(w.ids, id)) }

func (w *world) frame(tb interface{ Fatal(...any) }, places line, watch [][2]string) *radio.Frame {
	w.ids = slices.Sorted(maps.Keys(places))
	for slot, id := range w.slots {
		if w.index(id) < 0 {
			w.slots[slot] = ""
		}
	}
	f := new(radio.Frame)
	var at []r2.Vec
	for _, id := range w.ids {
		fresh := !slices.Contains(w.slots, id)
		if fresh {
			if !slices.Contains(w.slots, "") {
				w.slots = append(w.slots, "")
			}
			w.slots[slices.Index(w.slots, "")] = id
		}
		f.Nodes = append(f.Nodes, radio.Node{ID: id, Slot: int32(slices.Index(w.slots, id)), Fresh: fresh})
		at = append(at, r2.Vec{X: places[id]})
	}
	for _, link := range watch {
		f.Links = append(f.Links, radio.Link{From: w.index(link[0]), To: w.index(link[1])})
	}
	f.Slots = len(w.slots)
	if w.builder.Rule == nil {
		w.builder.Rule = hearing.Disk{Range: 100}
	}
	if err := w.builder.Build(f, at); err != nil {
		tb.Fatal(err)
	}
	return f
}
