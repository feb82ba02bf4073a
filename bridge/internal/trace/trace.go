// Package trace plays a file of recorded vehicle positions at a fixed step.
//
// The text is parsed once, when the trace is opened, so every fault shows
// before the first frame:
//
//	text ─read─▶ rows ─sort─▶ statistics ─interpolate─▶ segments ─play─▶ frames
//
// Rows and segments are kept in lists that move to a scratch file when they grow.
// Memory thus depends on the number of vehicles and not on the number of rows.
package trace

import (
	"context"
	"io"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// ErrBad marks every error that the file or the options are to blame for.
var ErrBad = tabular.ErrRefused

// Open reads and checks the whole file at path.
func Open(ctx context.Context, path string, o Options) (p *Player, err error) {
	err = tabular.WithFile(ctx, path, "trace", func(r io.ReadSeeker) error {
		p, err = load(ctx, path, r, o)
		return err
	})
	return p, err
}

func load(ctx context.Context, name string, r io.ReadSeeker, o Options) (*Player, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	p, err := prepare(ctx, r, o)
	return p, tabular.InFile(name, err)
}

func prepare(ctx context.Context, r io.ReadSeeker, o Options) (*Player, error) {
	t, err := read(ctx, r, o)
	if err != nil {
		return nil, err
	}
	defer func() { t.rows.close() }()
	if err := t.sort(ctx, o); err != nil {
		return nil, err
	}
	s, err := gatherStats(ctx, t)
	if err != nil {
		return nil, err
	}
	l, err := newInterpolator(t, s, o)
	if err != nil {
		return nil, err
	}
	return l.run(ctx)
}

// read parses the text, more than once if a late row shows that the early ones were misread.
func read(ctx context.Context, r io.ReadSeeker, o Options) (t *table, err error) {
	hasLanes := new(bool)
	err = tabular.Reread(r, tabular.Format{Decimal: o.Decimal, DateOrder: o.DateOrder}, func(f tabular.Format) error {
		o.Decimal, o.DateOrder = f.Decimal, f.DateOrder
		t = newTable(o, hasLanes)
		err := t.read(ctx, r, o)
		if err != nil {
			t.rows.close()
		}
		return err
	})
	return t, err
}
