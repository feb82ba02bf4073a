package compare

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// The names in a comparison folder, beside the settings, the report and its figures.
const (
	ResultFile   = "comparison.json"
	MarkdownFile = "comparison.md"
	runsDir      = "runs"
	seriesFile   = "series.csv"
	vehiclesFile = "movement-vehicles.csv"
	lanesFile    = "movement-lanes.csv"
	zonesFile    = "movement-zones.csv"
	modelsFile   = "models.csv"
)

// Names lists everything that a comparison may write into its folder.
func Names() []string {
	return []string{
		ResultFile, MarkdownFile, runfolder.SettingsFile, runfolder.ReportFile, runfolder.FiguresDir,
		runsDir, seriesFile, vehiclesFile, lanesFile, zonesFile, modelsFile,
	}
}

// maxMoments bounds the rows of one mobility in series.csv.
const maxMoments = 2000

// Moment is one mobility from the row before up to Time: one step, or several in
// a long run. Here and in every row NaN is an undefined value.
type Moment struct {
	Time        float64 `col:"time_s,time"`
	Mobility    string  `col:"mobility"`
	Position    float64 `col:"position_max_m"`
	PositionRMS float64 `col:"position_rms_m"`
	Speed       float64 `col:"speed_max_mps"`
	SpeedRMS    float64 `col:"speed_rms_mps"`
	Queue       int     `col:"queue"` // the most vehicles that stand at once
	Braking     float64 `col:"braking_max_mps2"`
	LinksShare  float64 `col:"links_differing_share"`
	// The differences of the means over all radios.
	Neighbors float64            `col:"neighbors_difference"`
	PTD       runfolder.PerClass `col:"ptd%d_difference_s"`
	PDR       runfolder.PerClass `col:"pdr%d_difference"`
}

// VehicleRow is one vehicle under one mobility.
type VehicleRow struct {
	Mobility string `col:"mobility"`
	Vehicle  string `col:"vehicle"`
	Lane     string `col:"lane"`
	Turn     string `col:"turn"`
	ErrorColumns
	Parted       float64 `col:"parted_s,time"`
	Rule         string  `col:"parted_rule"`
	StopLine     float64 `col:"stop_line_s,millis"`
	StopLineLate float64 `col:"stop_line_difference_s,millis"`
	Light        string  `col:"stop_line_light"`
	Standing     float64 `col:"standing_s,time"`
	Braking      float64 `col:"braking_max_mps2"`
	Gap          float64 `col:"gap_min_m,millis"`
}

// ErrorColumns is [Errors] in a table.
type ErrorColumns struct {
	Samples     int     `col:"samples"`
	Missing     int     `col:"missing"`
	Position    float64 `col:"position_max_m"`
	PositionRMS float64 `col:"position_rms_m"`
	Speed       float64 `col:"speed_max_mps"`
	SpeedRMS    float64 `col:"speed_rms_mps"`
}

// IsFolder tells a comparison's folder from a run's.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, ResultFile))
	return err == nil
}

// Open reads a comparison folder, complete or not. One that is not names its
// runs, some of which may not exist, and has no figures.
func Open(dir string) (*Result, error) {
	r := &Result{Dir: dir}
	if err := outdir.ReadIndex(filepath.Join(dir, ResultFile), "compare", Format, r); err != nil {
		return nil, err
	}
	for k, f := range r.Findings {
		r.Findings[k].Headline = cmp.Or(f.Headline, f.Text)
		if f.Kind == "" && k == 3 && f.Topic == TopicMovement { // where the first release put it
			r.Findings[k].Kind = KindBraking
		}
	}
	return r, nil
}

// OpenRun opens the run folder of a [Mobility] or a [Model].
func (r *Result) OpenRun(run string) (*runfolder.Run, error) {
	if !filepath.IsLocal(run) {
		return nil, fault.Inputf("%s names the run %q outside its folder; restore the file or compare again", filepath.Join(r.Dir, ResultFile), run)
	}
	return runfolder.Open(filepath.Join(r.Dir, run))
}

// Series returns series.csv, by time and then like Mobilities, with at most
// 2,000 rows for each. It is empty without platoons.
func (r *Result) Series() ([]Moment, error) { return readRows[Moment](r, seriesFile) }

// Vehicles returns movement-vehicles.csv, like Mobilities and then by id.
func (r *Result) Vehicles() ([]VehicleRow, error) { return readRows[VehicleRow](r, vehiclesFile) }

func readRows[T any](r *Result, name string) ([]T, error) {
	rows, err := table.ReadAll[T](filepath.Join(r.Dir, name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return rows, err
}
