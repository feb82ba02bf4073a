package playback

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// poolingTime is the time in s over which the packet model's PDR is pooled.
const poolingTime = 2

// delivered is the PDR of a step in which a vehicle's packets had receivers.
type delivered struct {
	time float64
	pdr  runfolder.PerClass
}

// remember keeps the row's PDR, and forgets the vehicle's that are too old to show.
func (rec *Recorder) remember(m *runfolder.Metric) {
	const slack = 1e-4 // s; under half of the shortest step
	steps := rec.recent[m.Vehicle]
	if steps == nil {
		steps = new([]delivered)
		rec.recent[strings.Clone(m.Vehicle)] = steps
	}
	*steps = slices.DeleteFunc(*steps, func(d delivered) bool { return m.Time-d.time > poolingTime-slack })
	if slices.ContainsFunc(m.PDR[:], func(pdr float64) bool { return !math.IsNaN(pdr) }) {
		*steps = append(*steps, delivered{m.Time, m.PDR})
	}
}

// pooled is the mean of a vehicle's remembered steps. It is NaN for a class that had none.
func (rec *Recorder) pooled(vehicle string) (pdr runfolder.PerClass) {
	for class := range pdr {
		var sum, steps float64
		for _, d := range *rec.recent[vehicle] {
			if !math.IsNaN(d.pdr[class]) {
				sum, steps = sum+d.pdr[class], steps+1
			}
		}
		pdr[class] = sum / steps
	}
	return pdr
}

// markCutOff gives a PDR of 0 to the radios that nobody hears, though others are in range.
// A link budget's own PDR counts only those who hear, and so has no value for them.
func (rec *Recorder) markCutOff(f *frame) error {
	if !rec.run.Settings.Hearing.ByBudget() {
		return nil
	}
	places, index := f.radios()
	if err := rec.inRange.Build(places, hearing.Disk{Range: rec.run.Settings.Radio.Range}); err != nil {
		return err
	}
	for radio, k := range index {
		if s := &f.vehicles[k]; s.neighbors == 0 && len(rec.inRange.AppendNeighbors(nil, int32(radio))) > 0 {
			s.pdr = runfolder.PerClass{}
		}
	}
	return nil
}

// radios returns the places of the frame's radios, and each one's index among its vehicles.
func (f *frame) radios() (places []r2.Vec, index []int32) {
	for k, s := range f.vehicles {
		if !math.IsNaN(s.neighbors) {
			places, index = append(places, r2.Vec{X: s.x, Y: s.y}), append(index, int32(k))
		}
	}
	return places, index
}

// pdrWords returns what the map calls a vehicle's PDR, and why it may have none.
func (rec *Recorder) pdrWords() (name, none string) {
	within := fmt.Sprintf(" within %g m", rec.run.Settings.Radio.Range)
	if rec.run.Settings.Hearing.ByBudget() {
		within = ""
	}
	if rec.recent == nil {
		return "PDR" + within, "no packet with a receiver" + within
	}
	lately := fmt.Sprintf(" in the last %d s", poolingTime)
	return "PDR" + within + lately, "no packet with a receiver" + within + lately
}

// Sighting is a vehicle in one of the map's frames.
type Sighting struct {
	Vehicle    string
	Time, X, Y float64
}

// Lowest finds, among the sightings that keep accepts, the first with the lowest PDR over all classes.
func (rec *Recorder) Lowest(keep func(Sighting) bool) (lowest Sighting, found bool) {
	rates, least := rec.run.Rates(), math.Inf(1)
	for _, f := range rec.frames {
		for _, s := range f.vehicles {
			sighting := Sighting{s.id, f.time, s.x, s.y}
			if !keep(sighting) {
				continue
			}
			var sum, weight float64
			for class, pdr := range s.pdr {
				if !math.IsNaN(pdr) {
					sum, weight = sum+rates[class]*pdr, weight+rates[class]
				}
			}
			if sum/weight < least {
				lowest, found, least = sighting, true, sum/weight
			}
		}
	}
	return lowest, found
}
