package main

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/sweep"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

type sweepFlags struct {
	outputFlags
	vary     []string
	seeds    int
	executor string
	cluster  sweep.Slurm
}

func sweepCommand(c *console) *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep [INPUT] --vary KEY=A,B,C ... --seeds N",
		Short: "Run every combination of some settings, here or on Slurm",
		Long:  "Run every combination of some settings, here or on Slurm.\nThe same command with the same --out resumes a sweep that was interrupted.\n\n" + inputHelp,
		Example: `  crosstalk sweep --vary radio.range_m=50,100,200 --vary model=paper,packet --seeds 10 --out ranges
  crosstalk sweep city.sumocfg --vary radio.equipment_rate=0.25,0.5,1 --executor slurm --sbatch=--time=30`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Unit = "runs"
			s, err := f.begin(cmd, c, inputOf(args))
			if err != nil {
				return err
			}
			if f.executor == "slurm" {
				err = s.RunSlurm(cmd.Context(), f.cluster)
			} else {
				err = s.RunLocal(cmd.Context())
			}
			c.removeBar()
			if err != nil {
				return fmt.Errorf("%w; the same command with --out %s, and without --force, resumes", err, s.Dir)
			}
			return f.finish(cmd, c, s)
		},
	}
	addSettingsFlags(cmd)
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.vary, "vary", nil, "try each value of `KEY=A,B,C`; repeatable")
	flags.IntVar(&f.seeds, "seeds", 1, "the `number` of seeds for each combination, counting up from --seed")
	flags.StringVar(&f.executor, "executor", "local", "`where` to run: local or slurm")
	flags.StringArrayVar(&f.cluster.Options, "sbatch", nil, "pass an `option` to sbatch, as in --sbatch=--partition=short; repeatable")
	flags.IntVar(&f.cluster.Tasks, "tasks", 100, "the highest `number` of tasks in a job array; the cluster's own limit holds too")
	return cmd
}

func (f *sweepFlags) begin(cmd *cobra.Command, c *console, input string) (s *sweep.Sweep, err error) {
	plan := sweep.Plan{Input: input, Seeds: f.seeds, Axes: make([]sweep.Axis, len(f.vary))}
	if plan.Base, err = loadSettings(cmd, c); err != nil {
		return nil, err
	}
	for k, text := range f.vary {
		if plan.Axes[k], err = sweep.ParseAxis(text); err != nil {
			return nil, err
		}
	}
	if plan.VariesTechnology() {
		plan.Base = plan.Base.ForSidelink()
		if note := plan.Base.ChannelNote(); note != "" {
			c.Log.Warn().Msg(note)
		}
	}
	switch {
	case f.executor != "local" && f.executor != "slurm":
		err = fault.Inputf("--executor must be local or slurm, not %q", f.executor)
	case f.executor == "local" && (cmd.Flags().Changed("sbatch") || cmd.Flags().Changed("tasks")):
		err = fault.Inputf("--sbatch and --tasks are for a cluster; add --executor slurm")
	case f.cluster.Tasks < 1:
		err = fault.Inputf("--tasks must be 1 or more")
	case f.executor == "slurm":
		err = f.cluster.Check(cmd.Context())
	}
	if err != nil {
		return nil, err
	}
	return sweep.Begin(plan, f.out, f.force, f.env(c))
}

func (f *sweepFlags) finish(cmd *cobra.Command, c *console, s *sweep.Sweep) error {
	results, err := s.Gather()
	if err != nil {
		return err
	}
	failures := results.Failures()
	for _, line := range failures[:min(len(failures), 10)] {
		c.Log.Error().Msg(line)
	}
	for _, caution := range append(results.Warnings(), results.Cautions()...) {
		c.Log.Warn().Msg(caution)
	}
	c.EndProgress()
	if !f.noReport {
		err = results.WriteReport(page.In(s.Dir))
	}
	if err == nil && len(failures) == 0 {
		err = s.Commit()
	}
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "%s\nResults: %s\n", results.Text(), filepath.Join(s.Dir, sweep.ResultsFile))
	if !f.noReport {
		fmt.Fprintf(out, "Report: %s\n", filepath.Join(s.Dir, runfolder.ReportFile))
	}
	misses, _ := results.Misses()
	for _, miss := range misses {
		c.Log.Error().Msg(miss.String())
	}
	if len(failures) > 0 {
		return fmt.Errorf("%d of %d runs failed, as %s says; the same command with --out %s tries them again", len(failures), s.Points(), sweep.ResultsFile, s.Dir)
	}
	if len(misses) > 0 {
		return fault.Exceededf("a requirement is missed %s; sweep.json lists them", format.Count(len(misses), "time"))
	}
	return nil
}

func sweepTaskCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:    sweep.TaskCommand + " DIR INDEX",
		Short:  "Run one task of a sweep's job array",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := strconv.Atoi(args[1])
			if err != nil {
				return fault.Inputf("the task's index is %q, not a number", args[1])
			}
			return sweep.RunTask(cmd.Context(), args[0], index, study.Env{Log: c.Log})
		},
	}
}
