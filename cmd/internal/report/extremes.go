package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// These stand among the measures of extremes.csv, though they come from the summary.
const (
	firstCrash = "first_crash_s"
	firstTouch = "touches"
)

// extremeLook is how a kind of extreme is said.
type extremeLook struct {
	name  string
	value func(float64) string
}

func inUnit(decimals int, unit string) func(float64) string {
	return func(v float64) string { return fixed(v, decimals) + unit }
}

var extremeLooks = map[string]extremeLook{
	runfolder.LongestDelay:   {"longest delay", func(v float64) string { return millis(v) + " ms" }},
	runfolder.LongestSilence: {"longest gap in receptions", func(v float64) string { return millis(v) + " ms" }},
	runfolder.MostNeighbors:  {"most neighbours", inUnit(0, "")},
	runfolder.BusiestStep:    {"busiest step", percent[float64]},
	runfolder.LeastGap:       {"least gap", inUnit(2, " m")},
	runfolder.LeastTTC:       {"least time to collision", inUnit(1, " s")},
	runfolder.HardestBraking: {"hardest braking", inUnit(1, " m/s²")},
	runfolder.FirstRedLight:  {"first passing on red", inUnit(0, " in all")},
	firstTouch:               {"first touch", inUnit(0, " in all")},
	firstCrash:               {"first crash", inUnit(1, " m/s faster than the car in front")},
}

// readExtremes reads extremes.csv, and adds those that the summary of any release has.
func (r *run) readExtremes() error {
	err := r.Extremes(collect(&r.extremes))
	// A later release may know more measures.
	r.extremes = slices.DeleteFunc(r.extremes, func(e runfolder.Extreme) bool { return extremeLooks[e.Measure].name == "" })
	if r.extreme(runfolder.LongestDelay) == nil {
		for _, c := range r.Summary.Classes {
			if c.WorstVehicle != "" {
				r.extremes = append(r.extremes, runfolder.Extreme{Measure: runfolder.LongestDelay, Value: float64(c.WorstPTD), Vehicle: c.WorstVehicle, Time: c.WorstTime})
			}
		}
		slices.SortStableFunc(r.extremes, func(a, b runfolder.Extreme) int { return cmp.Compare(b.Value, a.Value) })
	}
	if s := r.Summary.Safety; s != nil && len(s.CrashList) > 0 {
		c := s.CrashList[0]
		r.extremes = append(r.extremes, runfolder.Extreme{Measure: firstCrash, Value: float64(c.ClosingSpeed), Vehicle: c.Vehicle, Time: c.Time})
	}
	if s := r.Summary.Safety; s != nil && len(s.TouchList) > 0 {
		t := s.TouchList[0]
		r.extremes = append(r.extremes, runfolder.Extreme{Measure: firstTouch, Value: float64(len(s.TouchList)), Vehicle: t.Vehicles[0], Time: t.Time})
	}
	return err
}

// extreme is the first of a measure, or nil.
func (r *run) extreme(measure string) *runfolder.Extreme {
	k := slices.IndexFunc(r.extremes, func(e runfolder.Extreme) bool { return e.Measure == measure })
	if k < 0 {
		return nil
	}
	return &r.extremes[k]
}

// closestCall is the first crash or, in a run about safety, the least gap. The key
// figure and the chart of the gaps go by it. It is nil if there is neither.
func (r *run) closestCall() *runfolder.Extreme {
	if crash := r.extreme(firstCrash); crash != nil || !r.Summary.AboutSafety() {
		return crash
	}
	return r.extreme(runfolder.LeastGap)
}

// headline is what the verdict on safety tells of first, and the map opens on.
func (r *run) headline() *runfolder.Extreme {
	return cmp.Or(r.extreme(firstCrash), r.extreme(firstTouch), r.closestCall())
}

// moment is a link to a vehicle at a time on the run's map.
func (r *run) moment(what, vehicle string, time float64) *page.Moment {
	m := &page.Moment{What: what, Vehicle: vehicle, Time: time}
	if r.recording != nil {
		m.OnMap, m.Run = true, r.recording.Label
	}
	return m
}

// momentOf is nil for no extreme.
func (r *run) momentOf(e *runfolder.Extreme) *page.Moment {
	if e == nil {
		return nil
	}
	look := extremeLooks[e.Measure]
	return r.moment(look.name+", "+look.value(e.Value), e.Vehicle, e.Time)
}

// extremeTable lists the radio's extremes.
func (r *run) extremeTable() page.Table {
	t := page.Table{Title: "Extremes", Columns: []string{"Measure", "Value", whoAndWhen}}
	for _, measure := range []string{runfolder.LongestDelay, runfolder.LongestSilence, runfolder.MostNeighbors, runfolder.BusiestStep} {
		if e, look := r.extreme(measure), extremeLooks[measure]; e != nil {
			t.AddAt(r.momentOf(e), look.name, look.value(e.Value))
		}
	}
	if r.extreme(runfolder.BusiestStep) == nil && !r.fromRows {
		t.Note = "This folder does not record who had the other extremes, or when. Run it again to see them."
	}
	return t
}

const whoAndWhen = "Who and when"

// linkWorst gives each of the worst vehicles, places and seconds a moment. The lowest
// PDRs are means, so theirs is the lowest that the map shows of them.
func (r *run) linkWorst(recorder *playback.Recorder) {
	link := func(list ranking, holds func(e *entry, s playback.Sighting) bool) {
		for k := range list {
			e := &list[k]
			if s, found := recorder.Lowest(func(s playback.Sighting) bool { return holds(e, s) }); found {
				e.moment = r.moment("lowest PDR on the map for "+e.name, s.Vehicle, s.Time)
			}
		}
	}
	link(r.worst.delivery, func(e *entry, s playback.Sighting) bool { return s.Vehicle == e.name })
	link(r.worst.moments, func(e *entry, s playback.Sighting) bool {
		return s.Time > e.at[0]-timeSlack && s.Time < e.at[1]+timeSlack
	})
	link(r.worst.places, func(e *entry, s playback.Sighting) bool {
		return max(math.Abs(s.X-e.at[0]), math.Abs(s.Y-e.at[1])) <= r.Settings.Output.Cell/2
	})
	for k, e := range r.worst.delay {
		at := slices.IndexFunc(r.extremes, func(x runfolder.Extreme) bool { return x.Measure == runfolder.LongestDelay && x.Vehicle == e.name })
		if at >= 0 {
			r.worst.delay[k].moment = r.momentOf(&r.extremes[at])
		}
	}
}
