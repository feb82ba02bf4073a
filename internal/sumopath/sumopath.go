// Package sumopath finds SUMO's programs.
package sumopath

import (
	"os"
	"os/exec"
	"path/filepath"
)

// English is the entry in the environment that keeps SUMO's programs from translating
// their messages, which are told apart by their words.
const English = "LANGUAGE=C"

// Find returns the absolute path of the named program. The setting is the program
// or its folder; if it is empty, SUMO_HOME and then the PATH are searched.
func Find(name, setting string) (string, error) {
	candidates := []string{name}
	if setting != "" {
		dir, _ := filepath.Abs(setting)
		candidates = []string{filepath.Join(dir, name), filepath.Join(dir, "bin", name), setting}
	} else if home := os.Getenv("SUMO_HOME"); home != "" {
		candidates = []string{filepath.Join(home, "bin", name), name}
	}
	for _, c := range candidates {
		if path, err := exec.LookPath(c); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", exec.ErrNotFound
}
