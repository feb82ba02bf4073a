// Package fault marks the errors that the user's input causes, and gives each
// error its exit status.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
)

// The exit statuses of the command.
const (
	StatusDone     = 0
	StatusFailed   = 1
	StatusBadInput = 2
	StatusExceeded = 3
)

// ErrInput matches every error made by Inputf.
var ErrInput = errors.New("bad input")

var errExceeded = errors.New("a limit was exceeded")

// marked is an error that also matches a sentinel, without the sentinel's text in its message.
type marked struct {
	error
	sentinel error
}

func (m marked) Unwrap() []error { return []error{m.error, m.sentinel} }

// Inputf is fmt.Errorf for a mistake in what the user typed or gave.
func Inputf(format string, args ...any) error { return marked{fmt.Errorf(format, args...), ErrInput} }

// Exceededf is fmt.Errorf for a comparison that went beyond a limit.
func Exceededf(format string, args ...any) error {
	return marked{fmt.Errorf(format, args...), errExceeded}
}

// Unreadable is the input error for a file that could not be opened. It names the path once.
func Unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return Inputf("%s: %w", path, err)
}

// Status is the exit status for err.
func Status(err error) int {
	switch {
	case err == nil:
		return StatusDone
	case errors.Is(err, errExceeded):
		return StatusExceeded
	case errors.Is(err, ErrInput):
		return StatusBadInput
	}
	return StatusFailed
}
