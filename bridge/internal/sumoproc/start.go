package sumoproc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// The file and the folder that SUMO fills in Options.Dir.
const (
	LogFile      = "sumo.log"
	OutputFolder = "sumo-output"
)

// ErrLoad is wrapped by the error of a SUMO that ended while it loaded.
var ErrLoad = errors.New("SUMO could not load its scenario")

var errPortTaken = errors.New("another program took its port")

// Options are bridge.SUMOOptions, which documents them. Note and Warn must not be nil.
type Options struct {
	Binary               string
	GUI                  bool
	Config, Net          string
	Routes, Additional   []string
	Step                 float64
	Seed                 *int64
	Args                 []string
	Dir                  string
	Timeout, LoadTimeout time.Duration
	Note, Warn           func(message string)
}

// timeout returns a limit as the TraCI client takes it, with 0 for none.
func (o *Options) timeout(given, standard time.Duration) time.Duration {
	if o.GUI {
		return 0
	}
	return max(cmp.Or(given, standard), 0)
}

// PortPicker is [ReservePort], or a test's replacement.
type PortPicker func() (port int, release func(), err error)

// Start returns when SUMO has loaded its scenario. The context bounds the start only.
func Start(ctx context.Context, o Options, pick PortPicker) (*Process, error) {
	binary, err := Find(o.Binary, o.GUI)
	if err != nil {
		return nil, err
	}
	p := &Process{options: o}
	if err := p.openFolder(); err != nil {
		return nil, fmt.Errorf("cannot keep SUMO's output: %w", err)
	}
	p.command = newCommand(binary, &o, p.outputs)
	const attempts = 5
	for range attempts {
		if err = p.launch(ctx, pick); !errors.Is(err, errPortTaken) {
			break
		}
	}
	if err != nil {
		p.release()
		return nil, err
	}
	return p, nil
}

func (p *Process) openFolder() (err error) {
	if p.options.Dir == "" {
		if p.temporary, err = os.MkdirTemp("", "crosstalk-sumo-"); err != nil {
			return err
		}
	}
	dir := cmp.Or(p.options.Dir, p.temporary)
	if p.outputs, err = filepath.Abs(filepath.Join(dir, OutputFolder)); err != nil {
		return err
	}
	if err = os.MkdirAll(p.outputs, 0o777); err != nil {
		return err
	}
	p.log, err = os.OpenFile(filepath.Join(dir, LogFile), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	return err
}

// launch tries one port. If it fails, no process is left.
func (p *Process) launch(ctx context.Context, pick PortPicker) error {
	port, release, err := pick()
	if err != nil {
		return fmt.Errorf("cannot find a port for SUMO: %w", err)
	}
	defer release()
	if err := p.spawn(port); err != nil {
		return fmt.Errorf("cannot start SUMO: %w", err)
	}
	o := &p.options
	loading, limit := ctx, o.timeout(o.LoadTimeout, 10*time.Minute)
	if limit > 0 {
		var cancel context.CancelFunc
		loading, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if err = p.connect(loading, port); err == nil {
		return nil
	}
	defer p.kill()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case loading.Err() != nil:
		return p.Errorf(traci.ErrTimeout, "SUMO did not finish loading within %v, and was stopped", limit)
	case !p.exitsWithin(ExitWait):
		return p.Errorf(err, "SUMO could not start: %v", err)
	}
	reason, cause := p.exitReason(), ErrLoad
	if strings.Contains(reason, "Unable to create listening socket") {
		cause = errPortTaken
	} else if o.GUI && strings.Contains(reason, "unable to open display") {
		reason += "; sumo-gui needs a display, such as that of xvfb-run"
	}
	return p.Errorf(cause, "SUMO could not start: %s", reason)
}

// connect waits until SUMO has loaded its scenario, or has ended.
func (p *Process) connect(ctx context.Context, port int) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func(exited <-chan struct{}) {
		select {
		case <-exited:
			cancel()
		case <-ctx.Done():
		}
	}(p.exited)
	conn, err := Dial(ctx, net.JoinHostPort("127.0.0.1", strconv.Itoa(port)), 5*time.Millisecond)
	if err != nil {
		return err
	}
	client, err := traci.NewClient(ctx, conn)
	if err != nil {
		return err
	}
	// Only a SUMO that has loaded can tell the time.
	if _, err = traci.Simulation.Time.Get(ctx, client, ""); err == nil {
		p.Client, client.Timeout = client, p.options.timeout(p.options.Timeout, 30*time.Second)
	}
	return err
}

// Dial keeps the first connection that succeeds: SUMO would take a
// mere probe for its client, and end when the probe does.
func Dial(ctx context.Context, address string, pause time.Duration) (net.Conn, error) {
	for {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
		if deadline, ok := ctx.Deadline(); ok && err != nil && !time.Now().Before(deadline) {
			<-ctx.Done() // The dialer can notice the deadline before the context does.
			return nil, errors.Join(ctx.Err(), err)
		}
		if op, ok := errors.AsType[*os.SyscallError](err); !ok || !strings.HasPrefix(op.Syscall, "connect") {
			return conn, err // open, or an address that will never do
		}
		select {
		case <-ctx.Done():
			return nil, errors.Join(ctx.Err(), err)
		case <-time.After(pause):
		}
	}
}
