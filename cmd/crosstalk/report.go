package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/site"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/sweep"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

func reportCommand(*console) *cobra.Command {
	var out, vehicle string
	var force bool
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Write the report of any command's results, or of runs side by side",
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
	for _, dir := range dirs {
		holds, write := ownReport(dir)
		if write == nil {
			continue
		}
		if len(dirs) > 1 || o.Vehicle != "" {
			return fault.Inputf("%s holds %s; give it alone, and without --vehicle", dir, holds)
		}
		return write(o.Target)
	}
	return report.Write(ctx, dirs, o)
}

// ownReport says what dir holds and how to write its report, unless it holds runs.
func ownReport(dir string) (holds string, write func(page.Target) error) {
	switch {
	case calibrate.IsFolder(dir):
		return "a calibration", func(to page.Target) error { return calibrate.WriteReport(dir, to) }
	case site.IsFolder(dir):
		return "a search for a site", func(to page.Target) error { return site.WriteReport(dir, dir, to) }
	case sweep.IsFolder(dir):
		return "a sweep, which keeps no rows per vehicle", func(to page.Target) error {
			results, err := sweep.Read(dir)
			if err != nil {
				return err
			}
			return results.WriteReport(to)
		}
	}
	return "", nil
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
