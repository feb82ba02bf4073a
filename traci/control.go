package traci

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
)

// The range of API versions that this package was written for. An older SUMO is
// refused; a newer one is accepted.
const (
	OldestAPI = 20 // SUMO 1.2 to 1.18
	NewestAPI = 22 // SUMO 1.23 onward
)

// Version is SUMO's answer to the version command.
type Version struct {
	API      int
	Software string // such as "SUMO 1.15.0"
}

func (v *Version) readAnswer(d *decoder, command byte) {
	content := decoder{rest: d.block(command)}
	v.API, v.Software = content.int(), readString(&content)
	if content.err != nil {
		d.fail(content.err)
	}
}

// Version returns the version of the SUMO at the other end.
func (c *Client) Version() Version { return c.version }

func (c *Client) handshake(ctx context.Context) error {
	if err := c.runCommand(ctx, command{id: cmdVersion, rest: &c.version}, nil); err != nil {
		return err
	}
	if v := c.version; v.API < OldestAPI {
		_ = c.Close(ctx)
		return fmt.Errorf("traci: %s speaks API %d, but %d or later is needed: install SUMO 1.2 or later", v.Software, v.API, OldestAPI)
	}
	return nil
}

// runCommand runs one command in a message of its own.
func (c *Client) runCommand(ctx context.Context, cmd command, content []byte) error {
	var b Batch
	start := b.open(cmd)
	b.out = append(b.out, content...)
	b.close(start)
	return c.Do(ctx, &b)
}

// SetOrder gives this client its place among those of a SUMO that was started
// with --num-clients. Each needs a number of its own, as its first call; the
// lowest acts first in every step.
func (c *Client) SetOrder(ctx context.Context, order int) error {
	if order < math.MinInt32 || order > -NoValue {
		return &RefusedError{Command: cmdSetOrder, Reason: fmt.Sprintf("the order %d is out of range", order)}
	}
	var e encoder
	e.int(order)
	return c.runCommand(ctx, command{id: cmdSetOrder}, e)
}

// Step advances the simulation by one step. The subscription results replace
// those in r, unless r is nil.
//
// The state that follows is the one that SUMO's output files label with the time
// before the step. SUMO steps on past its end time: see [SimulationDomain].
func (c *Client) Step(ctx context.Context, r *Results) error {
	var b Batch
	b.Step(r)
	return c.Do(ctx, &b)
}

// StepTo advances to the first step at or after a time in seconds. A time that
// is not in the future is refused, because SUMO would answer with old results
// and then ignore steps.
func (c *Client) StepTo(ctx context.Context, time float64, r *Results) error {
	now, err := Simulation.Time.Get(ctx, c, "")
	if err != nil {
		return err
	}
	if !(math.Round(time*1000) > math.Round(now*1000)) || math.IsInf(time, 0) {
		return &RefusedError{Command: cmdStep, Reason: fmt.Sprintf("cannot step to %g s at %g s", time, now)}
	}
	var b Batch
	b.stepTo(time, r)
	return c.Do(ctx, &b)
}

// Load starts a new simulation with the given command-line arguments, and ends
// all subscriptions. SUMO 1.15 runs on to the old begin time if that is later.
func (c *Client) Load(ctx context.Context, args ...string) error {
	if err := c.runCommand(ctx, command{id: cmdLoad}, StringList.Encode(args).data); err != nil {
		return err
	}
	// SUMO would count the next step from the old begin time. Stepping to the present
	// time corrects that. The 1e-9 is there because a target of exactly 0 means "one step".
	now, err := Simulation.Time.Get(ctx, c, "")
	if err != nil {
		return err
	}
	var b Batch
	b.stepTo(now+1e-9, nil)
	return c.Do(ctx, &b)
}

// Close sends the close command and closes the connection. SUMO exits after its
// last client's close command, and fails if a client disconnects without one. So
// Close waits for this client's turn, as long as ctx and Timeout allow. On a
// broken or closed connection it does nothing.
func (c *Client) Close(ctx context.Context) error {
	if c.transport.broken != nil {
		return nil
	}
	for i := range c.pending {
		c.pending[i].batch = nil
	}
	err := c.runCommand(ctx, command{id: cmdClose}, nil)
	_ = c.transport.markBroken(net.ErrClosed)
	if errors.Is(err, ErrBroken) {
		return nil // SUMO has already exited
	}
	return err
}
