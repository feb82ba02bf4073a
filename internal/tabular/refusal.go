package tabular

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// ErrRefused matches every Refusal.
var ErrRefused = fault.Inputf("bad file")

// Refusal is bad input at a place.
type Refusal struct {
	// Amend is set if the file can be read again with what this error revealed. It prepares that reading.
	Amend func(*Format)

	file  string
	line  int // 0 if it concerns the whole file
	text  string
	cause error
}

// Refusef refuses the file at a line, or as a whole at line 0.
func Refusef(line int, format string, args ...any) *Refusal {
	return &Refusal{line: line, text: fmt.Sprintf(format, args...)}
}

func (f *Refusal) Error() string {
	switch {
	case f.file == "":
		return f.text
	case f.line == 0:
		return f.file + ": " + f.text
	}
	return fmt.Sprintf("%s:%d: %s", f.file, f.line, f.text)
}

// Is makes a refusal an input error.
func (f *Refusal) Is(target error) bool { return target == ErrRefused || target == fault.ErrInput }

func (f *Refusal) Unwrap() error { return f.cause }

// InFile puts the file's name before an error that the file is to blame for.
func InFile(name string, err error) error {
	if bad, ok := errors.AsType[*textfile.Error](err); ok {
		err = Refusef(bad.Line, "%v", bad)
	}
	if f, ok := errors.AsType[*Refusal](err); ok {
		f.file = name
	}
	return err
}

// Excerpt quotes a piece of the file for a message, cut to a readable length.
func Excerpt[T string | []byte](text T) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(string(text[:longest])) + "..."
	}
	return strconv.Quote(string(text))
}
