package main

import (
	"errors"
	"net"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/methods"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

func runCommand(c *console) *cobra.Command {
	var output outputFlags
	var connect string
	var gui, publish bool
	cmd := &cobra.Command{
		Use:   "run [INPUT]",
		Short: "Work out PTD and PDR for every vehicle at every step",
		Long:  "Work out the delay (PTD) and delivery ratio (PDR) of every vehicle at every step.\n\n" + inputHelp,
		Example: `  crosstalk run
  crosstalk run --model packet --set radio.range_m=150
  crosstalk run city.sumocfg --duration 300 --area a78,250
  crosstalk run trace.csv --preset its-g5 --model refined`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			_, port, _ := net.SplitHostPort(connect) // a bad address has no port
			if _, err := net.LookupPort("tcp", port); cmd.Flags().Changed("connect") && (err != nil || port == "") {
				return fault.Inputf("--connect %s: want HOST:PORT, as in localhost:8813", connect)
			}
			if publish && connect == "" {
				return fault.Inputf("--publish writes the results into the SUMO of your own script; add --connect HOST:PORT")
			} else if publish && s.SUMO.KeepStep {
				return fault.Inputf("--publish gives results for each of SUMO's own steps; leave out sumo.keep_step")
			}
			env := output.env(c)
			env.Connect, env.Publish, env.GUI = connect, publish, gui
			st, err := study.Open(inputOf(args), s, env)
			if err != nil {
				return err
			}
			return run(cmd, c, st, output)
		},
	}
	addSettingsFlags(cmd)
	output.add(cmd)
	cmd.Flags().StringVar(&connect, "connect", "", "join, as a further client, the SUMO at `HOST:PORT` that your own script controls")
	cmd.Flags().BoolVar(&publish, "publish", false, "with --connect, write each radio's results and the ids that it heard into SUMO as parameters")
	cmd.Flags().BoolVar(&gui, "gui", false, "show the run in sumo-gui, with vehicles coloured by PDR")
	return cmd
}

func run(cmd *cobra.Command, c *console, st *study.Study, output outputFlags) error {
	dir, err := outdir.Claim(output.out, output.force, runfolder.Names())
	if err != nil {
		return err
	}
	about := st.About()
	c.Log.Info().Str("mobility", about.Mobility).Str("model", about.Model).Int64("seed", about.Seed).Msg("running")
	c.WatchSize(dir.Path)
	summary, err := st.Run(cmd.Context(), dir.Path)
	c.EndProgress()
	if study.TooLarge(err) && summary != nil && summary.Steps == 0 {
		dir.Discard()
		return err
	} else if err != nil {
		dir.Abandon()
		if summary != nil && summary.Steps > 0 {
			c.Log.Warn().Msgf("the rows so far are in %s, which `crosstalk report` opens", dir.Path)
		}
		return err
	}
	return errors.Join(methods.WriteRun(dir.Path), output.deliver(cmd, dir, summary.Text()), summary.Missed())
}
