package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/fault"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// facts is what checks and findings are made from.
type facts struct {
	*Result
	settings     settings.Settings
	moved        bool // the mobilities took a step beyond their common start
	sameMovement bool // under the radio models
	sameVerdict  bool // on PTD, under the mobilities
}

func newFacts(r *Result, s settings.Settings, mobilities, byModel []*runfolder.Run) *facts {
	f := &facts{Result: r, settings: s, sameMovement: sameMovement(byModel)}
	if len(mobilities) > 0 {
		base := slices.Index(mobilityNames, r.Mobilities[sumo].RadioDifference.Against)
		f.moved = mobilities[paper].Summary.Steps > 1
		f.sameVerdict = mobilities[sumo].Summary.WithinLimit == mobilities[base].Summary.WithinLimit
	}
	return f
}

// check ties a key of [compare] to a measurement. why is set where the value
// leaves out something that it should cover.
type check struct {
	name, what string
	measure    func(*facts) (value Number, why string)
}

var movementChecks = []check{
	{"replay_position_m", "the furthest that replay is from paper",
		func(f *facts) (Number, string) { return position(f.Mobilities[replay].Deviation.Errors) }},
	{"follow_position_m", "the furthest that follow is from paper on the straight lanes",
		func(f *facts) (Number, string) {
			d := f.Mobilities[follow].Deviation
			if !d.anyStraight() {
				return position(d.Errors)
			}
			return d.Straight.Position.Value, missing(d.Errors) // no lane excuses a lost vehicle
		}},
	{"follow_turn_position_m", "the furthest that follow is from paper on the turning lanes",
		func(f *facts) (Number, string) { return position(f.Mobilities[follow].Deviation.Turning) }},
	{"sumo_position_m", "the furthest that sumo is from paper",
		func(f *facts) (Number, string) { return position(f.Mobilities[sumo].Deviation.Errors) }},
	{"sumo_speed_mps", "the largest difference in speed between sumo and paper",
		func(f *facts) (Number, string) {
			d := f.Mobilities[sumo].Deviation
			return d.Speed.Value, missing(d.Errors)
		}},
	{"sumo_stop_line_s", "the largest difference in stop-line time between sumo and paper",
		func(f *facts) (Number, string) {
			d := f.Mobilities[sumo].Deviation
			if d.CrossedOnce > 0 {
				return d.StopLine.Value, "the stop line is passed in only one of the runs by " + count(d.CrossedOnce, "vehicle")
			}
			return d.StopLine.Value, ""
		}},
	{"sumo_links_percent", "the share of the links that differ under sumo",
		func(f *facts) (Number, string) { return 100 * f.Mobilities[sumo].RadioDifference.LinksShare, "" }},
	{"sumo_in_range_vehicles", "how far sumo moves the mean number of vehicles in range",
		func(f *facts) (Number, string) { return abs(f.Mobilities[sumo].RadioDifference.Neighbors), "" }},
	{"sumo_ptd_percent", "how far sumo moves a class's mean PTD",
		func(f *facts) (Number, string) { return ptdPercent(f.Mobilities[sumo].Radio, f.radioBase()) }},
	{"sumo_pdr_points", "how far sumo moves a class's PDR",
		func(f *facts) (Number, string) { return pdrPoints(f.Mobilities[sumo].Radio, f.radioBase()) }},
	{"paper_braking_mps2", "the hardest braking under the paper's rules",
		func(f *facts) (Number, string) { return f.Mobilities[paper].Driving.Braking.Value, "" }},
	{"paper_on_red_vehicles", "vehicles that cross on red under the paper's rules",
		func(f *facts) (Number, string) { return Number(len(f.Mobilities[paper].Driving.OnRed)), "" }},
	{"paper_meeting_pairs", "pairs that touch in the junction under the paper's rules",
		func(f *facts) (Number, string) { return Number(len(f.Mobilities[paper].Driving.Meetings)), "" }},
}

// modelChecks holds each radio model against the last.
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
	return f.Mobilities[slices.Index(mobilityNames, f.Mobilities[sumo].RadioDifference.Against)].Radio
}

func position(e Errors) (Number, string) { return e.Position.Value, missing(e) }

func missing(e Errors) string {
	if e.Missing == 0 {
		return ""
	}
	return "a vehicle is in only one of the runs, at " + count(e.Missing, "vehicle-step")
}

func ptdPercent(r, base Radio) (Number, string) {
	_, share := largest(shares(r.less(base).PTD, base.PTD))
	return 100 * abs(share), unmatched(r.PTD, base.PTD)
}

func pdrPoints(r, base Radio) (Number, string) {
	_, difference := largest(r.less(base).PDR)
	return 100 * abs(difference), unmatched(r.PDR, base.PDR)
}

// unmatched finds a class that has no difference, as when one run starves it.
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
		out := Check{Name: c.name, Value: Number(table.Significant.Round(float64(value))), Limit: undefined, Pass: true, What: c.what}
		if !compared || !value.Defined() {
			out.Value, why = undefined, "there was nothing to compare"
		}
		if limit := f.settings.Limit(c.name); !math.IsInf(limit, 1) {
			out.Limit, out.Why, out.Pass = Number(limit), why, why == "" && out.Value <= Number(limit)
		}
		if c.name == "follow_position_m" && !f.Mobilities[follow].Deviation.anyStraight() {
			out.What = "the furthest that follow is from paper on any lane, since no platoon goes straight on"
		}
		if out.Value.Defined() || out.Limit.Defined() {
			checks = append(checks, out)
		}
	}
	if len(f.Mobilities) > 0 {
		for _, c := range movementChecks {
			add(c, f.moved && len(f.Mobilities[paper].Lanes) > 0)
		}
	}
	for _, c := range modelChecks() {
		add(c, true)
	}
	return checks
}

// Err names the checks that failed, with the exit status for that. It is nil if none did.
func (r *Result) Err() error {
	var failed []string
	for _, c := range r.Checks {
		switch {
		case c.Pass:
		case c.Value > c.Limit:
			failed = append(failed, fmt.Sprintf("%s is %s, over its limit of %g", c.Name, digits(c.Value, 6), c.Limit))
		default:
			failed = append(failed, c.Name+": "+c.Why)
		}
	}
	if failed == nil {
		return nil
	}
	return fault.Exceeded("%s failed: %s", count(len(failed), "check"), strings.Join(failed, "; "))
}
