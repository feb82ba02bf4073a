package trace

import (
	"fmt"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// ErrBad marks every error that the file or the options are to blame for.
var ErrBad = fault.Inputf("bad trace")

// refusal is bad input at a place.
type refusal struct {
	file  string
	line  int // 0 if it concerns the whole file
	text  string
	cause error
	// amend is set if the file can be read again with what this error revealed. It prepares the new table.
	amend func(*table)
}

func refusef(line int, format string, args ...any) *refusal {
	return &refusal{line: line, text: fmt.Sprintf(format, args...)}
}

func (f *refusal) Error() string {
	switch {
	case f.file == "":
		return f.text
	case f.line == 0:
		return f.file + ": " + f.text
	}
	return fmt.Sprintf("%s:%d: %s", f.file, f.line, f.text)
}

func (f *refusal) Is(target error) bool { return target == ErrBad || target == fault.ErrInput }

func (f *refusal) Unwrap() error { return f.cause }

// excerpt quotes a piece of the file for a message, cut to a readable length.
func excerpt[T string | []byte](text T) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(string(text[:longest])) + "..."
	}
	return strconv.Quote(string(text))
}
