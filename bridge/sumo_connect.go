package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/sumoproc"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// ConnectOptions say how [ConnectSUMO] joins.
type ConnectOptions struct {
	// Order is this client's place in each step, which no other client may
	// have (0: 1000, which puts it after a script that takes 1).
	Order int
	// Wait is how long to wait for SUMO's port to open (0: 30 s). Nothing after
	// that has a limit, since the other clients may be as slow as they like.
	Wait time.Duration
	// Paint lets [SUMO.Paint] colour the vehicles, for a SUMO with a window.
	Paint bool
	// Note receives remarks for the log; it may be nil.
	Note func(message string)
	// Warn receives what bears on the results. If it is nil, Note does.
	Warn func(message string)
}

// ConnectSUMO joins a SUMO that someone else started with --remote-port and
// --num-clients, at an address such as "localhost:8813". It returns when all
// clients have connected and it is this one's turn.
func ConnectSUMO(ctx context.Context, address string, o ConnectOptions) (*SUMO, error) {
	s := newSUMO(o.Note, o.Warn, o.Paint)
	opening, cancel := context.WithTimeout(ctx, cmp.Or(o.Wait, 30*time.Second))
	defer cancel()
	s.note("waiting for the SUMO at " + address + " and its other clients")
	conn, err := sumoproc.Dial(opening, address, 50*time.Millisecond)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err
		}
		return nil, cmp.Or(ctx.Err(), fmt.Errorf(
			"no SUMO listens at %s (%w); start it with --remote-port PORT --num-clients 2, counting crosstalk as a client", address, err))
	}
	if s.steps.Client, err = traci.NewClient(ctx, conn); err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot join the SUMO at %s; its own output may say why: %w", address, err))
	}
	order := cmp.Or(o.Order, 1000)
	if err = s.Client().SetOrder(ctx, order); err == nil {
		err = s.init(ctx)
	}
	if err != nil {
		_ = s.Close()
		return nil, cmp.Or(ctx.Err(), fmt.Errorf(
			"cannot join the SUMO at %s with order %d: %w; every client must first set an order of its own, and SUMO's output says if its scenario failed to load", address, order, err))
	}
	s.warn("crosstalk cannot read what a joined SUMO prints; look there for ignored vehicles, collisions and teleports")
	return s, nil
}

// leave waits for our turn to send the close command, because SUMO ends the
// simulation for all its clients if one of them just disconnects.
func (s *SUMO) leave() error {
	const wait = time.Minute
	ctx, cancel := context.WithTimeout(context.Background(), wait)
	defer cancel()
	left := make(chan error, 1)
	go func() { left <- s.Client().Close(ctx) }()
	select {
	case err := <-left:
		return err
	case <-time.After(sumoproc.ExitWait):
		s.note("waiting for SUMO's other clients to finish their step, so as to leave without ending their simulation")
	}
	if err := <-left; err != nil {
		return fmt.Errorf("left SUMO without notice after %v, which may end its simulation: %w", wait, err)
	}
	return nil
}
