// Package memory keeps the process within the machine's memory, or a lower cap set
// by ulimit -v, a container or a batch system. At such a cap Go crashes or is killed.
package memory

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// room is how many bytes the heap may take, or 0 if no cap is known.
var room = sync.OnceValue(findRoom)

// Heed makes the garbage collector work harder near the cap. Call it first thing.
func Heed() {
	if room() > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(room() * 8 / 10) // the rest is for gaps in the heap
	}
}

// Fits says whether so many bytes are within the cap.
func Fits(bytes int64) bool { return room() == 0 || bytes <= room()*9/10 }

// Check refuses to go on if the bytes needed, or those in use, are too many.
func Check(needed int64) error {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	if needed = max(needed, int64(live[0].Value.Uint64())); !Fits(needed) {
		return fmt.Errorf("about %d MB of memory or more are needed, too much for the %d MB that the machine or its limits leave", needed/1e6, room()/1e6)
	}
	return nil
}
