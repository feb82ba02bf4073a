package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// facts is what checks and findings are made from.
type facts struct {
	*Result
	settings     settings.Settings
	moved        bool             // the mobilities took a step beyond their common start
	sameMovement bool             // under the radio models
	sameVerdict  bool             // on PTD, under the mobilities
	runs         []*runfolder.Run // of the mobilities
	modelRuns    []*runfolder.Run
}

func newFacts(r *Result, s settings.Settings, mobilities, byModel []*runfolder.Run) *facts {
	f := &facts{Result: r, settings: s, sameMovement: sameMovement(byModel), runs: mobilities, modelRuns: byModel}
	if len(mobilities) > 0 {
		f.moved = mobilities[paper].Summary.Steps > 1 && len(r.Mobilities[paper].Lanes) > 0
		f.sameVerdict = mobilities[sumo].Summary.WithinLimit == mobilities[slices.Index(mobilityNames, r.Mobilities[sumo].RadioDifference.Against)].Summary.WithinLimit
	}
	return f
}

// check ties a key of [compare] to a measurement. If the value misses something
// that it should cover, why says what, and the check fails.
type check struct {
	name, what string
	measure    func(*facts) (value Number, why string)
}

var movementChecks = []check{
	{"replay_position_m", "largest position error, replayed against computed",
		func(f *facts) (Number, string) { return position(f.Mobilities[replay].Deviation.Errors) }},
	{"follow_position_m", "largest position error on straight lanes, SUMO's followers against computed",
		func(f *facts) (Number, string) {
			d := f.Mobilities[follow].Deviation
			if !d.anyStraight() {
				return position(d.Errors)
			}
			return d.Straight.Position.Value, missing(d.Errors) // a missing vehicle fails the check on any lane
		}},
	{"follow_turn_position_m", "largest position error on turning lanes, SUMO's followers against computed",
		func(f *facts) (Number, string) { return position(f.Mobilities[follow].Deviation.Turning) }},
	{"sumo_position_m", "largest position error, driven by SUMO against computed",
		func(f *facts) (Number, string) { return position(f.Mobilities[sumo].Deviation.Errors) }},
	{"sumo_speed_mps", "largest speed error, driven by SUMO against computed",
		func(f *facts) (Number, string) {
			d := f.Mobilities[sumo].Deviation
			return d.Speed.Value, missing(d.Errors)
		}},
	{"sumo_stop_line_s", "largest difference in stop-line time, driven by SUMO against computed",
		func(f *facts) (Number, string) {
			d := f.Mobilities[sumo].Deviation
			if d.CrossedOnce > 0 {
				return d.StopLine.Value, "the stop line is passed in only one of the runs by " + format.Count(d.CrossedOnce, "vehicle")
			}
			return d.StopLine.Value, ""
		}},
	{"sumo_links_percent", "share of the links that differ when SUMO drives",
		func(f *facts) (Number, string) { return 100 * f.Mobilities[sumo].RadioDifference.LinksShare, "" }},
	{"sumo_in_range_vehicles", "change in the mean number of vehicles in range when SUMO drives",
		func(f *facts) (Number, string) { return abs(f.Mobilities[sumo].RadioDifference.Neighbors), "" }},
	{"sumo_ptd_percent", "largest change in a class's mean PTD when SUMO drives",
		func(f *facts) (Number, string) { return ptdPercent(f.Mobilities[sumo].Radio, f.radioBase()) }},
	{"sumo_pdr_points", "largest change in a class's PDR when SUMO drives",
		func(f *facts) (Number, string) { return pdrPoints(f.Mobilities[sumo].Radio, f.radioBase()) }},
	{"paper_braking_mps2", "hardest braking under the paper's rules",
		func(f *facts) (Number, string) { return f.Mobilities[paper].Driving.Braking.Value, "" }},
	{"paper_on_red_vehicles", "vehicles that pass any red light under the paper's rules",
		func(f *facts) (Number, string) { return Number(len(f.Mobilities[paper].Driving.OnRed)), "" }},
	{"paper_meeting_pairs", "pairs of vehicles that touch under the paper's rules",
		func(f *facts) (Number, string) { return Number(len(f.Mobilities[paper].Driving.Meetings)), "" }},
}

