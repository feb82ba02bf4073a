package source

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/event"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// pattern is how the packets of one class arrive: periodically, or as a Poisson stream.
type pattern struct {
	Rate     float64 // per second; 0 if the class is not in use
	Periodic bool
	Jitter   float64 // the longest delay of a periodic packet, as a share of its period
}

// stream is the arrivals of one class at one station.
type stream struct {
	pattern
	random  random.Stream
	next    event.Tick // the time of the next arrival
	nominal event.Tick // for periodic traffic, that time without its jitter
}

// newStream returns the stream of a station that enters now.
func newStream(p pattern, draws random.Stream, now event.Tick) stream {
	s := stream{pattern: p, random: draws, next: now}
	// Starting a period early keeps jitter from lowering the rate at first.
	s.nominal = now + s.periods(s.random.Uniform()) - 2*s.periods(1)
	for s.advance(); s.next < now; {
		s.advance()
	}
	return s
}

// periods is the length of so many mean gaps between packets.
func (p *pattern) periods(count float64) event.Tick {
	const never = float64(event.Never)
	return event.Tick(min(count*min(float64(event.Second)/p.Rate, never)+0.5, never))
}

func (s *stream) advance() {
	if s.Periodic {
		s.nominal += s.periods(1)
		s.next = s.nominal + s.periods(s.Jitter*s.random.Uniform())
	} else {
		s.next += s.periods(-math.Log(s.random.Uniform()))
	}
}
