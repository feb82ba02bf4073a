package trace

import (
	"errors"
	"fmt"
	"strconv"

	rootfault "github.com/crosstalk-sim/crosstalk/internal/fault"
)

// ErrBad marks every error that the file or the options are to blame for.
var ErrBad = errors.New("bad trace")

// fault is bad input at a place.
type fault struct {
	file  string
	line  int // 0 if it concerns the whole file
	text  string
	cause error
	// settle, if set, changes the options so that a second reading succeeds.
	settle func(*Options)
}

func faultf(line int, format string, args ...any) *fault {
	return &fault{line: line, text: fmt.Sprintf(format, args...)}
}

func (f *fault) Error() string {
	switch {
	case f.file == "":
		return f.text
	case f.line == 0:
		return f.file + ": " + f.text
	}
	return fmt.Sprintf("%s:%d: %s", f.file, f.line, f.text)
}

func (f *fault) Is(target error) bool { return target == ErrBad || target == rootfault.ErrInput }

func (f *fault) Unwrap() error { return f.cause }

// show quotes a piece of the file for a message, cut to a readable length.
func show[T string | []byte](text T) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(string(text[:longest])) + "..."
	}
	return strconv.Quote(string(text))
}

// plain prints a number without an exponent.
func plain(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
