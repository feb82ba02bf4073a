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
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// Open reads and checks the whole file at path.
func Open(ctx context.Context, path string, o Options) (*Player, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, &refusal{text: fault.Unreadable(path, err).Error(), cause: err}
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, &refusal{file: path, text: "this is a folder, not a trace file"}
	}
	// Closing the file ends a read that waits on a pipe.
	defer context.AfterFunc(ctx, func() { f.Close() })()
	p, err := load(ctx, path, f, o)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return p, nil
}

func load(ctx context.Context, name string, r io.ReadSeeker, o Options) (*Player, error) {
	if err := o.complete(); err != nil {
		return nil, err
	}
	p, err := prepare(ctx, r, o)
	if bad, ok := errors.AsType[*textfile.Error](err); ok {
		err = refusef(bad.Line, "%v", bad)
	}
	if f, ok := errors.AsType[*refusal](err); ok {
		f.file = name
	}
	return p, err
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

// read parses the text. A late row can show that the early ones were misread
// (13 as a month, say); the file is then read again with that knowledge.
func read(ctx context.Context, r io.ReadSeeker, o Options) (*table, error) {
	var amendments []func(*table)
	for {
		t := newTable(o)
		for _, amend := range amendments {
			amend(t)
		}
		err := t.read(ctx, r, o)
		if err == nil {
			return t, nil
		}
		t.rows.close()
		f, ok := errors.AsType[*refusal](err)
		if !ok || f.amend == nil {
			return nil, err
		}
		if _, seekErr := r.Seek(0, io.SeekStart); seekErr != nil {
			return nil, err
		}
		amendments = append(amendments, f.amend)
	}
}
