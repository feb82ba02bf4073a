package compare

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// Run fills dir, which holds none of [Names]. A failed check is no error here;
// see [Result.Err]. After a failure the result is nil if nothing was left in dir.
func (p *Plan) Run(ctx context.Context, dir string) (*Result, error) {
	for _, note := range p.notes {
		p.base.Log.Warn().Msg(note)
	}
	r := p.outline(dir)
	// From here on the folder is a comparison that is not complete, even after a kill.
	err := cmp.Or(outdir.WriteFile(r.path(runfolder.SettingsFile), []byte(p.base.Settings.TOML())), r.write())
	if err == nil {
		err = p.runAll(ctx, r)
	}
	if err == nil {
		err = p.analyse(ctx, r)
	}
	if err != nil {
		return p.abandon(dir, err), err
	}
	for _, note := range r.Notes[len(p.notes):] {
		p.base.Log.Warn().Msg(note)
	}
	return r, nil
}

// runAll runs side by side; the first failure stops the rest.
func (p *Plan) runAll(ctx context.Context, r *Result) error {
	p.base.Log.Info().Int("runs", len(p.runs)).Int64("seed", r.Seed).Msg("comparing")
	group, groupCtx := errgroup.WithContext(ctx)
	// Without --threads all start at once, since a run spends part of its time waiting for SUMO.
	group.SetLimit(cmp.Or(p.base.Threads, len(p.runs)))
	threads := max(1, cmp.Or(p.base.Threads, runtime.GOMAXPROCS(0))/len(p.runs))
	log, progress := p.base.Log.Hook(new(onceOnly)), &sharedProgress{show: p.base.Progress, runs: len(p.runs)}
	for _, run := range p.runs {
		st := *run.study
		st.Log, st.Threads, st.Progress = log, threads, progress.step
		group.Go(func() error {
			err := cmp.Or(context.Cause(groupCtx), os.MkdirAll(r.path(run.dir), 0o777))
			if err == nil {
				_, err = st.Run(groupCtx, r.path(run.dir))
			}
			if err != nil && ctx.Err() == nil && st.Platoons != nil {
				return fmt.Errorf("%s: %w", run.dir, err)
			}
			return err
		})
	}
	return group.Wait()
}

// onceOnly keeps the runs from repeating each other in the log. It drops their
// warnings, which the comparison takes from their summaries as its notes.
type onceOnly struct{ said sync.Map }

func (o *onceOnly) Run(e *zerolog.Event, level zerolog.Level, message string) {
	if _, again := o.said.LoadOrStore(message, true); again || level == zerolog.WarnLevel {
		e.Discard()
	}
}

// sharedProgress adds up the steps of runs that are equally long.
type sharedProgress struct {
	sync.Mutex
	show       func(done, total int)
	runs, done int
}

func (s *sharedProgress) step(_, total int) {
	s.Lock()
	defer s.Unlock()
	s.done++
	if s.show != nil {
		s.show(s.done, total*s.runs)
	}
}

// abandon records why the comparison is not complete. If no run has left
// anything, it clears the folder and returns nil.
func (p *Plan) abandon(dir string, failure error) *Result {
	r := p.outline(dir)
	for _, run := range p.runs {
		_ = os.Remove(r.path(run.dir)) // fails, as it should, when there is something to keep
	}
	if err := os.Remove(r.path(runsDir)); err == nil || os.IsNotExist(err) {
		_, _ = os.Remove(r.path(ResultFile)), os.Remove(r.path(runfolder.SettingsFile))
		return nil
	}
	r.Error = failure.Error()
	_ = r.write() // on a full disk the outline stays, which is not complete either
	return r
}

// analyse reads the finished runs, and writes the tables and the result.
func (p *Plan) analyse(ctx context.Context, r *Result) error {
	models, err := p.open(r, p.models)
	if err != nil {
		return err
	}
	mobilities, err := p.open(r, p.mobilities)
	if err != nil {
		return err
	}
	if err := compareModels(r, models); err != nil {
		return err
	}
	if len(mobilities) > 0 {
		if err := compareMobilities(ctx, r, p.mobilities[paper].study, mobilities); err != nil {
			return err
		}
	}
	r.Channel = channelOf(p.base.Settings, models[0].Summary.Buildings)
	facts := newFacts(r, p.base.Settings, mobilities, models)
	if worst := facts.worstRun(); worst != nil {
		r.Crashes = &worst.Summary.Safety.Crashes
	}
	r.Checks, r.Findings = facts.checks(), facts.findings()
	required, err := p.requireChecks(r)
	if err != nil {
		return err
	}
	r.Checks = append(r.Checks, required...)
	r.Complete = true
	r.Pass = r.Err() == nil
	if err := outdir.WriteFile(r.path(MarkdownFile), []byte(r.Markdown())); err != nil {
		return err
	}
	return r.write()
}

// open reads the runs' summaries, and takes over their notes.
func (p *Plan) open(r *Result, planned []*plannedRun) (runs []*runfolder.Run, err error) {
	for _, plan := range planned {
		run, err := r.OpenRun(plan.dir)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
		r.SUMOVersion = cmp.Or(r.SUMOVersion, run.Summary.SUMOVersion)
		for _, note := range run.Summary.Notes {
			// A model's warning is to try the other models, as is done here.
			if !slices.Contains(r.Notes, note) && !run.Summary.WarnsOfRange(note) {
				r.Notes = append(r.Notes, note)
			}
		}
	}
	return runs, nil
}

func (r *Result) path(name string) string { return filepath.Join(r.Dir, name) }

func (r *Result) write() error { return outdir.WriteJSON(r.path(ResultFile), r) }
