package hearing

import "gonum.org/v1/gonum/spatial/r2"

// Rule decides which pairs of radios hear each other.
type Rule interface {
	// Reach is the distance in m beyond which no pair does.
	Reach() float64
	// Hears reports whether radios at a and b, at most Reach apart, hear each
	// other. It must be symmetric to the last bit and safe for concurrent use.
	Hears(a, b r2.Vec) bool
}

// Disk is the paper's rule: radios hear each other up to a fixed distance.
type Disk struct {
	Range float64 // R_c, m
}

// Reach returns the range.
func (d Disk) Reach() float64 { return d.Range }

// Hears reports whether a and b are within range.
func (d Disk) Hears(a, b r2.Vec) bool { return r2.Norm2(r2.Sub(a, b)) <= d.Range*d.Range }
