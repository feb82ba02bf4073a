package mobility

import (
	"errors"
	"fmt"
	"math"
)

// Phase is a time for which a light stays the same.
type Phase struct {
	Duration float64 // s
	Light    Light
}

// Signal is the repeating program of one light. With no phases there is no
// light, and it reads as Yield: the right of way decides.
type Signal struct {
	Phases []Phase
	Offset float64 // s: a time at which the first phase begins
	// Next, if not nil, is the program that takes over at the time Until.
	Next  *Signal
	Until float64
}

func (s Signal) check() error {
	for _, p := range s.Phases {
		if !(p.Duration > 0) || math.IsInf(p.Duration+s.Offset, 0) || math.IsNaN(s.Offset) {
			return fmt.Errorf("a signal has a phase of %g s and an offset of %g s", p.Duration, s.Offset)
		}
	}
	switch {
	case s.Next == nil:
		return nil
	case len(s.Phases) == 0 || s.Next.Next != nil && !(s.Next.Until > s.Until):
		return errors.New("a signal that switches its program needs phases, and times in rising order")
	}
	return s.Next.check()
}

// inForce returns the program that runs at time t.
func (s Signal) inForce(t float64) Signal {
	for s.Next != nil && t+timeSlack >= s.Until {
		s = *s.Next
	}
	return s
}

// timeSlack makes a switch that is due at a step count at that step, however
// the sum of durations was rounded.
const timeSlack = 1e-7

// At returns the light at time t.
func (s Signal) At(t float64) Light {
	if s = s.inForce(t); len(s.Phases) == 0 {
		return Yield
	}
	i, _ := s.phase(t)
	return s.Phases[i].Light
}

// phase returns the phase in force at t and how long it still lasts.
func (s Signal) phase(t float64) (index int, left float64) {
	cycle := 0.0
	for _, p := range s.Phases {
		cycle += p.Duration
	}
	t += timeSlack - s.Offset
	t -= cycle * math.Floor(t/cycle)
	for i, p := range s.Phases {
		if t < p.Duration {
			return i, p.Duration - t
		}
		t -= p.Duration
	}
	return 0, s.Phases[0].Duration
}

// GreenLeft is the paper's remaining green time after t, in s: 0 on red and
// yellow, and infinite for a light that never stops anyone.
func (s Signal) GreenLeft(t float64) float64 {
	s = s.inForce(t)
	left := s.greenLeftInCycle(t)
	for s.Next != nil && t+left+2*timeSlack >= s.Until {
		left, s = s.Until-t+s.Next.greenLeftInCycle(s.Until), *s.Next
	}
	return left
}

func (s Signal) greenLeftInCycle(t float64) float64 {
	if len(s.Phases) == 0 {
		return math.Inf(1)
	}
	i, left := s.phase(t)
	if s.Phases[i].Light < Yield {
		return 0
	}
	for k := 1; k < len(s.Phases); k++ {
		next := s.Phases[(i+k)%len(s.Phases)]
		if next.Light < Yield {
			return left
		}
		left += next.Duration
	}
	return math.Inf(1)
}
