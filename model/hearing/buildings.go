package hearing

import "gonum.org/v1/gonum/spatial/r2"

// Building is the ground plan of a building, in m. A ring may run either way
// round, and may or may not repeat its first point at its end.
type Building struct {
	Outline    []r2.Vec
	Courtyards [][]r2.Vec
}
