package packet

import (
	"math"
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// pattern is the traffic of one class.
type pattern struct {
	gap      float64 // mean ticks between packets
	periodic bool
	jitter   float64
}

// source generates the arrivals of one queue.
type source struct {
	random  random.Stream
	next    tick // the time of the next arrival
	nominal tick // for periodic traffic, that time without its jitter
}

func (p *pattern) gaps(share float64) tick { return tick(min(share*p.gap+0.5, float64(never))) }

// start returns the source of a node that enters now.
func (p *pattern) start(stream random.Stream, now tick) source {
	s := source{random: stream, next: now}
	// Starting a period early keeps jitter from lowering the rate at first.
	s.nominal = now + p.gaps(s.random.Uniform()) - 2*p.gaps(1)
	for p.advance(&s); s.next < now; {
		p.advance(&s)
	}
	return s
}

func (p *pattern) advance(s *source) {
	if p.periodic {
		s.nominal += p.gaps(1)
		s.next = s.nominal + p.gaps(p.jitter*s.random.Uniform())
	} else {
		s.next += p.gaps(-math.Log(s.random.Uniform()))
	}
}

// arrival is a packet that is yet to reach its queue.
type arrival struct {
	at    tick
	queue *queue
}

// arrivalSorter puts arrivals in order. They are known ahead and spread evenly, so
// a bucket sort does it in constant time each, where a heap would not.
type arrivalSorter struct {
	drawn, sorted []arrival
	starts        []int32
}

// drawArrivals returns all arrivals from now to just before until, in order.
func (m *Model) drawArrivals(until tick) []arrival {
	drawn := m.arrivalSorter.drawn[:0]
	for _, n := range m.present {
		for _, class := range m.used {
			q, p := &n.queues[class], &m.patterns[class]
			for ; q.source.next < until; p.advance(&q.source) {
				drawn = append(drawn, arrival{q.source.next, q})
			}
		}
	}
	m.arrivalSorter.drawn = drawn
	return m.arrivalSorter.sort(m.now, until)
}

// sort is stable, so arrivals at the same time follow the order of the nodes.
func (c *arrivalSorter) sort(from, until tick) []arrival {
	// Buckets are as narrow as they can be with at most four for each arrival.
	shift := bits.Len64(uint64(until-from)/uint64(4*len(c.drawn)+1)) & 63
	starts := buffer.Resize(c.starts, int((until-from)>>shift)+1)
	sorted := buffer.Resize(c.sorted, len(c.drawn))
	c.starts, c.sorted = starts, sorted
	clear(starts)
	for _, a := range c.drawn {
		starts[(a.at-from)>>shift]++
	}
	var start int32
	for bucket, count := range starts {
		starts[bucket], start = start, start+count
	}
	for _, a := range c.drawn {
		place := &starts[(a.at-from)>>shift]
		sorted[*place] = a
		*place++
	}
	for i := 1; i < len(sorted); i++ {
		for k := i; k > 0 && sorted[k].at < sorted[k-1].at; k-- {
			sorted[k], sorted[k-1] = sorted[k-1], sorted[k]
		}
	}
	return sorted
}
