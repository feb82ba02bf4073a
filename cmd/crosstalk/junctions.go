package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// longID is the most characters that the column of ids grows to.
const longID = 64

func junctionsCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "junctions INPUT",
		Short: "List a network's signalled junctions, for --junction and --area",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			scenario, err := scenarios.Open(args[0])
			if err != nil {
				return err
			}
			net, err := scenario.Network()
			if err != nil {
				return err
			}
			junctions := net.SignalledJunctions()
			if len(junctions) == 0 {
				c.Log.Warn().Msgf("%s has no signalled junction", args[0])
			}
			if scenario.Origin.Credit != "" {
				c.Log.Info().Msg(scenario.Origin.Credit)
			}
			out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(out, "id\tx_m\ty_m\tlat,lon\tarms\tstreets")
			// The id of a joined junction can fill a line. Those come last, and widen no other row.
			long := func(j scenarios.SignalledJunction) int { return max(len(j.ID), longID) }
			slices.SortStableFunc(junctions, func(a, b scenarios.SignalledJunction) int { return long(a) - long(b) })
			for _, j := range junctions {
				if long(j) > longID {
					if err := out.Flush(); err != nil {
						return err
					}
				}
				place := "-"
				if j.Place != nil {
					place = j.Place.String()
				}
				fmt.Fprintf(out, "%s\t%.1f\t%.1f\t%s\t%d\t%s\n", printable(j.ID), j.Pos.X, j.Pos.Y, place, j.Arms, printable(strings.Join(j.Streets, "; ")))
			}
			return out.Flush()
		},
	}
}

func printable(text string) string { return cmp.Or(runfolder.Printable(text), "-") }
