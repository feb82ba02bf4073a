package propagation

import "sync"

// Size is how large the lists of a Powers are.
type Size struct {
	Links int64 // counted both ways
	Bytes int64 // of memory, about
}

// chunkSize is the size of one chunk's links, and of the shadowing of those followed.
// An entry takes 8 bytes, and slices have about half as much again to spare.
func chunkSize(listed, followed int, bothWays bool) Size {
	links, entries := listed, listed+2*followed // The shadowing is kept for two steps.
	if !bothWays {                              // listBothWays will copy each link twice.
		links, entries = 2*listed, entries+2*listed
	}
	return Size{Links: int64(links), Bytes: 12 * int64(entries)}
}

// reservation adds up the size of the lists while several threads make them. It cannot
// be known before, because buildings remove most links.
type reservation struct {
	mutex sync.Mutex
	sum   Size
	most  int64 // bytes, in any step so far
	err   error
}

func (r *reservation) begin() { r.sum, r.err = Size{}, nil }

func (r *reservation) add(size Size, reserve func(Size) error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.sum = Size{r.sum.Links + size.Links, r.sum.Bytes + size.Bytes}
	if reserve != nil && r.err == nil && r.sum.Bytes > r.most {
		if r.err = reserve(r.sum); r.err == nil {
			r.most = r.sum.Bytes
		}
	}
}

func (r *reservation) failed() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.err != nil
}
