package site

import (
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// summaryFormat is the version of site.json.
const summaryFormat = 1

// summary is site.json.
type summary struct {
	Format   int                 `json:"format"`
	Input    string              `json:"input"`
	Junction string              `json:"junction"`
	Verdict  runfolder.Statement `json:"verdict"`
	Tried    string              `json:"tried"`
	Notes    []string            `json:"notes"`
	Credit   string              `json:"credit,omitempty"`
	Coverage runfolder.Coverage  `json:"coverage"` // from the best place
	Places   []rankedPlace       `json:"places"`   // the best first
}

// rankedPlace is a place at its best height.
type rankedPlace struct {
	Place   string                     `json:"place"`
	Antenna float64                    `json:"antenna_m"`
	Worst   runfolder.ApproachCoverage `json:"worst"`
}

func (f *Search) summary() summary {
	s := summary{
		Format: summaryFormat, Input: f.study.Input, Junction: f.junction.ID, Verdict: f.verdict(), Tried: f.tried(),
		Notes: f.Notes, Credit: f.study.About().Credit, Coverage: f.candidates[0].coverage,
	}
	seen := map[r2.Vec]bool{}
	for _, c := range f.candidates {
		if !seen[c.At] {
			seen[c.At] = true
			s.Places = append(s.Places, rankedPlace{f.place(c), c.Profile.Antenna, c.worst})
		}
	}
	return s
}

// IsFolder tells whether dir holds a search.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, summaryFile))
	return err == nil
}

func readSummary(dir string) (*summary, error) {
	s, path := new(summary), filepath.Join(dir, summaryFile)
	if err := outdir.ReadIndex(path, "site", summaryFormat, s); err != nil {
		return nil, err
	}
	if len(s.Coverage) == 0 || len(s.Places) == 0 {
		return nil, fault.Inputf("%s lists no coverage or no places; restore the file or search again", path)
	}
	return s, nil
}
