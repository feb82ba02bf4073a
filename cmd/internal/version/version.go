// Package version says which crosstalk this is.
package version

import "runtime/debug"

// String returns the module's version, which for a build from a checkout names
// the commit, or "devel" where the build recorded none.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
