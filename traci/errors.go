package traci

import (
	"errors"
	"fmt"
)

var (
	// ErrBroken means that the connection is lost: SUMO has exited, the client
	// was closed, or an answer was malformed. Every later call returns it too.
	ErrBroken = errors.New("traci: the link to SUMO is broken")
	// ErrTimeout means that the context's deadline or the client's Timeout
	// passed. SUMO may still run the commands; their answers are then dropped.
	ErrTimeout = errors.New("traci: SUMO did not answer in time")
	// ErrProtocol comes with ErrBroken when the peer's bytes are not TraCI.
	ErrProtocol = errors.New("malformed answer")
	// ErrType means that a value is not of the type that was asked for.
	ErrType = errors.New("traci: wrong type")
	// ErrNotSubscribed means that a step's results do not hold a variable.
	ErrNotSubscribed = errors.New("traci: not among the subscription results")
)

// RefusedError is a command that SUMO did not carry out, or that the client
// did not send because it would make SUMO exit. The connection stays usable.
type RefusedError struct {
	Command        byte   // the command's id
	Object         string // the object's id, if the command has one
	Reason         string // SUMO's error message, if it gave one
	NotImplemented bool   // this SUMO does not know the command
}

func (e *RefusedError) Error() string {
	return fmt.Sprintf("traci: command 0x%02x refused: %s", e.Command, e.Reason)
}
