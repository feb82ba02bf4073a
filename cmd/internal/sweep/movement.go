package sweep

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// movement is a group of points whose vehicles move alike, because only the radio
// differs between them. Their positions are recorded once and played to each.
type movement struct {
	dir    string // for SUMO's files and the recording
	points []int  // those that are to be run
	own    bool   // it is one point's, and cannot be recorded
	shared bool   // tasks on other machines play its recording too

	once   sync.Once
	about  recordingInfo
	err    error
	left   atomic.Int64 // points that have not ended
	failed atomic.Bool
}

// recordingFile changes its name with its format, so that one by another release is made again.
const recordingFile = "frames.gob"

// recordingInfo is written beside a recording when that is complete.
type recordingInfo struct {
	SUMOVersion string   `json:"sumo_version"`
	Warnings    []string `json:"warnings,omitempty"`
	// Centre is that of the map of a trace in degrees, on which its buildings are placed.
	Centre *geo.Point `json:"centre,omitempty"`
}

// movements groups the given points, which are in ascending order.
func (s *Sweep) movements(points []int) (groups []*movement) {
	wanted := make([]bool, s.Points())
	for _, point := range points {
		wanted[point] = true
	}
	// All points are walked, so that a movement's folder is named the same
	// whichever of them are left.
	byKey := map[string]*movement{}
	for point := range wanted {
		key := strconv.Itoa(point) // A point with impossible settings shares its movement with no other.
		chosen, err := s.settings(point)
		// Under a control law the radio may steer, and safety is measured between the frames.
		// A recording also lacks the headings by which background traffic is checked for touches.
		own := err == nil && (chosen.Controlled() || chosen.WantsShare() || chosen.Platoon.Background)
		if err == nil && !own {
			key = s.input.MovementKey(chosen)
		}
		m := byKey[key]
		if m == nil {
			m = &movement{dir: s.path(movementDir, strconv.Itoa(point)), own: own}
			byKey[key], groups = m, append(groups, m)
		}
		if wanted[point] {
			m.points = append(m.points, point)
			m.left.Add(1)
		}
	}
	return slices.DeleteFunc(groups, func(m *movement) bool { return len(m.points) == 0 })
}

// start gives a point its vehicles, and the version of the SUMO that moved them.
func (m *movement) start(ctx context.Context, st *study.Study) (*study.Movement, string, error) {
	if len(m.points) == 1 && !m.shared {
		source, err := st.Start(ctx, m.dir)
		if err != nil {
			return nil, "", err
		}
		return source, source.SUMOVersion(), nil
	}
	m.once.Do(func() { m.err = m.record(ctx, st) })
	if m.err != nil {
		return nil, "", m.err
	}
	player, err := playRecording(filepath.Join(m.dir, recordingFile))
	if err != nil {
		return nil, "", err
	}
	source := &study.Movement{Source: player, Step: st.Settings.Step, Warnings: slices.Clone(m.about.Warnings)}
	if m.about.Centre != nil {
		source.Projection = geo.Local(*m.about.Centre)
	}
	return source, m.about.SUMOVersion, nil
}

// record makes the recording, unless an earlier attempt has.
func (m *movement) record(ctx context.Context, st *study.Study) error {
	done := filepath.Join(m.dir, recordingFile+".json")
	if readJSON(done, &m.about) == nil {
		return nil
	}
	if err := os.MkdirAll(m.dir, 0o777); err != nil {
		return err
	}
	source, err := st.Start(ctx, m.dir)
	if err != nil {
		return err
	}
	m.about.SUMOVersion = source.SUMOVersion()
	if st.Kind == runfolder.KindTrace && source.Projection != nil {
		at := source.Projection.ToGlobe(r2.Vec{}) // Rounding restores the round centre exactly.
		m.about.Centre = &geo.Point{Lat: table.Degrees.Round(at.Lat), Lon: table.Degrees.Round(at.Lon)}
	}
	if err := cmp.Or(writeRecording(ctx, source, filepath.Join(m.dir, recordingFile)), source.Close()); err != nil {
		return err
	}
	m.about.Warnings = source.Warnings
	return outdir.WriteJSON(done, m.about)
}

// release notes that a point has ended. After the last the folder goes, unless
// it holds the log of a failure.
func (m *movement) release(failed bool) error {
	if failed {
		m.failed.Store(true)
	}
	if m.left.Add(-1) > 0 || m.failed.Load() || m.shared {
		return nil
	}
	return os.RemoveAll(m.dir)
}
