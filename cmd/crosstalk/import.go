package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

func importCommand(c *console) *cobra.Command {
	o := scenarios.ImportOptions{Progress: func(message string) { c.Log.Info().Msg(message) }}
	var at string
	cmd := &cobra.Command{
		Use:   "import --at PLACE --out DIR",
		Short: "Make a SUMO scenario of a real junction from OpenStreetMap",
		Example: `  crosstalk import --at 50.87055,9.70506 --out hersfeld
  crosstalk import --osm hessen.osm.pbf --at 50.87055,9.70506 --radius 300 --out hersfeld`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if o.Place, err = scenarios.ParsePlace(at); err != nil {
				return err
			}
			if o.Radius == 0 {
				return fault.Inputf("--radius must be above 0; leave it out for %g m", scenarios.DefaultRadius)
			}
			if cache, err := os.UserCacheDir(); err == nil && !cmd.Flags().Changed("cache") {
				o.CacheDir = filepath.Join(cache, "crosstalk")
			}
			result, err := scenarios.Import(cmd.Context(), o)
			if err != nil {
				return err
			}
			for _, warning := range result.Warnings {
				c.Log.Warn().Msg(printable(warning))
			}
			j := result.Junction
			_, err = fmt.Fprintf(cmd.OutOrStdout(), `Junction %s: %d arms, %.0f m from the place; streets: %s
%s, %s, %s
The signal plan is guessed, since OpenStreetMap has no timings.
%s
Next: crosstalk compare %s
`, printable(j.ID), j.Arms, result.Distance, printable(strings.Join(j.Streets, "; ")),
				format.Count(result.Signalled, "signalled junction"), format.Count(result.Buildings, "building"),
				"about "+format.Count(result.Vehicles, "background vehicle"), result.Origin.Credit, o.Out)
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&at, "at", "", "the `place`: LAT,LON or an openstreetmap.org link")
	flags.StringVar(&o.Out, "out", "", "the `folder` to make")
	flags.StringVar(&o.OSMFile, "osm", "", "read this OpenStreetMap `file` (.osm.pbf, or XML, gzipped or not) in place of asking a server")
	flags.Float64Var(&o.Radius, "radius", scenarios.DefaultRadius, "how many `metres` of map to take around the place")
	flags.BoolVar(&o.Lefthand, "lefthand", false, "traffic keeps left")
	flags.Uint64Var(&o.Seed, "seed", 1, "the `number` that seeds the routes of the background traffic; each run draws its own trips on them")
	flags.BoolVar(&o.Force, "force", false, "replace an earlier import in the folder")
	flags.StringVar(&o.Overpass, "overpass", scenarios.DefaultOverpass, "the Overpass server's `address`")
	flags.StringVar(&o.CacheDir, "cache", "", "the `folder` for the server's answers; \"\" for none (default: crosstalk in the user's cache)")
	flags.StringVar(&o.Netconvert, "netconvert", "", "the `path` of netconvert (default: search SUMO_HOME, then PATH)")
	_ = cmd.MarkFlagRequired("at") // fails only for an unknown flag
	_ = cmd.MarkFlagRequired("out")
	return cmd
}
