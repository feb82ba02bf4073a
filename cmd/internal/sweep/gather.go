package sweep

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// Results is every point's result.
type Results struct {
	*Sweep
	points []result

	demandUnchecked bool // The folder has no findings.
}

// Gather reads the points' files and writes the tables. These do not
// depend on where the points ran, or on how often the sweep was resumed.
func (s *Sweep) Gather() (*Results, error) {
	r := s.results("it left no result; see the logs in " + slurmDir + "/")
	if len(r.Failures()) == 0 {
		if err := os.RemoveAll(s.path(movementDir)); err != nil {
			return nil, err
		}
	}
	return r, cmp.Or(r.writeTables(), r.writeFindings())
}

// results reads the points. One that has no file gets the given error.
func (s *Sweep) results(missing string) *Results {
	r := &Results{Sweep: s, points: make([]result, s.Points())}
	for point := range r.points {
		if readJSON(s.resultPath(point), &r.points[point]) != nil {
			r.points[point] = result{Error: missing}
		}
	}
	return r
}

// IsFolder says whether dir holds a sweep.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, planFile))
	return err == nil
}

// Read returns the results so far of the sweep in dir.
func Read(dir string) (*Results, error) {
	s, err := open(dir)
	if err != nil {
		return nil, err
	}
	r := s.results("it has not run yet; the sweep's own command resumes")
	_, err = os.Stat(s.path(runfolder.MethodsFile)) // It is written with the findings.
	r.demandUnchecked = err != nil
	return r, nil
}

// Commit lets a forced sweep take the place of the earlier one.
func (s *Sweep) Commit() error {
	err := s.claim.Commit()
	s.Dir = s.claim.Path
	return err
}

// Failures has a line for each point that failed.
func (r *Results) Failures() (lines []string) {
	for point, p := range r.points {
		if p.Error != "" {
			lines = append(lines, fmt.Sprintf("%s: %s", r.label(point), p.Error))
		}
	}
	return lines
}

// value is NaN for a point that failed.
func (r *Results) value(point int, m measure, ac int) float64 {
	if p := &r.points[point]; p.Error == "" {
		return m.of(p, ac)
	}
	return math.NaN()
}
