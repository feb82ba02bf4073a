package traci

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"
)

const (
	// maxSafeID is the longest object id that is sent unchecked. SUMO exits if
	// the text of a refusal is over 248 bytes, and that text quotes the id.
	maxSafeID = 160
	// maxBacklog is how many bytes may be queued behind the message that SUMO is
	// processing. More might not fit the sockets' buffers, and then each side
	// would wait for the other to read.
	maxBacklog = 32 << 10
)

// Client is one connection to SUMO. It is not safe for concurrent use.
type Client struct {
	// Timeout limits each Send and each Receive, and so every call, in addition
	// to the call's context. Zero means no limit.
	Timeout time.Duration

	transport transport
	version   Version
	pending   []request
	answer    decoder
}

// request is a message that was sent and is not yet answered.
type request struct {
	message
	batch *Batch // nil if nobody waits for the answer any more
}

// Dial connects to SUMO at a TCP address such as "127.0.0.1:8813". SUMO answers
// once it has loaded its network and all its clients have connected.
func Dial(ctx context.Context, address string) (*Client, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("traci: %w", err)
	}
	return NewClient(ctx, conn)
}

// NewClient starts a TraCI session on conn. It closes conn if that fails.
func NewClient(ctx context.Context, conn net.Conn) (*Client, error) {
	c := &Client{transport: transport{conn: conn, reader: bufio.NewReaderSize(conn, 64<<10)}}
	if err := c.handshake(ctx); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return c, nil
}

// Do sends a batch and waits for its answers, as Send and Receive do.
func (c *Client) Do(ctx context.Context, b *Batch) error {
	if err := c.Send(ctx, b); err != nil {
		return err
	}
	return c.Receive(ctx, b)
}

// Send sends a batch without waiting for its answers, so that SUMO can work
// while the caller does. Several batches may be under way at once. Their answers
// are stored during later calls on c, at the latest by their Receive.
func (c *Client) Send(ctx context.Context, b *Batch) error {
	if err := c.checkSendable(ctx, b); err != nil {
		return err
	}
	defer c.transport.setDeadline(ctx, c.Timeout)()
	b.failures = nil
	for rest := b.messages; len(rest) > 0; {
		var err error
		if n := c.countWritable(rest); n > 0 {
			err = c.write(ctx, b, rest[:n])
			rest = rest[n:]
		} else {
			err = c.receiveOne(ctx)
		}
		if err != nil {
			c.abandon(b)
			return err
		}
	}
	return nil
}

// Receive waits for the answers to a batch that was sent, and stores them. If
// commands were refused, the error joins a [*RefusedError] for each, and the
// other commands have taken effect.
func (c *Client) Receive(ctx context.Context, b *Batch) error {
	if b.unanswered > 0 {
		defer c.transport.setDeadline(ctx, c.Timeout)()
	}
	for b.unanswered > 0 {
		if err := c.receiveOne(ctx); err != nil {
			c.abandon(b)
			return err
		}
	}
	return errors.Join(b.failures...)
}

func (c *Client) checkSendable(ctx context.Context, b *Batch) error {
	switch {
	case c.transport.broken != nil:
		return c.transport.broken
	case ctx.Err() != nil:
		return contextError(ctx)
	case b.unanswered > 0:
		return errors.New("traci: the batch is sent again before its answers were received")
	case len(b.out) > MaxMessageSize:
		return fmt.Errorf("traci: a batch of %d bytes, where the limit is %d", len(b.out), MaxMessageSize)
	case b.longIDs:
		return c.checkLongIDs(ctx, b)
	}
	return nil
}

// countWritable returns how many of the messages can be written without blocking
// while SUMO waits for us to read.
func (c *Client) countWritable(messages []message) int {
	backlog := 0
	for _, r := range c.pending[min(1, len(c.pending)):] {
		backlog += r.end - r.start
	}
	for i, m := range messages {
		if i > 0 || len(c.pending) > 0 {
			backlog += m.end - m.start
		}
		if backlog > maxBacklog {
			return i
		}
	}
	return len(messages)
}

func (c *Client) write(ctx context.Context, b *Batch, messages []message) error {
	if err := c.transport.write(ctx, b.out[messages[0].start:messages[len(messages)-1].end]); err != nil {
		return err
	}
	for _, m := range messages {
		c.pending = append(c.pending, request{m, b})
	}
	b.unanswered += len(messages)
	return nil
}

func (c *Client) receiveOne(ctx context.Context) error {
	if c.transport.broken != nil {
		return c.transport.broken
	}
	body, err := c.transport.read(ctx)
	if err != nil {
		return err
	}
	r := c.pending[0]
	c.pending = slices.Delete(c.pending, 0, 1)
	if r.batch == nil || r.batch.unanswered == 0 { // abandoned, or reset
		return nil
	}
	c.answer = decoder{rest: body}
	if err := r.batch.decode(r.message, &c.answer); err != nil {
		return c.transport.markBroken(err)
	}
	r.batch.unanswered--
	return nil
}

// abandon frees a batch for other use; its answers will be read and dropped.
func (c *Client) abandon(b *Batch) {
	b.unanswered = 0
	for i := range c.pending {
		if c.pending[i].batch == b {
			c.pending[i].batch = nil
		}
	}
}

// checkLongIDs rejects a batch that SUMO would refuse with an error message so
// long that SUMO exits. That happens when a long id is unknown, or is added twice.
func (c *Client) checkLongIDs(ctx context.Context, b *Batch) error {
	known := map[Domain][]string{}
	for _, cmd := range b.commands {
		if len(cmd.object) <= maxSafeID || cmd.domain == DomainSimulation {
			continue
		}
		ids, listed := known[cmd.domain]
		if !listed {
			var err error
			if ids, err = cmd.domain.IDs().Get(ctx, c, ""); err != nil {
				return err
			}
		}
		adds := cmd.id == cmd.domain.setCommand() && (cmd.variable == varAdd || cmd.variable == varAddFull)
		switch exists := slices.Contains(ids, cmd.object); {
		case adds && exists:
			return &RefusedError{Command: cmd.id, Object: cmd.object, Reason: fmt.Sprintf("%q exists already; nothing was sent", cmd.object)}
		case adds:
			ids = append(ids, cmd.object)
		case !exists:
			return &RefusedError{Command: cmd.id, Object: cmd.object, Reason: fmt.Sprintf("%q is not known; nothing was sent", cmd.object)}
		}
		known[cmd.domain] = ids
	}
	return nil
}
