package runfolder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// Run is a run folder, complete or not. A table that the run did not write reads
// as empty; after a kill, only those written step by step are there.
type Run struct {
	Dir      string
	Summary  Summary
	Settings settings.Settings
}

// Open reads a folder's summary and settings.
func Open(dir string) (*Run, error) {
	r := &Run{Dir: dir}
	err := outdir.ReadIndex(filepath.Join(dir, SummaryFile), "run", Format, &r.Summary)
	if err != nil {
		return nil, err
	}
	if r.Settings, _, err = settings.Load(filepath.Join(dir, SettingsFile)); err != nil {
		return nil, err
	}
	return r, nil
}

// Metrics streams the rows, by time and then by vehicle. It reuses the row, and
// the row's Vehicle shares memory with its whole line: clone one that is kept.
func (r *Run) Metrics(each func(*Metric) error) error {
	return r.SomeMetrics(func(float64, string) bool { return true }, each)
}

// SomeMetrics is Metrics for the wanted rows; the others cost little.
func (r *Run) SomeMetrics(wanted func(time float64, vehicle string) bool, each func(*Metric) error) error {
	// Users pack and unpack CSV files to save space.
	for _, format := range []string{r.Settings.Output.Format, "csv", "csv.gz", "parquet"} {
		path := filepath.Join(r.Dir, metricsStem+format)
		if _, err := os.Stat(path); err == nil {
			return table.Skim(path, 2, func(row *Metric) bool { return wanted(row.Time, row.Vehicle) }, each)
		}
	}
	if r.Summary.Complete {
		return fault.Inputf("%s is missing; restore the file or run again", filepath.Join(r.Dir, metricsStem+r.Settings.Output.Format))
	}
	return nil
}

// Vehicles streams vehicles.csv.
func (r *Run) Vehicles(each func(*VehicleRow) error) error { return stream(r, vehiclesFile, each) }

// Timeline streams timeline.csv.
func (r *Run) Timeline(each func(*Moment) error) error { return stream(r, timelineFile, each) }

// Distance streams distance.csv.
func (r *Run) Distance(each func(*Ring) error) error { return stream(r, distanceFile, each) }

// Links streams links.csv.
func (r *Run) Links(each func(*LinkRow) error) error { return stream(r, linksFile, each) }

// Places streams places.csv.
func (r *Run) Places(each func(*Place) error) error { return stream(r, placesFile, each) }

// Lights streams lights.csv.
func (r *Run) Lights(each func(*LightChange) error) error { return stream(r, lightsFile, each) }

func stream[T any](r *Run, name string, each func(*T) error) error {
	if err := table.Read(filepath.Join(r.Dir, name), each); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
