// Package fault forwards to the shared package of that name.
package fault

import "github.com/crosstalk-sim/crosstalk/internal/fault"

// Inputf is the shared Inputf.
var Inputf = fault.Inputf
