package packet

// fifo is a queue in a ring buffer that doubles when it is full.
type fifo[T any] struct {
	ring       []T // Its length is a power of two.
	head, size int
}

// at returns the element that is i places behind the head.
func (f *fifo[T]) at(i int) *T { return &f.ring[(f.head+i)&(len(f.ring)-1)] }

func (f *fifo[T]) push(v T) {
	if f.size == len(f.ring) {
		f.grow()
	}
	*f.at(f.size) = v
	f.size++
}

func (f *fifo[T]) pushAll(values []T) {
	for f.size+len(values) > len(f.ring) {
		f.grow()
	}
	room := f.span(f.size, f.size+len(values))
	copy(room[1], values[copy(room[0], values):])
	f.size += len(values)
}

// span returns the places [from, to) behind the head, in the two parts into which the
// end of the ring may cut them. They must be no more than the ring holds.
func (f *fifo[T]) span(from, to int) [2][]T {
	if from == to {
		return [2][]T{}
	}
	first := f.ring[(f.head+from)&(len(f.ring)-1):]
	first = first[:min(to-from, len(first))]
	return [2][]T{first, f.ring[:to-from-len(first)]}
}

func (f *fifo[T]) grow() {
	ring := make([]T, max(4, 2*len(f.ring)))
	for i := range f.size {
		ring[i] = *f.at(i)
	}
	f.ring, f.head = ring, 0
}

func (f *fifo[T]) pop() T {
	v := f.ring[f.head]
	f.head, f.size = (f.head+1)&(len(f.ring)-1), f.size-1
	return v
}

// drop removes the first n elements.
func (f *fifo[T]) drop(n int) { f.head, f.size = (f.head+n)&(len(f.ring)-1), f.size-n }

// emptied returns an empty queue that reuses the memory of f.
func (f *fifo[T]) emptied() fifo[T] { return fifo[T]{ring: f.ring} }

// event is a time at which something happens to a subject.
type event[T any] struct {
	at      tick
	subject T
}

// timers is a binary heap with the earliest first. Unlike container/heap it
// does not box its elements.
type timers[T any] []event[T]

func (h timers[T]) earliest() tick {
	if len(h) == 0 {
		return never
	}
	return h[0].at
}

func (h *timers[T]) push(a event[T]) {
	*h = append(*h, a)
	heap, i := *h, len(*h)-1
	for ; i > 0 && a.at < heap[(i-1)/2].at; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = a
}

func (h *timers[T]) pop() event[T] {
	heap, size := *h, len(*h)-1
	first, last, i := heap[0], heap[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if heap[child+1].at < heap[child].at {
			child++
		}
		if last.at <= heap[child].at {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *h = last, heap[:size]
	return first
}
