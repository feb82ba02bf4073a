package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Statement is a headline and the sentences that support it.
type Statement = runfolder.Statement

var say = runfolder.Say

// word puts a finding into words. Here and in wording_radio.go is every sentence
// that a comparison says of its figures.
func (f *facts) word(about Finding) Statement {
	if about.Topic != TopicMovement {
		return f.wordRadio(about)
	} else if len(f.Mobilities) == 0 {
		return say("Movement is not compared.").And("The input brings its own vehicles, so there are no platoons for the paper's rules to move.")
	}
	own, other := &f.Mobilities[paper].Driving, &f.Mobilities[sumo].Driving
	switch about.Kind {
	case KindAgreement:
		return agreement(f.mobility(about.Subject))
	case KindBraking:
		return f.braking(own, other)
	case KindRedLight:
		return redLights(own, other)
	case KindContact:
		return contacts(own, other)
	case KindStopLine:
		return stopLines(own, other, f.Mobilities[sumo].Deviation)
	case KindQueue:
		return say("The queues hold at most %s at once under the paper's rules, and %d in SUMO.", format.Count(own.Queue, "vehicle"), other.Queue)
	case KindGap:
		return say("The smallest gap between bumpers is %.2f m under the paper's rules (ahead of %s at %g s), and %.2f m in SUMO (ahead of %s at %g s).",
			own.Gap.Value, own.Gap.Vehicle, own.Gap.Time, other.Gap.Value, other.Gap.Vehicle, other.Gap.Time).AndIf(about.Main, "A negative gap is an overlap.")
	}
	return say("Movement is not compared.").And("No platoon took a step.")
}

func (r *Result) mobility(name string) *Mobility {
	return &r.Mobilities[slices.Index(mobilityNames, name)]
}

// agreement says whether a mobility stays with paper, and where and why it does not.
func agreement(m *Mobility) Statement {
	d, who := m.Deviation, map[string]string{
		"replay": "With SUMO replaying the paper's rules (replay)",
		"follow": "With SUMO's IDM driving the followers (follow)",
		"sumo":   "With SUMO driving everyone (sumo)",
	}[m.Name]
	switch {
	case d.Parting == nil && d.Position.Value == 0:
		return say("%s, every position is the paper's to the millimetre.", who)
	case d.Parting == nil:
		return say("%s, every vehicle stays within %s of the paper's position.", who, length(d.Position.Value))
	}
	return say("%s, the trajectories first part at %g s.", who, d.Parting.Time).And("%s.", parting(d.Parting)).
		AndIf(d.Position.Value > apart, "They get up to %s apart (%s at %g s; %s root mean square).", length(d.Position.Value), d.Position.Vehicle, d.Position.Time, length(d.PositionRMS))
}

func parting(p *Parting) string {
	if p.Missing {
		return p.Vehicle + " is on the road in only one of the runs"
	}
	light := strings.Replace(p.Light, "yield", "a yielding green", 1)
	role, where := "follower", fmt.Sprintf("%s before its stop line with the light on %s", length(-p.PastLine), light)
	if p.Leader {
		role = "leader"
	}
	if p.PastLine > 0 {
		where = length(p.PastLine) + " past its stop line"
	}
	who := fmt.Sprintf("%s, a %s %s,", p.Vehicle, role, where)
	switch {
	case !p.Accel.Defined() || !p.PaperAccel.Defined():
		return who + " starts in another place"
	case action(p.Accel) == action(p.PaperAccel):
		return fmt.Sprintf("%s drifts from where the paper's rule %q puts it, though in both it %s", who, p.Rule, action(p.Accel))
	}
	return fmt.Sprintf("%s %s under the paper's rule %q, while in SUMO it %s", who, action(p.PaperAccel), p.Rule, action(p.Accel))
}

func action(accel Number) string {
	switch {
	case abs(accel) < 0.005:
		return "holds its speed"
	case accel < 0:
		return fmt.Sprintf("brakes at %.2f m/s²", -accel)
	}
	return fmt.Sprintf("accelerates at %.2f m/s²", accel)
}

