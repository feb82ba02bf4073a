// Command crosstalk steps SUMO, or plays a trace, and works out each vehicle's
// 802.11p packet delay and delivery ratio. Run it with --help.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/memory"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// inputHelp is part of the help of every command that takes any INPUT.
const inputHelp = `INPUT is nothing (the paper's intersection), a .sumocfg, a .net.xml, an imported folder
or a trace (SUMO's FCD, an ns-2 mobility file, or CSV with time,id,x,y).`

func main() {
	memory.LimitHeap()
	console := newConsole(os.Stderr)
	started := false
	root := &cobra.Command{
		Use:     "crosstalk",
		Short:   "802.11p and C-V2X packet delay and delivery for vehicles in SUMO",
		Version: version.String(),
		Long: `crosstalk moves vehicles, by the platoon rules of Wu, Zhao and Fan, by SUMO or from a trace,
and works out each one's packet delay (PTD) and delivery ratio (PDR) at every step.

` + inputHelp + `

Exit status: 0 done, 1 failed, 2 bad usage or input, 3 a check or a requirement failed.

Start with "crosstalk compare", or with docs/tutorial.md.`,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(console.open(), cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			started = err == nil
			return err
		},
	}
	console.addFlags(root)
	root.AddCommand(runCommand(console), compareCommand(console), sweepCommand(console), sweepTaskCommand(console), reportCommand(console),
		siteCommand(console), calibrateCommand(console), importCommand(console), junctionsCommand(console), configCommand(console), doctorCommand(console))
	cmd, err := root.ExecuteContextC(interruptible())
	if err != nil && !started {
		err = fault.Inputf("%w; see `%s --help`", err, cmd.CommandPath())
	}
	console.close(err)
	os.Exit(fault.Status(err))
}

// interruptible returns a context that the first Ctrl-C, SIGTERM or hang-up
// ends, so that the run can close its files. A later one kills the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		got := <-signals
		// timeout(1) and others signal the process and then its group, which is one request.
		time.AfterFunc(time.Second, func() { signal.Stop(signals) })
		cancel(errors.New("interrupted by a signal (" + got.String() + ")"))
	}()
	return ctx
}
