package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// digestOf sums up the content of some files.
func digestOf(paths []string) (string, error) {
	sum := sha256.New()
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return "", fault.Inputf("%s can be read only once, and a sweep needs it again; save it as a file", path)
		}
		file, err := os.Open(path)
		if err == nil {
			_, err = io.Copy(sum, file)
			file.Close()
		}
		if err != nil {
			return "", fault.Inputf("cannot read the input: %w", err)
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

// filesOf lists, once each, the files that the points' settings name.
func (s *Sweep) filesOf(named func(settings.Settings) []string) (paths []string) {
	for point := 0; point < s.Points(); point += s.Seeds {
		chosen, err := s.settings(point)
		if err != nil {
			continue
		}
		for _, path := range named(chosen) {
			if path != "" && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

func buildingFile(s settings.Settings) []string { return []string{s.Hearing.Buildings} }

// argsDigest is that of the input files in sumo.args. It is empty without any,
// and if one cannot be read, which is for SUMO to report.
func (s *Sweep) argsDigest() string {
	paths := s.filesOf(func(chosen settings.Settings) []string { return study.InputsIn(chosen.SUMO.Args) })
	if len(paths) == 0 {
		return ""
	}
	digest, _ := digestOf(paths)
	return digest
}
