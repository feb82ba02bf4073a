package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/sweep"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

func reportCommand(*console) *cobra.Command {
	var out, vehicle string
	var force bool
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Write the report of a run, a comparison, a sweep or a calibration, or of runs side by side",
		Example: `  crosstalk report out
  crosstalk report out --vehicle W.straight.1.2
  crosstalk report range-100 range-150 --out ranges.html`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			target, err := reportTarget(dirs, out, force)
			if err != nil {
				return err
			}
			target.Force = force
			if err := writeReport(cmd.Context(), dirs, report.Options{Target: target, Vehicle: vehicle}); err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), "Report:", target.File)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "an .html file or a folder: the `place` of the report (default: in the one DIR, else the first free of report, report-2, ...)")
	cmd.Flags().BoolVar(&force, "force", false, "replace files there even if they are not an earlier report of the same folders")
	cmd.Flags().StringVar(&vehicle, "vehicle", "", "the `id` of the vehicle of the plots over time (default: the run's report.vehicle)")
	return cmd
}

func writeReport(ctx context.Context, dirs []string, o report.Options) error {
	if k := slices.IndexFunc(dirs, calibrate.IsFolder); k >= 0 {
		if len(dirs) > 1 || o.Vehicle != "" {
			return fault.Inputf("%s holds a calibration; give it alone, and without --vehicle", dirs[k])
		}
		return calibrate.WriteReport(dirs[0], o.Target)
	}
	k := slices.IndexFunc(dirs, sweep.IsFolder)
	if k < 0 {
		return report.Write(ctx, dirs, o)
	}
	if len(dirs) > 1 || o.Vehicle != "" {
		return fault.Inputf("%s holds a sweep, which keeps no rows per vehicle; give it alone, and without --vehicle", dirs[k])
	}
	results, err := sweep.Read(dirs[0])
	if err != nil {
		return err
	}
	return results.WriteReport(o.Target)
}

func reportTarget(dirs []string, out string, force bool) (page.Target, error) {
	info, err := os.Stat(out)
	switch ending := filepath.Ext(out); {
	case out == "" && len(dirs) == 1:
		return page.In(dirs[0]), nil
	case out == "":
		out = "report"
		for n := 2; !force; n++ {
			if _, err := os.Lstat(out); err != nil {
				break
			}
			out = fmt.Sprint("report-", n)
		}
	case err == nil && info.IsDir():
	case strings.EqualFold(ending, ".html") || strings.EqualFold(ending, ".htm"):
		return page.Target{File: out, Figures: strings.TrimSuffix(out, ending) + "-figures"}, nil
	case err == nil:
		return page.Target{}, fault.Inputf("%s is a file; give --out a folder or a name that ends in .html", out)
	}
	return page.In(out), nil
}

// deliver adds the report to a whole result, commits it, and prints its text and
// where it is. A report that fails does not cost the result.
func (o *outputFlags) deliver(cmd *cobra.Command, dir *outdir.Dir, text string) error {
	var reportErr error
	if !o.noReport {
		if err := writeReport(cmd.Context(), []string{dir.Path}, report.Options{Target: page.In(dir.Path)}); err != nil {
			reportErr = fmt.Errorf("the results are whole, but their report failed: %w; `crosstalk report` tries again", err)
		}
	}
	if err := dir.Commit(); err != nil {
		return err
	}
	where := "Results: " + dir.Path
	if !o.noReport && reportErr == nil {
		where += "\nReport: " + filepath.Join(dir.Path, runfolder.ReportFile)
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n", text, where)
	return cmp.Or(err, reportErr)
}
