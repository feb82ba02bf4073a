// Package fault marks errors with the exit status that they call for.
package fault

import (
	"errors"
	"fmt"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// The exit statuses of the command.
const (
	StatusDone     = 0
	StatusFailed   = 1
	StatusBadInput = 2
	StatusExceeded = 3
)

type marked struct {
	error
	status int
}

func (m marked) Unwrap() error { return m.error }

// BadInput formats an error in what the user typed or gave.
func BadInput(format string, args ...any) error {
	return marked{fmt.Errorf(format, args...), StatusBadInput}
}

// Exceeded formats the error of a comparison that went beyond a limit.
func Exceeded(format string, args ...any) error {
	return marked{fmt.Errorf(format, args...), StatusExceeded}
}

// Status is the exit status for err.
func Status(err error) int {
	if m, ok := errors.AsType[marked](err); ok {
		return m.status
	}
	if errors.Is(err, scenarios.ErrInput) || errors.Is(err, bridge.ErrBadTrace) || errors.Is(err, hearing.ErrLimit) {
		return StatusBadInput
	}
	if err != nil {
		return StatusFailed
	}
	return StatusDone
}