func (f *facts) braking(own, other *Driving) (s Statement) {
	at := func(e Extreme) string { return fmt.Sprintf("%.1f m/s² (%s at %g s)", e.Value, e.Vehicle, e.Time) }
	switch {
	case tooHard(own.LeaderBraking.Value):
		// A leader notices the light up to a step after it enters the area.
		v, b, depth := f.settings.Vehicle.CruiseSpeed, f.settings.Vehicle.Decel, f.settings.Intersection.AreaDepth
		s = say("The paper's leaders brake harder than a car can.").And("They reach %s, where a car manages %d m/s².", at(own.LeaderBraking), CarBraking).
			AndIf(v*v > 2*CarBraking*(depth-v*f.settings.Step),
				"They heed the light only in the last D = %g m (intersection.area_depth_m), and a comfortable stop takes %.0f m.", depth, v*v/(2*b))
	case own.HardBrakers > 0:
		s = say("The paper's followers brake harder than a car can.").And("They reach %s, where a car manages %d m/s².", at(own.Braking), CarBraking)
	case own.Braking.Value < 0.05:
		s = say("Nobody brakes under the paper's rules.")
	default:
		s = say("Braking under the paper's rules is within a car's %d m/s².", CarBraking).And("The hardest is %s.", at(own.Braking))
	}
	if other.HardBrakers > 0 {
		return s.And("SUMO too stops %s harder than a car can, at up to %s.", format.Count(other.HardBrakers, "vehicle"), at(other.Braking))
	}
	return s.And("SUMO's hardest is %.1f m/s².", other.Braking.Value)
}

func redLights(own, other *Driving) Statement {
	if len(own.OnRed)+len(other.OnRed) == 0 {
		return say("No vehicle crosses on red, under the paper's rules or in SUMO.")
	}
	some := func(ids []string) string {
		return strings.TrimSuffix(fmt.Sprintf("%s (%s)", format.Count(len(ids), "vehicle"), format.List(ids, 3)), " ()")
	}
	return say("Vehicles cross on red.").And("They are %s under the paper's rules, and %s in SUMO.", some(own.OnRed), some(other.OnRed)).
		AndIf(len(own.OnRed) > 0, "The paper's followers heed no light.")
}

func contacts(own, other *Driving) Statement {
	if len(own.Meetings)+len(other.Meetings) == 0 {
		return say("No two vehicles touch in the junction, under the paper's rules or in SUMO.")
	}
	pairs := func(met []Meeting) string {
		if len(met) == 0 {
			return "none"
		}
		return fmt.Sprintf("%s (first %s and %s at %g s)", format.Count(len(met), "pair"), met[0].Vehicles[0], met[0].Vehicles[1], met[0].Time)
	}
	return say("Vehicles touch in the junction.").And("They are %s under the paper's rules, and %s in SUMO.", pairs(own.Meetings), pairs(other.Meetings))
}

func stopLines(own, other *Driving, d *Deviation) Statement {
	return say("The stop line is passed by %s under the paper's rules, and by %d in SUMO.", format.Count(own.Crossed, "vehicle"), other.Crossed).
		AndIf(d.StopLineMean.Defined(), "Those that pass it in both do so %.2f s %s in SUMO on average; the largest difference is %.2f s (%s).",
			abs(d.StopLineMean), bySign(d.StopLineMean, "later", "earlier"), d.StopLine.Value, d.StopLine.Vehicle)
}

func length(metres Number) string {
	switch metres = abs(metres); {
	case metres < 0.01:
		return format.Significant(1e3*metres, 2) + " mm"
	case metres < 1:
		return format.Significant(100*metres, 2) + " cm"
	}
	return format.Significant(metres, 3) + " m"
}

func bySign(n Number, positive, negative string) string {
	if n < 0 {
		return negative
	}
	return positive
}

// ChecksStatement says how the checks with limits went.
func (r *Result) ChecksStatement() (s Statement) {
	limited := slices.DeleteFunc(slices.Clone(r.Checks), func(c Check) bool { return !c.Limit.Defined() })
	failed := slices.DeleteFunc(slices.Clone(limited), func(c Check) bool { return c.Pass })
	if s.Headline = format.Count(len(limited), "check") + " passed."; len(failed) > 0 {
		s.Headline, limited = fmt.Sprintf("%d of %s failed.", len(failed), format.Count(len(limited), "check")), failed
	} else if len(limited) == 0 {
		s.Headline = "No check has a limit."
	}
	for _, c := range limited {
		s = s.And("%s.", c.sentence())
	}
	return s
}

func (c Check) sentence() string {
	switch {
	case c.Value > c.Limit:
		return fmt.Sprintf("%s is %s, over its limit of %g", c.Name, format.Significant(c.Value, 6), c.Limit)
	case !c.Pass:
		return c.Name + ": " + c.Why
	}
	return fmt.Sprintf("%s is %s, within its limit of %g", c.Name, format.Significant(c.Value, 6), c.Limit)
}