// modelChecks compares each radio model with the reference, which is the last.
func modelChecks() (checks []check) {
	for k, m := range models.All[:len(models.All)-1] {
		against := " by " + m.Title + " from " + models.Reference.Title + "'s"
		checks = append(checks,
			check{m.Name + "_model_ptd_percent", "largest difference of a class's mean PTD" + against, againstReference(k, ptdPercent)},
			check{m.Name + "_model_pdr_points", "largest difference of a class's PDR" + against, againstReference(k, pdrPoints)})
	}
	return checks
}

func (d *Deviation) anyStraight() bool { return d.Straight.Samples+d.Straight.Missing > 0 }

func (f *facts) radioBase() Radio {
	return f.mobility(f.Mobilities[sumo].RadioDifference.Against).Radio
}

func position(e Errors) (Number, string) { return e.Position.Value, missing(e) }

func missing(e Errors) string {
	if e.Missing == 0 {
		return ""
	}
	return "a vehicle is in only one of the runs, at " + format.Count(e.Missing, "vehicle-step")
}

func ptdPercent(r, base Radio) (Number, string) {
	_, share := largest(shares(r.minus(base).PTD, base.PTD))
	return 100 * abs(share), unmatched(r.PTD, base.PTD)
}

func pdrPoints(r, base Radio) (Number, string) {
	_, difference := largest(r.minus(base).Delivery())
	return 100 * abs(difference), unmatched(r.Delivery(), base.Delivery())
}

// unmatched finds a class that has no difference, as when it sends nothing in one run.
func unmatched(a, b PerClass) string {
	for m := range a {
		if a[m].Defined() != b[m].Defined() {
			return fmt.Sprintf("AC%d has a value in only one of the runs", m)
		}
	}
	return ""
}

func againstReference(model int, measure func(r, base Radio) (Number, string)) func(*facts) (Number, string) {
	return func(f *facts) (Number, string) {
		value, why := measure(f.Models[model].Radio, f.reference().Radio)
		if !f.sameMovement {
			why = "the models did not get the same movement"
		}
		return value, why
	}
}

// checks leaves out only what has neither a value nor a limit.
func (f *facts) checks() []Check {
	checks := []Check{}
	add := func(c check, compared bool) {
		value, why := c.measure(f)
		out := Check{Name: c.name, Value: Number(table.Significant.Round(float64(value))), Limit: undefined, Pass: true, What: f.forLaw(c.what)}
		if !compared || !value.Defined() {
			out.Value, why = undefined, "there was nothing to compare"
		}
		if limit := f.settings.Limit(c.name); !math.IsInf(limit, 1) {
			out.Checked, out.Limit, out.Why, out.Pass = true, Number(limit), why, why == "" && out.Value <= Number(limit)
		}
		if c.name == "follow_position_m" && !f.Mobilities[follow].Deviation.anyStraight() {
			out.What = "largest position error on any lane (no platoon goes straight on), SUMO's followers against computed"
		}
		if out.Value.Defined() || out.Limit.Defined() {
			checks = append(checks, out)
		}
	}
	if len(f.Mobilities) > 0 {
		for _, c := range movementChecks {
			add(c, f.moved)
		}
	}
	if !f.Sidelink {
		for _, c := range modelChecks() {
			add(c, true)
		}
	}
	return checks
}

// Err names the checks that failed, with the exit status for that. It is nil if none did.
func (r *Result) Err() error {
	var failed []string
	for _, c := range r.Checks {
		if !c.Pass {
			failed = append(failed, c.sentence())
		}
	}
	if failed == nil {
		return nil
	}
	return fault.Exceededf("%s failed: %s", format.Count(len(failed), "check"), strings.Join(failed, "; "))
}
