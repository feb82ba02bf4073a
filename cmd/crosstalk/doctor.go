package main

import (
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/sumopath"
	"github.com/crosstalk-sim/crosstalk/internal/sumoversion"
)

func doctorCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Say what is installed, and how to get what is not",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintf(out, "crosstalk\tok\t%s, %s, %s/%s\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			examine := func(name, neededFor, path string, err error) {
				if err != nil {
					fmt.Fprintf(out, "%s\tmissing\tneeded for %s: %v\n", name, neededFor, err)
				} else if says, err := sumoversion.Ask(cmd.Context(), path); err != nil {
					fmt.Fprintf(out, "%s\tbroken\t%s --version: %v %s; install it again\n", name, path, err, says)
				} else if lack := tooOldFor(name, sumoversion.Parse(says)); lack != "" {
					fmt.Fprintf(out, "%s\told\t%s (%s) is too old for %s; install a newer one (pip install eclipse-sumo)\n", name, says, path, lack)
				} else {
					fmt.Fprintf(out, "%s\tok\t%s (%s)\n", name, says, path)
				}
			}
			sumo, err := bridge.FindSUMO(s.SUMO.Binary, false)
			examine("sumo", "all but traces and --mobility paper", sumo, err)
			path, err := bridge.FindSUMO(s.SUMO.Binary, true)
			examine("sumo-gui", "--gui", path, err)
			if path, err = sumopath.Find("netconvert", ""); err != nil { // Import takes no settings, so sumo.binary does not count.
				err = errors.New("it is not in SUMO_HOME or on the PATH; it comes with SUMO, and import --netconvert takes another place")
			}
			examine("netconvert", "import", path, err)
			// Even for its version, sbatch would go looking for a cluster.
			if path, err = exec.LookPath("sbatch"); err != nil {
				fmt.Fprintln(out, "sbatch\tmissing\tneeded for sweep --executor slurm only: use a cluster's login node")
			} else {
				fmt.Fprintf(out, "sbatch\tok\t%s\n", path)
			}
			return out.Flush()
		},
	}
	addSettingsFlags(cmd)
	return cmd
}

// tooOldFor names the jobs that a program of that version cannot do, or is "".
func tooOldFor(program string, v sumoversion.Version) string {
	switch {
	case program == "netconvert":
	case v.Before(sumoversion.Oldest):
		return fmt.Sprintf("any run, which needs SUMO %s or later", sumoversion.Oldest)
	case v.Before(sumoversion.Platoons):
		return fmt.Sprintf("platoons under --mobility replay, follow and sumo, and so for compare, which need SUMO %s or later", sumoversion.Platoons)
	}
	return ""
}
