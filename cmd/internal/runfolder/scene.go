package runfolder

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// Scene is the surroundings of a run, kept in its folder so that a report needs
// nothing else. A trace has none.
type Scene struct {
	Lanes     []Lane   `json:"lanes"`     // the ways through junctions are left out
	Junctions []Line   `json:"junctions"` // outlines
	Buildings [][]Line `json:"buildings"` // each an outline and its courtyards
	Lights    []Light  `json:"lights"`
	// Paths holds the platoons' paths, and Platoons the index of each vehicle's.
	Paths    []Path         `json:"paths,omitempty"`
	Platoons map[string]int `json:"platoons,omitempty"`
}

// Line is a list of x, y in m.
type Line [][2]float64

// Lane is a lane's centre line.
type Lane struct {
	Width float64 `json:"width_m"`
	Line  Line    `json:"line"`
	// Both are empty on the paper's intersection, and in a folder by the first release.
	ID     string `json:"id,omitempty"`
	Street string `json:"street,omitempty"`
}

// Light is the signal at the end of a lane. It shows the most permissive of
// the letters at Links in its signal's state.
type Light struct {
	Lane   int    `json:"lane"` // in Scene.Lanes
	Signal string `json:"signal"`
	Links  []int  `json:"links"`
}

// Path is the line that some platoons follow.
type Path struct {
	Name     string  `json:"name"` // ARM.LANE
	Turn     string  `json:"turn"`
	Line     Line    `json:"line"`
	StopLine float64 `json:"stop_line_m"` // along Line
	Exit     float64 `json:"exit_m"`      // where it leaves the junction
	Signal   string  `json:"signal"`      // with Link, its light in lights.csv
	Link     int     `json:"link"`
}

// maxSceneBytes is the most that a scene may unpack to.
const maxSceneBytes = 1 << 30

// WriteScene keeps the scene in the folder.
func (w *Writer) WriteScene(scene *Scene) error { return scene.Write(w.path(SceneFile)) }

// Write packs the scene into a file.
func (s *Scene) Write(path string) error {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // fails only for an unknown level
	if err := errors.Join(json.NewEncoder(zip).Encode(s), zip.Close()); err != nil {
		return err
	}
	return outdir.WriteFile(path, packed.Bytes())
}

// Scene returns the run's scene, which is empty if it has none.
func (r *Run) Scene() (*Scene, error) {
	scene, path := new(Scene), filepath.Join(r.Dir, SceneFile)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return scene, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := textfile.Truncated(file, maxSceneBytes)
	if err == nil {
		err = json.NewDecoder(text).Decode(scene)
	}
	if err == nil {
		err = scene.check()
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w; delete the file to do without the roads", path, err)
	}
	return scene, nil
}

func (s *Scene) check() error {
	for _, light := range s.Lights {
		if light.Lane < 0 || light.Lane >= len(s.Lanes) {
			return errors.New("a light stands on no lane")
		}
	}
	for _, path := range s.Platoons {
		if path < 0 || path >= len(s.Paths) {
			return errors.New("a vehicle drives on no path")
		}
	}
	return nil
}
