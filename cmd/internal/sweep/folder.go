package sweep

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// The names in a sweep's folder.
const (
	planFile        = "sweep.json"
	ResultsFile     = "sweep.csv"
	meansFile       = "means.csv"
	distanceFile    = "distance.csv"
	differencesFile = "differences.csv"
	ringsDir        = "rings"    // the distance.csv of each point
	pointsDir       = "points"   // a result for each point that has ended
	movementDir     = "movement" // a folder for each movement in use, or that failed
	slurmDir        = "slurm"
)

var names = []string{
	planFile, runfolder.SettingsFile, ResultsFile, meansFile, safetyFile, trafficFile, pointsDir, movementDir, slurmDir, runfolder.ReportFile, runfolder.FiguresDir,
	distanceFile, differencesFile, ringsDir, runfolder.MethodsFile,
}

// folderFormat is the version of a sweep's folder.
const folderFormat = 1

// record is sweep.json.
type record struct {
	Format  int    `json:"format"`
	Version string `json:"crosstalk_version"`
	Plan
	// Digest is of the input's files, so that old and new results are not mixed.
	Digest string `json:"input_sha256"`
	// ArgsDigest is of those that only sumo.args names. An earlier release's folder has none.
	ArgsDigest string `json:"args_sha256,omitempty"`
	findings
}

// Sweep is a plan with its folder.
type Sweep struct {
	Plan
	Dir     string
	Version string // of the crosstalk that began it

	fixedDemand string // as in findings

	env   study.Env
	input *study.Input
	claim *outdir.Dir // nil in a Slurm task
}

// result is what a point leaves.
type result struct {
	Error            string          `json:"error,omitempty"`
	Caution          string          `json:"caution,omitempty"`
	Warnings         []string        `json:"warnings,omitempty"`
	About            runfolder.About `json:"about"`
	runfolder.Totals `json:"totals"`
	Safety           *runfolder.Safety `json:"safety,omitempty"` // without its lists
	runfolder.JunctionResults
}

// Begin checks the plan and gives it a folder. A folder that holds the same plan
// is resumed, unless force asks for a fresh start.
func Begin(plan Plan, out string, force bool, env study.Env) (*Sweep, error) {
	if err := plan.Check(); err != nil {
		return nil, err
	}
	s := &Sweep{Plan: plan, Version: version.String(), env: env}
	digest, err := s.openInput()
	if err != nil {
		return nil, err
	}
	if err := s.checkSomePointRuns(); err != nil {
		return nil, err
	}
	if out != "" && !force && IsFolder(out) {
		s.Dir, s.claim = out, outdir.Resume(out, names)
		return s, s.checkSame(digest)
	}
	if s.claim, err = outdir.Claim(out, force, names); err != nil {
		return nil, err
	}
	s.Dir = s.claim.Path
	// The plan comes first: from then on the folder is known as this sweep's.
	begun := record{Format: folderFormat, Version: s.Version, Plan: plan, Digest: digest, ArgsDigest: s.argsDigest()}
	if err := outdir.WriteJSON(s.path(planFile), begun); err != nil {
		return nil, err
	}
	return s, s.writeSettings()
}

func (s *Sweep) writeSettings() error {
	return outdir.WriteFile(s.path(runfolder.SettingsFile), []byte(s.Base.TOML()))
}

// openInput returns the digest of the input's files.
func (s *Sweep) openInput() (digest string, err error) {
	if s.input, err = study.OpenInput(s.Input); err != nil {
		return "", err
	}
	for point := 0; point < s.Points(); point += s.Seeds {
		if chosen, err := s.settings(point); err == nil {
			s.input.Expect(chosen)
		}
	}
	return digestOf(append(s.input.Files(), s.filesOf(buildingFile)...))
}

// checkSomePointRuns refuses what would fail every point, such as a missing SUMO.
func (s *Sweep) checkSomePointRuns() (first error) {
	for point := 0; point < s.Points(); point += s.Seeds {
		st, err := s.study(point)
		if err == nil {
			for _, note := range st.Notes {
				s.env.Log.Warn().Msg(note)
			}
			return nil
		} else if first == nil {
			first = err
		}
	}
	return first
}

func (s *Sweep) checkSame(digest string) error {
	var earlier record
	if err := readPlan(s.Dir, &earlier); err != nil {
		return err
	}
	if _, err := os.Stat(s.path(runfolder.SettingsFile)); err != nil && len(s.pending()) == s.Points() {
		if err := s.writeSettings(); err != nil { // it was killed between its first two files
			return err
		}
	}
	base, _, err := settings.Load(s.path(runfolder.SettingsFile))
	if err != nil {
		return err
	}
	// Requirements change no result, so the stored runs are held against the new ones.
	sameRequire := base.Require == s.Base.Require
	base.Require = s.Base.Require
	differs := ""
	if changed := s.Base.Differences(base); len(changed) > 0 {
		differs = fmt.Sprintf("with %s = %s", changed[0].Key, changed[0].From)
	} else if earlier.Digest != digest || earlier.ArgsDigest != "" && earlier.ArgsDigest != s.argsDigest() {
		differs = "of another input, or one that has changed since"
	} else if earlier.Seeds != s.Seeds || !slices.EqualFunc(earlier.Axes, s.Axes, func(a, b Axis) bool { return a.Key == b.Key && slices.Equal(a.Values, b.Values) }) {
		differs = "with other --vary or --seeds"
	}
	if differs != "" {
		return fault.Inputf("%s holds a sweep %s; choose another folder with --out, or replace it with --force", s.Dir, differs)
	}
	if !sameRequire {
		if err := s.writeSettings(); err != nil {
			return err
		}
	}
	if earlier.Version != s.Version {
		s.env.Log.Warn().Msgf("crosstalk %s began this sweep, and its results are kept; --force would start afresh", earlier.Version)
	}
	s.Version = earlier.Version
	s.env.Log.Info().Msgf("resuming: %d of %d runs are done", s.Points()-len(s.pending()), s.Points())
	return nil
}

// open reads the plan and the settings of a sweep's folder, but not its input.
func open(dir string) (s *Sweep, err error) {
	var r record
	if err := readPlan(dir, &r); err != nil {
		return nil, err
	}
	s = &Sweep{Plan: r.Plan, Dir: dir, Version: r.Version, fixedDemand: r.FixedDemand}
	if s.Base, _, err = settings.Load(s.path(runfolder.SettingsFile)); err != nil {
		return nil, err
	}
	return s, s.Check()
}

func readPlan(dir string, r *record) error {
	return outdir.ReadIndex(filepath.Join(dir, planFile), "sweep", folderFormat, r)
}

func (s *Sweep) path(elements ...string) string {
	return filepath.Join(append([]string{s.Dir}, elements...)...)
}

func (s *Sweep) resultPath(point int) string { return s.path(pointsDir, fmt.Sprintf("%d.json", point)) }

func (s *Sweep) study(point int) (*study.Study, error) {
	chosen, err := s.settings(point)
	if err != nil {
		return nil, err
	}
	return s.input.Study(chosen, s.env)
}

// pending lists the points that have no good result. Failed ones are among
// them, since what failed them may have been mended.
func (s *Sweep) pending() (points []int) {
	for point := range s.Points() {
		var r result
		if readJSON(s.resultPath(point), &r) != nil || r.Error != "" {
			points = append(points, point)
		}
	}
	return points
}

func readJSON[T any](path string, value *T) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
