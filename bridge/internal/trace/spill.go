package trace

import (
	"context"
	"fmt"
	"os"
	"unsafe"
)

// record is what a list holds. None has a pointer, so its bytes can be written to a file as they are.
type record interface{ row | point | segment }

const (
	blockLen  = 4096    // records read or written at a time
	memoryLen = 1 << 17 // records that a list holds before it moves to a file
)

// spillList is a list that is written once, from start to end, and then read.
// When it grows long, it spills to a scratch file.
type spillList[T record] struct {
	dir     string
	len     int
	tail    []T // the records that are not in the file
	file    *os.File
	remove  bool // close must remove the file
	flushAt int
}

func newSpillList[T record](dir string) *spillList[T] {
	return &spillList[T]{dir: dir, flushAt: memoryLen}
}

func bytesOf[T record](records []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(records))), len(records)*int(unsafe.Sizeof(records[0])))
}

func (t *spillList[T]) push(r T) error {
	t.tail = append(t.tail, r)
	t.len++
	if len(t.tail) < t.flushAt {
		return nil
	}
	if err := t.flush(); err != nil {
		return fmt.Errorf("writing the trace's scratch file: %w", err)
	}
	return nil
}

func (t *spillList[T]) flush() error {
	records := t.tail
	if t.file == nil {
		if err := t.create(); err != nil {
			return err
		}
		t.tail, t.flushAt = make([]T, 0, blockLen), blockLen
	}
	t.tail = t.tail[:0]
	_, err := t.file.Write(bytesOf(records))
	return err
}

func (t *spillList[T]) create() (err error) {
	if t.dir != "" {
		if err := os.MkdirAll(t.dir, 0o777); err != nil {
			return err
		}
	}
	if t.file, err = os.CreateTemp(t.dir, "trace-*.tmp"); err != nil {
		return err
	}
	// A file without a name vanishes even if the process is killed. Windows
	// does not allow that, and there close removes it.
	t.remove = os.Remove(t.file.Name()) != nil
	return nil
}

// read fills dst with the records from index from on.
func (t *spillList[T]) read(dst []T, from int) error {
	inFile := t.len - len(t.tail)
	n := min(max(inFile-from, 0), len(dst))
	if n > 0 {
		if _, err := t.file.ReadAt(bytesOf(dst[:n]), int64(from)*int64(unsafe.Sizeof(dst[0]))); err != nil {
			return fmt.Errorf("reading the trace's scratch file: %w", err)
		}
	}
	copy(dst[n:], t.tail[max(from-inFile, 0):])
	return nil
}

// blocks hands the records to visit in order, up to size of them at a time.
func (t *spillList[T]) blocks(ctx context.Context, size int, visit func([]T) error) error {
	buf := make([]T, min(size, t.len))
	for from := 0; from < t.len; from += size {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := buf[:min(size, t.len-from)]
		if err := t.read(block, from); err != nil {
			return err
		}
		if err := visit(block); err != nil {
			return err
		}
	}
	return nil
}

// close frees the list. Nothing can be lost, so it has no error to report.
func (t *spillList[T]) close() {
	if t.file != nil {
		_ = t.file.Close()
		if t.remove {
			_ = os.Remove(t.file.Name())
		}
	}
	*t = spillList[T]{}
}

// reverseReader reads a list from its end to its start.
type reverseReader[T record] struct {
	list  *spillList[T]
	left  int // records before block
	block []T
	err   error
}

func (t *spillList[T]) reversed() *reverseReader[T] {
	return &reverseReader[T]{list: t, left: t.len, block: make([]T, 0, min(blockLen, t.len))}
}

// peek returns the next record, or nil at the start of the list or after an error.
func (r *reverseReader[T]) peek() *T {
	if len(r.block) == 0 && !r.load() {
		return nil
	}
	return &r.block[len(r.block)-1]
}

func (r *reverseReader[T]) drop() { r.block = r.block[:len(r.block)-1] }

func (r *reverseReader[T]) load() bool {
	n := min(r.left, blockLen)
	if n == 0 || r.err != nil {
		return false
	}
	r.left -= n
	if r.err = r.list.read(r.block[:n], r.left); r.err != nil {
		return false
	}
	r.block = r.block[:n]
	return true
}
