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

// word puts a finding into words. The wording files hold every sentence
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
		return f.redLights()
	case KindContact:
		return f.contacts()
	case KindStopLine:
		return stopLines(own, other, f.Mobilities[sumo].Deviation)
	case KindQueue:
		return say("The queues hold at most %s at once under the paper's rules, and %d in SUMO.", format.Count(own.Queue, "vehicle"), other.Queue)
	case KindGap:
		return say("The smallest gap between bumpers is %.2f m under the paper's rules (ahead of %s at %g s), and %.2f m in SUMO (ahead of %s at %g s).",
			own.Gap.Value, own.Gap.Vehicle, own.Gap.Time, other.Gap.Value, other.Gap.Vehicle, other.Gap.Time).AndIf(about.Main, "A negative gap is an overlap.").
			AndIf(max(own.Gap.Time, other.Gap.Time) <= startSeconds, "Both come from the start.")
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
		"follow": "With SUMO's car-following model driving the followers (follow)",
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
