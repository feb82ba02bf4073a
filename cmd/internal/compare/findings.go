package compare

import (
	"fmt"
	"strings"
)

type findings []Finding

func (fs *findings) add(topic string, main bool, sentences ...string) {
	if text := strings.Join(strings.Fields(strings.Join(sentences, " ")), " "); text != "" {
		*fs = append(*fs, Finding{topic, main, text})
	}
}

func (f *facts) findings() []Finding {
	var out findings
	switch {
	case len(f.Mobilities) == 0:
		out.add(TopicMovement, true, "Movement is not compared: the input brings its own vehicles, so there are no platoons for the paper's rules to move.")
	case !f.moved || len(f.Mobilities[paper].Lanes) == 0:
		out.add(TopicMovement, true, "Movement is not compared: no platoon took a step.")
	default:
		f.movementFindings(&out)
		f.radioFindings(&out)
	}
	f.modelFindings(&out)
	return out
}

func (f *facts) movementFindings(out *findings) {
	own, other := &f.Mobilities[paper].Driving, &f.Mobilities[sumo].Driving
	for _, m := range f.Mobilities[replay:] {
		out.add(TopicMovement, m.Deviation.Parting != nil, agreement(m.Name, m.Deviation))
	}
	out.add(TopicMovement, own.HardBrakers > 0, f.braking(own, other))
	out.add(TopicMovement, len(own.OnRed)+len(other.OnRed) > 0, onRed(own, other))
	out.add(TopicMovement, len(own.Meetings)+len(other.Meetings) > 0, meetings(own, other))
	out.add(TopicMovement, false, stopLines(own, other, f.Mobilities[sumo].Deviation))
	out.add(TopicMovement, false, fmt.Sprintf("The queues hold at most %s at once under the paper's rules, and %d in SUMO.", count(own.Queue, "vehicle"), other.Queue))
	out.add(TopicMovement, own.Gap.Value < 0 || other.Gap.Value < 0, gaps(own, other))
}

// agreement says whether a mobility stays with paper, and where and why it does not.
func agreement(name string, d *Deviation) string {
	who := map[string]string{
		"replay": "With SUMO replaying the paper's rules (replay)",
		"follow": "With SUMO's IDM driving the followers (follow)",
		"sumo":   "With SUMO driving everyone (sumo)",
	}[name]
	switch {
	case d.Parting == nil && d.Position.Value == 0:
		return who + ", every position is the paper's to the millimetre."
	case d.Parting == nil:
		return fmt.Sprintf("%s, every vehicle stays within %s of the paper's position.", who, length(d.Position.Value))
	}
	text := fmt.Sprintf("%s, the trajectories first part at %g s: %s.", who, d.Parting.Time, parting(d.Parting))
	if d.Position.Value > apart {
		text += fmt.Sprintf(" They get up to %s apart (%s at %g s; %s root mean square).", length(d.Position.Value), d.Position.Vehicle, d.Position.Time, length(d.PositionRMS))
	}
	return text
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

func (f *facts) braking(own, other *Driving) string {
	at := func(e Extreme) string { return fmt.Sprintf("%.1f m/s² (%s at %g s)", e.Value, e.Vehicle, e.Time) }
	bySUMO := fmt.Sprintf(" SUMO's hardest is %.1f m/s².", other.Braking.Value)
	if other.HardBrakers > 0 {
		bySUMO = fmt.Sprintf(" SUMO too stops %s harder than a car can, at up to %s.", count(other.HardBrakers, "vehicle"), at(other.Braking))
	}
	switch depth := f.settings.Intersection.AreaDepth; {
	case tooHard(own.LeaderBraking.Value):
		text := fmt.Sprintf("The paper's leaders brake harder than a car can: up to %s, where a car manages %d m/s².", at(own.LeaderBraking), CarBraking)
		// A leader notices the light up to a step after it enters the area.
		v, b := f.settings.Vehicle.CruiseSpeed, f.settings.Vehicle.Decel
		if v*v > 2*CarBraking*(depth-v*f.settings.Step) {
			text += fmt.Sprintf(" They heed the light only in the last D = %g m (intersection.area_depth_m), and a comfortable stop takes %.0f m.", depth, v*v/(2*b))
		}
		return text + bySUMO
	case own.HardBrakers > 0:
		return fmt.Sprintf("The paper's followers brake harder than a car can: up to %s, where a car manages %d m/s².", at(own.Braking), CarBraking) + bySUMO
	case own.Braking.Value < 0.05:
		return "Nobody brakes under the paper's rules." + bySUMO
	}
	return fmt.Sprintf("Braking under the paper's rules is within a car's %d m/s²: at most %s.", CarBraking, at(own.Braking)) + bySUMO
}

func onRed(own, other *Driving) string {
	if len(own.OnRed)+len(other.OnRed) == 0 {
		return "No vehicle crosses on red, under the paper's rules or in SUMO."
	}
	text := fmt.Sprintf("Crossing on red: %s under the paper's rules, and %s in SUMO.", some(own.OnRed), some(other.OnRed))
	if len(own.OnRed) > 0 {
		text += " The paper's followers heed no light."
	}
	return text
}

func meetings(own, other *Driving) string {
	if len(own.Meetings)+len(other.Meetings) == 0 {
		return "No two vehicles touch in the junction, under the paper's rules or in SUMO."
	}
	pairs := func(met []Meeting) string {
		if len(met) == 0 {
			return "none"
		}
		return fmt.Sprintf("%s (first %s and %s at %g s)", count(len(met), "pair"), met[0].Vehicles[0], met[0].Vehicles[1], met[0].Time)
	}
	return fmt.Sprintf("Vehicles that touch in the junction: %s under the paper's rules, and %s in SUMO.", pairs(own.Meetings), pairs(other.Meetings))
}

func stopLines(own, other *Driving, d *Deviation) string {
	text := fmt.Sprintf("The stop line is passed by %s under the paper's rules, and by %d in SUMO.", count(own.Crossed, "vehicle"), other.Crossed)
	if !d.StopLineMean.Defined() {
		return text
	}
	return text + fmt.Sprintf(" Those that pass it in both do so %.2f s %s in SUMO on average; the largest difference is %.2f s (%s).",
		abs(d.StopLineMean), bySign(d.StopLineMean, "later", "earlier"), d.StopLine.Value, d.StopLine.Vehicle)
}

func gaps(own, other *Driving) string {
	if !own.Gap.Value.Defined() || !other.Gap.Value.Defined() {
		return ""
	}
	text := fmt.Sprintf("The smallest gap between bumpers is %.2f m under the paper's rules (ahead of %s at %g s), and %.2f m in SUMO (ahead of %s at %g s).",
		own.Gap.Value, own.Gap.Vehicle, own.Gap.Time, other.Gap.Value, other.Gap.Vehicle, other.Gap.Time)
	if own.Gap.Value < 0 || other.Gap.Value < 0 {
		text += " A negative gap is an overlap."
	}
	return text
}
