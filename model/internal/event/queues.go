package event

import "github.com/crosstalk-sim/crosstalk/model/internal/prefetch"

// FIFO is a queue in a ring buffer that doubles when it is full.
type FIFO[T any] struct {
	ring       []T // Its length is a power of two.
	head, size int
}

// Len is the number of elements.
func (f *FIFO[T]) Len() int { return f.size }

// At returns the element that is i places behind the head.
func (f *FIFO[T]) At(i int) *T { return &f.ring[(f.head+i)&(len(f.ring)-1)] }

// Prefetch fetches the head into the processor's cache.
func (f *FIFO[T]) Prefetch() {
	if len(f.ring) > 0 {
		prefetch.Value(f.At(0))
	}
}

// Push adds v at the tail.
func (f *FIFO[T]) Push(v T) {
	if f.size == len(f.ring) {
		ring := make([]T, max(4, 2*f.size))
		for i := range f.size {
			ring[i] = *f.At(i)
		}
		f.ring, f.head = ring, 0
	}
	*f.At(f.size) = v
	f.size++
}

// Pop removes the head and returns it.
func (f *FIFO[T]) Pop() T {
	v := f.ring[f.head]
	f.head, f.size = (f.head+1)&(len(f.ring)-1), f.size-1
	return v
}

// Event is a time at which something happens to a subject.
type Event[T any] struct {
	At      Tick
	Subject T
}

// Timers is a binary heap with the earliest first. Unlike container/heap it
// does not allocate for each element.
type Timers[T any] []Event[T]

// Earliest is the time of the first timer, or Never.
func (h Timers[T]) Earliest() Tick {
	if len(h) == 0 {
		return Never
	}
	return h[0].At
}

// Push sets a timer.
func (h *Timers[T]) Push(at Tick, subject T) {
	*h = append(*h, Event[T]{})
	heap, i := *h, len(*h)-1
	for ; i > 0 && at < heap[(i-1)/2].At; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = Event[T]{at, subject}
}

// Pop removes the first timer and returns its subject.
func (h *Timers[T]) Pop() T {
	heap, size := *h, len(*h)-1
	first, last, i := heap[0], heap[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if heap[child+1].At < heap[child].At {
			child++
		}
		if last.At <= heap[child].At {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *h = last, heap[:size]
	return first.Subject
}
