// Package fault marks the errors that the user's input causes.
package fault

import (
	"errors"
	"fmt"
)

// ErrInput matches every error made by Inputf.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

// Inputf is fmt.Errorf for an error that matches ErrInput. It adds no words.
func Inputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }
