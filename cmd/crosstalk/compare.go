package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
)

func compareCommand(c *console) *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "compare [INPUT]",
		Short: "Hold the paper's movement against SUMO, and the radio models against each other",
		Long: `Compare runs the same platoons under the mobilities paper, replay, follow and sumo, and every
radio model on one movement. A trace, or a .sumocfg's own traffic, has no platoons, so only
the radio models are compared.

The keys under [compare] are the limits of the checks; a failed check gives exit status 3.`,
		Example: `  crosstalk compare
  crosstalk compare --set intersection.area_depth_m=21 --set compare.paper_braking_mps2=9
  crosstalk compare city.net.xml --junction a78
  crosstalk compare trace.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			plan, err := compare.NewPlan(inputOf(args), s, output.env(c))
			if err != nil {
				return err
			}
			return runComparison(cmd, c, plan, output)
		},
	}
	addSettingsFlags(cmd)
	output.add(cmd)
	cmd.Flags().Lookup("model").Usage = "the radio `model` under which the mobilities are compared: " + modelChoices
	cmd.Flags().Lookup("mobility").Usage = "the `movement` on which the radio models are compared: paper (default), replay, follow or sumo"
	return cmd
}

func runComparison(cmd *cobra.Command, c *console, plan *compare.Plan, output outputFlags) error {
	dir, err := outdir.Claim(output.out, output.force, compare.Names())
	if err != nil {
		return err
	}
	c.WatchSize(dir.Path)
	result, err := plan.Run(cmd.Context(), dir.Path)
	c.EndProgress()
	if err != nil {
		dir.Abandon()
		if result != nil {
			c.Log.Warn().Msgf("the comparison is not complete; the runs so far are in %s, which `crosstalk report` opens", dir.Path)
		}
		return err
	}
	return errors.Join(output.deliver(cmd, dir, result.Text()), result.Err())
}
