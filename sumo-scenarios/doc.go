// Package scenarios reads and makes SUMO scenarios.
//
// [Open] takes a .sumocfg, a network or an imported folder, and gives its
// files, its [Network] and its buildings. [Import] makes such a folder from
// OpenStreetMap. The package also writes the paper's intersection, and lays the
// paper's platoons on a real junction.
//
// Every XML file may be gzipped and in any common encoding. It is streamed, and
// refused if it nests more than 64 deep, has a tag or text over 8 MiB, holds
// more than 16 GiB, or unpacks to over 16 MiB at more than 200 times its size.
//
// Lengths are in m, times in s and speeds in m/s.
package scenarios

import "github.com/crosstalk-sim/crosstalk/internal/fault"

// ErrInput matches, by errors.Is, every error of this package that the user can
// mend by giving other input, as opposed to a failure of a disk, server or tool.
var ErrInput = fault.ErrInput
