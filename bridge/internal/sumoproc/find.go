package sumoproc

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/sumopath"
)

// ErrNotFound means that SUMO is not installed, or not where it was said to be.
var ErrNotFound = errors.New("SUMO was not found; " + installRemedy(runtime.GOOS))

func installRemedy(goos string) string {
	const elsewhere = ", or set SUMO_HOME to the folder where it is installed"
	switch goos {
	case "linux":
		return "install it (Debian, Ubuntu: sudo apt-get install sumo sumo-tools)" + elsewhere
	case "windows":
		return "install it (winget install --name sumo)" + elsewhere
	}
	return "install it from https://eclipse.dev/sumo" + elsewhere
}

// Find implements bridge.FindSUMO.
func Find(setting string, gui bool) (string, error) {
	name, program := "sumo", setting
	if gui {
		name = "sumo-gui"
		// One setting serves runs with and without a window.
		info, err := os.Stat(setting)
		if dir, file := filepath.Split(setting); strings.TrimSuffix(file, ".exe") == "sumo" && (err != nil || !info.IsDir()) {
			program = dir + name
		}
	}
	path, err := sumopath.Find(name, program)
	switch {
	case err == nil:
		return path, nil
	case setting != "":
		return "", fmt.Errorf("the setting %q leads to no %s that can be run: %w", setting, name, ErrNotFound)
	}
	return "", fmt.Errorf("no %s in SUMO_HOME or on the PATH: %w", name, ErrNotFound)
}

// environment supplies SUMO_HOME, which Debian sets for login shells only,
// and where SUMO looks for emission models and textures.
func environment(binary string) []string {
	env := append(os.Environ(), sumopath.English)
	if os.Getenv("SUMO_HOME") != "" {
		return env
	}
	prefix := filepath.Dir(filepath.Dir(binary))
	for _, home := range []string{filepath.Join(prefix, "share", "sumo"), prefix} {
		if _, err := os.Stat(filepath.Join(home, "data", "typemap")); err == nil {
			return append(env, "SUMO_HOME="+home)
		}
	}
	return env
}
