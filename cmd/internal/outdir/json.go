package outdir

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// WriteJSON is WriteFile for a value, indented for people to read.
func WriteJSON[T any](path string, value T) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return WriteFile(path, append(text, '\n'))
}

// ReadIndex reads the JSON file that makes a folder the result of the given
// subcommand. Its "format" must be from 1 to newest.
func ReadIndex[T any](path, command string, newest int, value *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return fault.Inputf("%s holds no result (%w); give a folder that `crosstalk %s` wrote", filepath.Dir(path), err, command)
	}
	var version struct{ Format int }
	err = json.Unmarshal(text, &version)
	switch {
	case err != nil:
	case version.Format > newest:
		return fault.Inputf("%s has format %d, and this crosstalk reads up to %d; install a newer one", path, version.Format, newest)
	case version.Format < 1:
		return fault.Inputf("%s has no \"format\", so crosstalk did not write it; give a folder that `crosstalk %s` wrote", path, command)
	default:
		err = json.Unmarshal(text, value)
	}
	if err != nil {
		return fault.Inputf("%s: %w; restore the file or %s again", path, err, command)
	}
	return nil
}
