package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/site"
)

func siteCommand(c *console) *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "site INPUT",
		Short: "Find where a roadside unit covers a junction's approaches best",
		Long: `Try places beside a junction that are neither in a building nor on a lane, at several heights, and rank
them by their worst approach. The config.toml that it writes lets "crosstalk run" check the best under traffic.

INPUT is an imported folder, or a .sumocfg or .net.xml with --junction.`,
		Example: `  crosstalk site town --out site
  crosstalk site city.sumocfg --junction a78 --set stations.roadside.power_dbm=30`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadSettings(cmd, c)
			if err != nil {
				return err
			}
			found, err := site.Find(cmd.Context(), args[0], s, output.env(c))
			if err != nil {
				return err
			}
			for _, note := range found.Notes {
				c.Log.Warn().Msg(note)
			}
			return errors.Join(deliverSite(cmd, found, output), found.Missed())
		},
	}
	addSettingsFlags(cmd)
	cmd.Flags().Lookup("junction").Usage = "search beside the junction with this `id` (default: an imported folder's own)"
	cmd.Flags().Lookup("roadside").Hidden = true
	output.add(cmd)
	return cmd
}

func deliverSite(cmd *cobra.Command, found *site.Search, output outputFlags) error {
	dir, err := outdir.Claim(output.out, output.force, site.Names())
	if err != nil {
		return err
	}
	final := cmp.Or(output.out, dir.Path)
	where := "Results: " + final
	if err = found.Write(dir.Path); err == nil && !output.noReport {
		err = site.WriteReport(dir.Path, final, page.In(dir.Path))
		where += "\nReport: " + filepath.Join(final, runfolder.ReportFile)
	}
	if err != nil {
		dir.Discard()
		return err
	}
	if err := dir.Commit(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n", found.Text(final), where)
	return err
}
