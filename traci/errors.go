package traci

import (
	"errors"
	"fmt"
)

var (
	// ErrBroken means that the link is lost: SUMO has ended, the client was
	// closed, or the stream made no sense. Every later call fails alike.
	ErrBroken = errors.New("traci: the link to SUMO is broken")
	// ErrTimeout means that the context's deadline or the client's Timeout
	// passed. SUMO may yet run the commands; their answers are then dropped.
	ErrTimeout = errors.New("traci: SUMO did not answer in time")
	// ErrProtocol comes with ErrBroken when the peer's bytes are not TraCI.
	ErrProtocol = errors.New("malformed answer")
	// ErrType means that a value is not of the type that was asked for.
	ErrType = errors.New("traci: wrong type")
	// ErrNotSubscribed means that a step's results do not hold a variable.
	ErrNotSubscribed = errors.New("traci: not among the subscription results")
)

// RefusedError is a command that SUMO did not carry out, or that the client
// held back because it would have ended SUMO. The link stays usable.
type RefusedError struct {
	Command        byte   // the command's id
	Object         string // the object's id, if the command has one
	Reason         string // SUMO's own words, where it had any
	NotImplemented bool   // this SUMO does not know the command
}

func (e *RefusedError) Error() string {
	return fmt.Sprintf("traci: command 0x%02x refused: %s", e.Command, e.Reason)
}
