package encounter

import (
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// drive gives a vehicle's place at a time.
type drive func(time float64) (x, y float64)

// twoCars is a source of 30 s. The first car drives east at 10 m/s, and passes 0,0 at 20 s.
type twoCars struct {
	second     drive
	step, time float64
}

func (s *twoCars) Next(_ context.Context, f *bridge.Frame) error {
	if s.time > 30 {
		return io.EOF
	}
	x, y := s.second(s.time)
	f.Time, f.Vehicles = s.time, []bridge.Vehicle{{ID: "a", X: 10 * (s.time - 20), Speed: 10}, {ID: "b", X: x, Y: y, Speed: 10}}
	s.time += s.step
	return nil
}

func (*twoCars) Close() error { return nil }

// aHearsB is a model in which the first car receives the second while a condition holds.
type aHearsB func(time float64) bool

func (hears aHearsB) Step(f *radio.Frame, out *radio.Result) {
	out.Receptions = append(out.Receptions, radio.Reception{From: 0, To: 1, Received: f.Time})
	if hears(f.Time + 1e-6) {
		out.Receptions = append(out.Receptions, radio.Reception{From: 1, To: 0, Received: f.Time})
	}
}

func TestEncounters(t *testing.T) {
	north := func(at float64) drive { return func(t float64) (x, y float64) { return 0, 10 * (t - at) } }
	always := func(float64) bool { return true }
	for name, c := range map[string]struct {
		second        drive
		hears         aHearsB
		count, warned int
		warning       float64 // of the first car
	}{
		"in time":          {north(22), func(t float64) bool { return t > 17 }, 1, 1, 3},
		"too late":         {north(18), func(t float64) bool { return t > 18 }, 1, 0, 2},
		"only afterwards":  {north(22), func(t float64) bool { return t > 21 }, 1, 0, 0},
		"long forgotten":   {north(22), func(t float64) bool { return t < 2 || t > 19 }, 1, 0, 1},
		"over 3 s apart":   {north(23.5), always, 0, 0, 0},
		"following":        {func(t float64) (x, y float64) { return 10 * (t - 21), 0 }, always, 0, 0, 0},
		"changing lanes":   {func(t float64) (x, y float64) { return 10 * (t - 21), math.Copysign(3, t-20.55) }, always, 0, 0, 0},
		"jumping the road": {func(t float64) (x, y float64) { return 0, math.Copysign(200, t-20.55) }, always, 0, 0, 0},
	} {
		for _, step := range []float64{0.1, 1} {
			path := filepath.Join(t.TempDir(), "encounters.csv")
			writer, err := table.Create[runfolder.EncounterRow](path)
			if err != nil {
				t.Fatal(err)
			}
			counter := &Counter{Counts: func(r2.Vec) bool { return true }, Table: writer}
			err = bridge.Run(t.Context(), &twoCars{second: c.second, step: step}, c.hears, bridge.Options{Step: step, Hearing: hearing.Disk{Range: 100}}, counter)
			if err = errors.Join(err, writer.Close()); err != nil {
				t.Fatal(err)
			}
			rows, err := table.ReadAll[runfolder.EncounterRow](path)
			if found := counter.Result(); err != nil || found.Count != c.count || found.Warned != c.warned || len(rows) != 2*c.count {
				t.Errorf("%s at %g s: %+v in %d rows (%v)", name, step, found, len(rows), err)
			}
			for _, row := range rows {
				// At 10 m/s a car needs 10 + 100/8 m, which it covers in 2.25 s.
				if row.Needed != 2.25 || row.Vehicle == "a" && (row.Time != 20 || row.Warning != c.warning) {
					t.Errorf("%s at %g s: %+v", name, step, row)
				}
			}
		}
	}
}
