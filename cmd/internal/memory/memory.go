// Package memory keeps the process within the machine's memory, or a lower cap set
// by ulimit -v, a container or a batch system. At such a cap Go crashes or is killed.
package memory

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
)

// heapLimit is how many bytes the heap may take, or 0 if no cap is known.
var heapLimit = sync.OnceValue(findHeapLimit)

// LimitHeap makes the garbage collector work harder near the cap. Call it at the start of main.
func LimitHeap() {
	if heapLimit() > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(heapLimit() * 8 / 10) // the rest is for gaps in the heap
	}
}

// Fits says whether so many bytes are within the cap.
func Fits(bytes int64) bool { return heapLimit() == 0 || bytes <= heapLimit()*9/10 }

// claimed is the sum of all claims.
var claimed atomic.Int64

// Claim is the memory reserved by one of the runs that go on at the same time.
type Claim struct{ bytes atomic.Int64 }

// ErrFull marks a claim that does not fit.
var ErrFull = errors.New("too much")

// Set changes the claim. It fails if all claims together, or the bytes in use
// by now, are too many.
func (c *Claim) Set(bytes int64) error {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	all := claimed.Add(bytes - c.bytes.Swap(bytes))
	if needed := max(all, int64(live[0].Value.Uint64())); !Fits(needed) {
		return fmt.Errorf("about %d MB of memory or more are needed, %w for the %d MB that the machine or its limits leave", needed/1e6, ErrFull, heapLimit()/1e6)
	}
	return nil
}

// Release ends the claim.
func (c *Claim) Release() { claimed.Add(-c.bytes.Swap(0)) }
