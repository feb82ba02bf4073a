package sumoproc

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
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
	name := "sumo"
	if gui {
		name = "sumo-gui"
	}
	var candidates []string
	tried := fmt.Sprintf("no %s in SUMO_HOME or on the PATH", name)
	if setting != "" {
		candidates = settingCandidates(setting, name)
		tried = fmt.Sprintf("the setting %q leads to no %s that can be run", setting, name)
	} else {
		if home := os.Getenv("SUMO_HOME"); home != "" {
			candidates = append(candidates, filepath.Join(home, "bin", name))
		}
		candidates = append(candidates, name)
	}
	for _, c := range candidates {
		if path, err := exec.LookPath(c); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("%s: %w", tried, ErrNotFound)
}

func settingCandidates(setting, name string) []string {
	if info, err := os.Stat(setting); err == nil && info.IsDir() {
		dir, _ := filepath.Abs(setting)
		return []string{filepath.Join(dir, name), filepath.Join(dir, "bin", name), setting}
	}
	// One setting serves runs with and without a window.
	if dir, file := filepath.Split(setting); name == "sumo-gui" && strings.TrimSuffix(file, ".exe") == "sumo" {
		return []string{dir + name}
	}
	return []string{setting}
}

// environment supplies SUMO_HOME, which Debian sets for login shells only,
// and where SUMO looks for emission models and textures.
func environment(binary string) []string {
	env := os.Environ()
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
