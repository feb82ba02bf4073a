package trace

import (
	"cmp"
	"context"
	"slices"
)

const (
	runLen      = 1 << 19 // rows sorted in memory at a time
	mergeBuffer = 512     // rows of each run that are held while merging
)

// sort puts the rows in order of time: in runs that fit in memory, which it
// then merges.
func (t *table) sort(ctx context.Context, o Options) error {
	midnight := t.origin == fromOther && t.times.CrossesMidnight()
	if !t.unsorted && !midnight {
		return nil
	}
	if midnight {
		o.Warn("the trace's clock times are taken to run through midnight")
	}
	runs := newSpillList[row](o.ScratchDir)
	err := t.rows.blocks(ctx, runLen, func(run []row) error {
		for i := range run {
			if midnight && run[i].t < 12*hour {
				run[i].t += day
			}
		}
		slices.SortFunc(run, func(a, b row) int {
			if a.t != b.t {
				return cmp.Compare(a.t, b.t)
			}
			return cmp.Compare(a.line, b.line)
		})
		for _, r := range run {
			if err := runs.push(r); err != nil {
				return err
			}
		}
		return nil
	})
	t.rows.close()
	t.rows = runs
	if err != nil || runs.len <= runLen {
		return err
	}
	defer runs.close()
	t.rows = newSpillList[row](o.ScratchDir)
	return merge(ctx, t.rows, runs, runLen)
}

// cursor is the unmerged part of one run.
type cursor struct {
	buf, rows []row
	from, to  int
}

func (c *cursor) refill(runs *spillList[row]) error {
	c.rows = c.buf[:min(len(c.buf), c.to-c.from)]
	c.from += len(c.rows)
	return runs.read(c.rows, c.from-len(c.rows))
}

// merge copies sorted runs of size rows to out, in order of time.
func merge(ctx context.Context, out, runs *spillList[row], size int) error {
	var open []*cursor // ascending by the time of their next row
	insert := func(c *cursor) {
		i, _ := slices.BinarySearchFunc(open, c.rows[0].t+1, func(c *cursor, t micros) int { return cmp.Compare(c.rows[0].t, t) })
		open = slices.Insert(open, i, c)
	}
	for from := 0; from < runs.len; from += size {
		c := &cursor{buf: make([]row, mergeBuffer), from: from, to: min(from+size, runs.len)}
		if err := c.refill(runs); err != nil {
			return err
		}
		insert(c)
	}
	for len(open) > 0 {
		c := open[0]
		open = slices.Delete(open, 0, 1)
		for len(c.rows) > 0 && (len(open) == 0 || c.rows[0].t <= open[0].rows[0].t) {
			if err := out.push(c.rows[0]); err != nil {
				return err
			}
			if c.rows = c.rows[1:]; len(c.rows) == 0 {
				if err := cmp.Or(ctx.Err(), c.refill(runs)); err != nil {
					return err
				}
			}
		}
		if len(c.rows) > 0 {
			insert(c)
		}
	}
	return nil
}
