package compare

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// frame is the rows of one step, by ascending id.
type frame = []runfolder.Metric

// frameReader hands out a run's rows step by step, so that several runs can be
// read side by side in memory that does not grow with their length.
type frameReader struct {
	run   *runfolder.Run
	next  func() (frame, bool)
	stop  func()
	err   error
	ahead frame // read, and not yet handed out
	rows  int64
}

var errEnough = errors.New("no more rows are wanted")

func newFrameReader(run *runfolder.Run) *frameReader {
	r := &frameReader{run: run}
	r.next, r.stop = iter.Pull(func(yield func(frame) bool) {
		var rows frame
		r.err = run.Metrics(func(row *runfolder.Metric) error {
			if len(rows) > 0 && row.Time != rows[0].Time {
				if !yield(rows) {
					return errEnough
				}
				rows = rows[:0]
			}
			rows = append(rows, *row)
			return nil
		})
		if r.err == nil && len(rows) > 0 {
			yield(rows)
		}
	})
	return r
}

// at returns step k, which is empty if nobody is on the road, and valid until the
// next call. Steps are asked for in order.
func (r *frameReader) at(k int) (rows frame, err error) {
	if r.ahead == nil {
		r.ahead, _ = r.next()
	}
	if r.ahead != nil && int(math.Round(r.ahead[0].Time/r.run.Settings.Step)) == k {
		rows, r.ahead = r.ahead, nil
	}
	r.rows += int64(len(rows))
	if want := r.run.Summary.VehicleSteps + r.run.Summary.UnitSteps; r.err == nil && k == r.run.Summary.Steps-1 && r.rows != want {
		return nil, fmt.Errorf("%s has %d of its %d rows; compare again", r.run.Dir, r.rows, want)
	}
	return rows, r.err
}
