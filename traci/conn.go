package traci

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"time"
)

// MaxMessageSize is the longest message, in bytes, that is sent or accepted.
// The position and speed of a million vehicles take about half of it.
const MaxMessageSize = 256 << 20

// transport reads and writes whole messages. An interrupted read can be resumed,
// so that a client can still send the close command after a timeout.
type transport struct {
	conn   net.Conn
	reader *bufio.Reader
	in     []byte // the part of the next message received so far
	broken error
}

// setDeadline makes reads and writes end with ctx or after timeout, until the
// returned function is called.
func (t *transport) setDeadline(ctx context.Context, timeout time.Duration) (stop func()) {
	var deadline time.Time
	if timeout > 0 {
		deadline = time.Now().Add(timeout)
	}
	_ = t.conn.SetDeadline(deadline) // a closed connection shows in the next read or write
	fired := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		_ = t.conn.SetDeadline(time.Unix(1, 0))
		close(fired)
	})
	return func() {
		if !cancel() {
			<-fired // otherwise the expired deadline could hit the next call
		}
	}
}

func (t *transport) write(ctx context.Context, data []byte) error {
	n, err := t.conn.Write(data)
	if err == nil {
		return nil
	}
	err = t.explain(ctx, err)
	if n > 0 && t.broken == nil {
		return t.markBroken(err) // the stream now ends in the middle of a message
	}
	return err
}

// read returns the next message without its length, valid until the next read.
func (t *transport) read(ctx context.Context) ([]byte, error) {
	body, err := t.readOnce(ctx)
	if errors.Is(err, ErrTimeout) && ctx.Err() == nil {
		// The timeout runs on while this process is suspended, so the answer may have come. Look once more.
		defer t.setDeadline(ctx, 100*time.Millisecond)()
		return t.readOnce(ctx)
	}
	return body, err
}

func (t *transport) readOnce(ctx context.Context) ([]byte, error) {
	if err := t.fill(4); err != nil {
		return nil, t.explain(ctx, err)
	}
	size := binary.BigEndian.Uint32(t.in)
	if size < 4 || size > MaxMessageSize {
		return nil, t.markBroken(fmt.Errorf("%w: a message of %d bytes, where the limit is %d; is the peer SUMO?",
			ErrProtocol, size, MaxMessageSize))
	}
	if err := t.fill(int(size)); err != nil {
		return nil, t.explain(ctx, err)
	}
	body := t.in[4:]
	t.in = t.in[:0]
	return body, nil
}

// fill reads until t.in holds n bytes. The buffer grows as bytes arrive, so a
// wrong length from the peer cannot cause a huge allocation.
func (t *transport) fill(n int) error {
	for len(t.in) < n {
		t.in = slices.Grow(t.in, min(n-len(t.in), 1<<20))
		got, err := t.reader.Read(t.in[len(t.in):min(n, cap(t.in))])
		t.in = t.in[:len(t.in)+got]
		if err != nil {
			return err
		}
	}
	return nil
}

// explain returns the package's error for a failed read or write.
func (t *transport) explain(ctx context.Context, err error) error {
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return t.markBroken(err)
	}
	if err := contextError(ctx); err != nil {
		return err
	}
	return ErrTimeout
}

func (t *transport) markBroken(cause error) error {
	if t.broken == nil {
		t.broken = fmt.Errorf("%w: %w", ErrBroken, cause)
		_ = t.conn.Close()
	}
	return t.broken
}

func contextError(ctx context.Context) error {
	err := ctx.Err()
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w: %w", ErrTimeout, err)
	}
	return err
}
