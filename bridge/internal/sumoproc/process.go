// Package sumoproc finds, starts, watches and stops a SUMO child process.
package sumoproc

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

const (
	// ExitWait is how long to wait for SUMO to answer the close command, or to
	// exit once the connection has broken.
	ExitWait = 3 * time.Second
	// finishWait is the least time to wait for SUMO to finish its output files.
	finishWait = 20 * time.Second
)

// Process is a SUMO child process with its connection.
type Process struct {
	Client *traci.Client
	Cmd    *exec.Cmd

	options   Options
	command   *command
	exited    chan struct{} // closed when Cmd.ProcessState is set
	log       *os.File
	outputs   string // the absolute path of OutputFolder
	temporary string // the folder to remove at the end, if any
}

func (p *Process) spawn(port int) error {
	c := p.command
	p.Cmd, p.exited = exec.Command(c.binary, slices.Concat(c.args, []string{"--remote-port", strconv.Itoa(port)})...), make(chan struct{})
	p.Cmd.Env, p.Cmd.SysProcAttr = environment(c.binary), processAttributes()
	p.Cmd.Stdout, p.Cmd.Stderr = p.log, p.log // A file, unlike a pipe, needs no draining.
	if err := p.log.Truncate(0); err != nil { // An earlier attempt only found its port taken.
		return err
	}
	started := make(chan error)
	go func() {
		// Linux kills the child when the thread that started it ends, so keep
		// that thread for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := p.Cmd.Start()
		started <- err
		if err == nil {
			_ = p.Cmd.Wait() // ProcessState has the outcome.
			p.copyGUILog()
			close(p.exited)
		}
	}()
	return <-started
}

func (p *Process) exitsWithin(wait time.Duration) bool {
	select {
	case <-p.exited:
		return true
	case <-time.After(wait):
		return false
	}
}

// kill ends the process, even a stopped one, and waits until it has gone.
func (p *Process) kill() {
	select {
	case <-p.exited:
	default:
		killGroup(p.Cmd.Process)
		<-p.exited
	}
}

func (p *Process) copyGUILog() {
	if f, err := written(p.command.guiLog); err == nil {
		_, _ = io.Copy(p.log, f)
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

// Diagnose ends a process whose connection has broken or timed out, and says
// what happened. The text at gives the simulated time.
func (p *Process) Diagnose(err error, frozen bool, at string) error {
	defer p.kill()
	switch {
	case frozen:
		return p.Errorf(err, "SUMO froze %s: it gave no answer for %v, and was stopped; if its steps take that long, raise sumo.timeout_s", at, p.Client.Timeout)
	case p.exitsWithin(ExitWait):
		return p.Errorf(err, "SUMO stopped %s: %s", at, p.exitReason())
	}
	return p.Errorf(err, "lost SUMO %s: %v", at, err)
}

// Close lets SUMO finish its output files, and kills it if it does not. With
// failed, the caller has reported a failure already.
func (p *Process) Close(failed bool) error {
	defer p.release()
	defer p.warnOfDiscards()
	defer p.warnOfComplaints()
	defer p.kill()
	ctx, cancel := context.WithTimeout(context.Background(), ExitWait)
	defer cancel()
	switch err := p.Client.Close(ctx); {
	case failed || err != nil && p.options.GUI: // A paused GUI does not answer.
	case err != nil:
		p.options.Warn("SUMO did not answer at the end and was stopped, so its own output files may be cut short")
	case !p.exitsWithin(max(p.Client.Timeout, finishWait)):
		p.options.Warn("SUMO did not end by itself and was stopped, so its own output files may be cut short")
	case !p.Cmd.ProcessState.Success():
		return p.Errorf(traci.ErrBroken, "SUMO failed at the end: %s", p.exitReason())
	}
	return nil
}

func (p *Process) release() {
	p.command.close()
	if f, err := written(p.command.summary); err == nil {
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
	_ = p.log.Close()
	if p.temporary != "" {
		_ = os.RemoveAll(p.temporary)
	} else if errors.Is(os.Remove(p.outputs), fs.ErrExist) && p.Client != nil { // The folder is not empty.
		p.options.Note("the files that the scenario has SUMO write are in " + OutputFolder + "/, beside " + LogFile)
	}
}

// Error is a failure in the user's terms, which still unwraps to its cause.
type Error struct {
	text  string
	cause error
}

func (e *Error) Error() string { return e.text }
func (e *Error) Unwrap() error { return e.cause }

// Errorf returns an [Error] that also names SUMO's log. The process may be nil.
func (p *Process) Errorf(cause error, format string, args ...any) error {
	text := fmt.Sprintf(format, args...)
	if p != nil && p.temporary == "" {
		text += " (whole output: " + p.log.Name() + ")"
	}
	return &Error{text, cause}
}
