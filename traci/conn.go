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

// link moves whole messages over a connection. A read that is interrupted can
// be taken up again, so that a client can still say goodbye after a timeout.
type link struct {
	conn   net.Conn
	reader *bufio.Reader
	in     []byte // the part of the next message that has come
	broken error
}

// watch makes reads and writes end with ctx or after timeout, until the
// returned function is called.
func (l *link) watch(ctx context.Context, timeout time.Duration) (stop func()) {
	var deadline time.Time
	if timeout > 0 {
		deadline = time.Now().Add(timeout)
	}
	_ = l.conn.SetDeadline(deadline) // a closed connection shows in the next read or write
	fired := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		_ = l.conn.SetDeadline(time.Unix(1, 0))
		close(fired)
	})
	return func() {
		if !cancel() {
			<-fired // or it might cut the next call short
		}
	}
}

func (l *link) write(ctx context.Context, data []byte) error {
	n, err := l.conn.Write(data)
	if err == nil {
		return nil
	}
	err = l.failure(ctx, err)
	if n > 0 && l.broken == nil {
		return l.breakOff(err) // half a message cannot be taken back
	}
	return err
}

// read returns the next message without its length, valid until the next read.
func (l *link) read(ctx context.Context) ([]byte, error) {
	body, err := l.readOnce(ctx)
	if errors.Is(err, ErrTimeout) && ctx.Err() == nil {
		// If this process was suspended, the answer has long been there.
		defer l.watch(ctx, 100*time.Millisecond)()
		return l.readOnce(ctx)
	}
	return body, err
}

func (l *link) readOnce(ctx context.Context) ([]byte, error) {
	if err := l.fill(4); err != nil {
		return nil, l.failure(ctx, err)
	}
	size := binary.BigEndian.Uint32(l.in)
	if size < 4 || size > MaxMessageSize {
		return nil, l.breakOff(fmt.Errorf("%w: a message of %d bytes, where the limit is %d; is the peer SUMO?",
			ErrProtocol, size, MaxMessageSize))
	}
	if err := l.fill(int(size)); err != nil {
		return nil, l.failure(ctx, err)
	}
	body := l.in[4:]
	l.in = l.in[:0]
	return body, nil
}

// fill reads until l.in holds n bytes. It grows with the bytes that come, not
// with the length that the peer claims.
func (l *link) fill(n int) error {
	for len(l.in) < n {
		l.in = slices.Grow(l.in, min(n-len(l.in), 1<<20))
		got, err := l.reader.Read(l.in[len(l.in):min(n, cap(l.in))])
		l.in = l.in[:len(l.in)+got]
		if err != nil {
			return err
		}
	}
	return nil
}

// failure names the cause of a failed read or write.
func (l *link) failure(ctx context.Context, err error) error {
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return l.breakOff(err)
	}
	if err := interrupted(ctx); err != nil {
		return err
	}
	return ErrTimeout
}

func (l *link) breakOff(cause error) error {
	if l.broken == nil {
		l.broken = fmt.Errorf("%w: %w", ErrBroken, cause)
		_ = l.conn.Close()
	}
	return l.broken
}

func interrupted(ctx context.Context) error {
	err := ctx.Err()
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w: %w", ErrTimeout, err)
	}
	return err
}
