package sweep

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
)

// array is the work of one job array.
type array struct {
	Input  string  `json:"input"`
	Record bool    `json:"record"` // only record the points' movements
	Shared bool    `json:"shared"` // one movement's points are spread over tasks
	Tasks  [][]int `json:"tasks"`  // the points of each
}

const arrayFile = "array.json"

// divide cuts the movements into job arrays of at most limit tasks, to be run one
// after the other. Mostly one is enough, with whole movements in each task. But
// where many points share a few movements, a first array records those.
func divide(groups []*movement, limit int) []array {
	var whole, firsts, singles [][]int
	for _, m := range groups {
		whole, firsts = append(whole, m.points), append(firsts, m.points[:1])
		singles = slices.AppendSeq(singles, slices.Chunk(m.points, 1))
	}
	switch {
	case len(groups) == 0:
		return nil
	case 2*len(groups) >= min(limit, len(singles)):
		return []array{{Tasks: distribute(whole, limit)}}
	}
	return []array{{Record: true, Shared: true, Tasks: distribute(firsts, limit)}, {Shared: true, Tasks: distribute(singles, limit)}}
}

// distribute assigns the units to the tasks round-robin, because neighbouring units tend to cost the same.
func distribute(units [][]int, limit int) [][]int {
	tasks := make([][]int, min(len(units), limit))
	for k, unit := range units {
		tasks[k%limit] = append(tasks[k%limit], unit...)
	}
	return tasks
}

// RunTask does one task of the job array that waits in a sweep's folder.
func RunTask(ctx context.Context, dir string, index int, env study.Env) error {
	s, err := open(dir)
	if err != nil {
		return err
	}
	s.env = env
	var work array
	if err := readJSON(filepath.Join(dir, slurmDir, arrayFile), &work); err != nil {
		return err
	}
	if index < 0 || index >= len(work.Tasks) {
		return fmt.Errorf("the job array in %s has no task %d; leave --array to crosstalk", dir, index)
	}
	if s.input, err = study.OpenInput(work.Input); err != nil {
		return err
	}
	groups := s.movements(work.Tasks[index])
	for _, m := range groups {
		if m.shared = work.Shared && !m.own; work.Record && m.shared {
			// A failure comes up again in the next array, and there fails the points.
			if st, err := s.study(m.points[0]); err == nil {
				_ = m.record(ctx, st)
			}
		}
	}
	if work.Record {
		return context.Cause(ctx)
	}
	return s.run(ctx, groups)
}
