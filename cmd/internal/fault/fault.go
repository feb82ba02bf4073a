// Package fault is being replaced by the root's internal/fault.
package fault

import (
	"errors"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// The exit statuses of the command.
const (
	StatusDone     = fault.StatusDone
	StatusFailed   = fault.StatusFailed
	StatusBadInput = fault.StatusBadInput
	StatusExceeded = fault.StatusExceeded
)

// BadInput is fault.Inputf.
func BadInput(format string, args ...any) error { return fault.Inputf(format, args...) }

// Exceeded is fault.Exceededf.
func Exceeded(format string, args ...any) error { return fault.Exceededf(format, args...) }

// Status is the exit status for err.
func Status(err error) int {
	if errors.Is(err, scenarios.ErrInput) {
		return StatusBadInput
	}
	return fault.Status(err)
}
