package propagation

import "sync"

// Size is how large the lists of a Powers are.
type Size struct {
	Links int64 // counted both ways
	Bytes int64 // of memory, about
}

// chunkSize is the size of so many links, and of the shadowing of those followed.
// An entry takes 8 bytes, and slices have about half as much again to spare.
func chunkSize(listed, followed int, bothWays bool) Size {
	links, entries := listed, listed+followed
	if !bothWays { // Each link will be copied to both of its ends.
		links, entries = 2*listed, entries+2*listed
	}
	return Size{Links: int64(links), Bytes: 12 * int64(entries)}
}

// reportedLinks is how many links a thread lists before it reports their size.
const reportedLinks = 1 << 16

// reservation adds up the size of the lists while several threads make them. It cannot
// be known before, because buildings remove most links.
type reservation struct {
	mutex sync.Mutex
	sum   Size
	most  int64 // bytes, in any step so far
	err   error
}

func (r *reservation) begin() { r.sum, r.err = Size{}, nil }

// add reports whether the lists may go on growing.
func (r *reservation) add(size Size, reserve func(Size) error) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.sum = Size{r.sum.Links + size.Links, r.sum.Bytes + size.Bytes}
	if reserve != nil && r.err == nil && r.sum.Bytes > r.most {
		if r.err = reserve(r.sum); r.err == nil {
			r.most = r.sum.Bytes
		}
	}
	return r.err == nil
}
