package sweep

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// RunLocal runs the points that are left on this machine's cores. A point that
// fails is no error here: Gather reports it.
func (s *Sweep) RunLocal(ctx context.Context) error {
	return s.run(ctx, s.movements(s.pending()))
}

func (s *Sweep) run(parent context.Context, groups []*movement) error {
	if err := os.MkdirAll(s.path(pointsDir), 0o777); err != nil {
		return err
	}
	workers, count := cmp.Or(s.env.Threads, runtime.GOMAXPROCS(0)), 0
	for _, m := range groups {
		count += len(m.points)
	}
	var done atomic.Int64
	done.Store(int64(s.Points() - count))
	group, ctx := errgroup.WithContext(parent)
	group.SetLimit(workers)
	// The points of as many movements as there are workers are interleaved. That keeps
	// each worker busy while the movements are recorded, and few recordings on disk.
	for window := range slices.Chunk(groups, workers) {
		for turn, more := 0, true; more && ctx.Err() == nil; turn++ {
			more = false
			for _, m := range window {
				if turn >= len(m.points) {
					continue
				}
				more = true
				group.Go(func() error {
					err := s.runPoint(ctx, m, m.points[turn], max(1, workers/count))
					s.progress(int(done.Add(1)))
					return err
				})
			}
		}
	}
	err := group.Wait()
	return cmp.Or(context.Cause(parent), err)
}

func (s *Sweep) progress(done int) {
	if s.env.Progress != nil {
		s.env.Progress(done, s.Points())
	}
}

func (s *Sweep) runPoint(ctx context.Context, m *movement, point, threads int) error {
	r, err := s.evaluate(ctx, m, point, threads)
	if err != nil && ctx.Err() != nil {
		return nil // interrupted, not failed
	} else if err != nil {
		// Paths are cut short so that sweep.csv does not depend on the folder's name.
		r.Error = strings.ReplaceAll(err.Error(), s.path(movementDir)+string(filepath.Separator), movementDir+"/")
	}
	return cmp.Or(outdir.WriteJSON(s.resultPath(point), r), m.release(err != nil))
}

func (s *Sweep) evaluate(ctx context.Context, m *movement, point, threads int) (r result, err error) {
	st, err := s.study(point)
	if err != nil {
		return r, err
	}
	st.Log, st.Progress, st.Threads = zerolog.Nop(), nil, threads
	r.About = st.About()
	source, sumoVersion, err := m.start(ctx, st)
	if err != nil {
		return r, err
	}
	sums := runfolder.NewTotaller(st.Settings)
	if err := cmp.Or(st.Evaluate(ctx, source, sums), source.Close()); err != nil {
		return r, err
	}
	r.Warnings, r.JunctionResults = source.Warnings, source.Junction
	r.About.SUMOVersion, r.Totals = sumoVersion, sums.Totals()
	if r.Safety = source.Safety; r.Safety != nil {
		r.Safety.CrashList, r.Safety.TouchList, r.Safety.Greens = nil, nil, nil
	}
	r.Caution = st.Caution(r.Totals)
	if s.anySidelink() {
		err = writeRows(s.gapsPath(point), sums.Gaps())
	}
	return r, cmp.Or(err, writeRows(s.ringsPath(point), sums.Rings(r.About)))
}
