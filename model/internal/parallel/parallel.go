// Package parallel spreads a loop over cores in chunks of a fixed size, so that
// sums kept per chunk and added in order do not depend on the number of threads.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// ChunkSize is large enough that a frame of a few hundred vehicles, which takes
// less time than waking a thread is worth, makes few chunks.
const ChunkSize = 256

// Chunk is the part [From, To) of a loop.
type Chunk struct {
	Index    int // position among the chunks
	Worker   int // below the worker count; no two running chunks share it
	From, To int
}

// Workers resolves a thread setting, in which 0 stands for every core.
func Workers(setting int) int {
	if setting > 0 {
		return setting
	}
	return runtime.GOMAXPROCS(0)
}

// Chunks is the number of chunks in a loop of n.
func Chunks(n int) int { return (n + ChunkSize - 1) / ChunkSize }

// For calls do for every chunk of 0..n on up to workers goroutines, and waits.
func For(workers, n int, do func(Chunk)) { ForChunksOf(ChunkSize, workers, n, do) }

// ForChunksOf is For with another size of chunk, for a loop whose turns take long.
func ForChunksOf(size, workers, n int, do func(Chunk)) {
	chunks := (n + size - 1) / size
	chunk := func(index, worker int) Chunk {
		return Chunk{Index: index, Worker: worker, From: index * size, To: min(n, (index+1)*size)}
	}
	// Two chunks are done before a second thread would have paid off.
	if workers <= 1 || chunks <= 2 {
		for index := range chunks {
			do(chunk(index, 0))
		}
		return
	}
	var next atomic.Int64
	work := func(worker int) {
		for index := int(next.Add(1)) - 1; index < chunks; index = int(next.Add(1)) - 1 {
			do(chunk(index, worker))
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(workers, chunks); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}
