package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// sumoChild is a SUMO process of our own.
type sumoChild struct {
	command  *sumoCommand
	cmd      *exec.Cmd
	log      *os.File
	logStart int64         // where this process's output begins
	exited   chan struct{} // closed when cmd.ProcessState is set
}

func startSUMOChild(command *sumoCommand, port int, log *os.File) (*sumoChild, error) {
	cmd := exec.Command(command.binary, slices.Concat(command.args, []string{"--remote-port", strconv.Itoa(port)})...)
	cmd.Env = sumoEnvironment(command.binary)
	cmd.Stdout, cmd.Stderr = log, log // a file, unlike a pipe, needs no draining
	cmd.ExtraFiles = command.folders
	cmd.SysProcAttr = sumoProcessAttributes()
	c := &sumoChild{command: command, cmd: cmd, log: log, exited: make(chan struct{})}
	c.logStart, _ = log.Seek(0, io.SeekEnd)

	started := make(chan error)
	go func() {
		// Linux kills the child when the thread that started it ends, so keep
		// that thread for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait() // ProcessState tells the rest
			c.copyGUILog()
			close(c.exited)
		}
	}()
	if err := <-started; err != nil {
		return nil, fmt.Errorf("cannot start SUMO: %w", err)
	}
	return c, nil
}

// connect waits until the child has loaded its scenario, or has ended.
func (c *sumoChild) connect(ctx context.Context, port int) (*traci.Client, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-c.exited:
			cancel()
		case <-ctx.Done():
		}
	}()
	conn, err := dialUntilOpen(ctx, net.JoinHostPort("127.0.0.1", strconv.Itoa(port)), 5*time.Millisecond)
	if err != nil {
		return nil, err
	}
	return traci.NewClient(ctx, conn)
}

// dialUntilOpen keeps the first connection that succeeds: SUMO would take a
// mere probe for its client, and end when the probe does.
func dialUntilOpen(ctx context.Context, address string, pause time.Duration) (net.Conn, error) {
	for {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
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

// ends reports whether the child ends within the given time.
func (c *sumoChild) ends(within time.Duration) bool {
	select {
	case <-c.exited:
		return true
	case <-time.After(within):
		return false
	}
}

// kill ends the child, even a stopped one, and waits until it has gone.
func (c *sumoChild) kill() {
	select {
	case <-c.exited:
	default:
		killSUMO(c.cmd.Process)
		<-c.exited
	}
}

func (c *sumoChild) copyGUILog() {
	if f, err := os.Open(c.command.guiLog); err == nil {
		_, _ = io.Copy(c.log, f)
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

// lastWords says why a child that has ended did so.
func (c *sumoChild) lastWords() string {
	state := c.cmd.ProcessState
	if state.Success() {
		return "it was closed"
	}
	if !state.Exited() { // whatever it printed earlier is not the cause
		return "it was ended from outside or crashed, " + state.String()
	}
	const window = 64 << 10
	end, _ := c.log.Seek(0, io.SeekEnd)
	tail := make([]byte, max(0, min(window, end-c.logStart)))
	n, _ := c.log.ReadAt(tail, end-int64(len(tail)))
	if words := sumoErrors(string(tail[:n])); words != "" {
		return strings.NewReplacer(c.command.undo...).Replace(words)
	}
	return state.String()
}

// sumoErrors picks the reason for a failure out of SUMO's output: its errors
// with their indented continuations, or else the last line.
func sumoErrors(output string) string {
	const most = 6 // lines; the first are the cause, the rest follow from them
	var found []string
	var last string
	inError := false
	for line := range strings.Lines(strings.ToValidUTF8(output, "?")) {
		text, isError := strings.CutPrefix(line, "Error: ")
		// A refused TraCI command is logged as an error, but ends nothing.
		inError = isError && !strings.HasPrefix(text, "Answered with error") || inError && line[0] == ' '
		if text = strings.TrimSpace(text); text == "" || strings.HasPrefix(text, "Quitting") {
			continue
		}
		last = text
		if inError && len(found) < most && !slices.Contains(found, text) {
			found = append(found, text)
		}
	}
	if len(found) == 0 {
		return last
	}
	return strings.Join(found, " ")
}
