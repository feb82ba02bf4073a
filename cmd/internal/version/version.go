// Package version says which crosstalk this is.
package version

import (
	"runtime/debug"
	"strings"
)

// described is the output of `git describe`, which the Makefile sets.
var described string

// archived is the commit in a source archive, where git fills it in.
const archived = "$Format:%h$"

// String returns the tag or the commit, or "devel" where the build recorded neither.
func String() string {
	if described != "" {
		return described
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	if !strings.HasPrefix(archived, "$") {
		return archived
	}
	return "devel"
}
