package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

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
	s = s.AndIf(own.brakesMostAtStart(), "That comes only from the start; afterwards the hardest is %.1f m/s².", own.LateBraking.Value)
	if other.HardBrakers > 0 {
		s = s.And("SUMO stops %s harder than a car can, at up to %s.", format.Count(other.HardBrakers, "vehicle"), at(other.Braking))
	} else {
		s = s.And("SUMO's hardest is %.1f m/s².", other.Braking.Value)
	}
	follower := &f.Mobilities[follow].Driving
	return s.AndIf(other.brakesMostAtStart(), "SUMO's comes only from the start; afterwards it is %.1f m/s².", other.LateBraking.Value).
		AndIf(follower.HardBrakers > own.HardBrakers, "Under follow, SUMO's followers brake at up to %s.", at(follower.Braking))
}

func (d *Driving) brakesMostAtStart() bool { return d.Braking.Value > d.LateBraking.Value+brakingFrom }

// incidents words what happens under each mobility. describe returns "" if nothing
// does. Mobilities with the same description share a sentence.
func (f *facts) incidents(headline, none string, describe func(*Driving) string) Statement {
	var texts []string
	under := map[string][]string{}
	for _, m := range f.Mobilities {
		text := cmp.Or(describe(&m.Driving), "none")
		if under[text] == nil {
			texts = append(texts, text)
		}
		under[text] = append(under[text], m.Name)
	}
	s := Statement{Headline: headline}
	for _, text := range texts {
		s = s.And("Under %s: %s.", strings.Join(under[text], ", "), text)
	}
	if len(under["none"]) == len(f.Mobilities) {
		s = Statement{Headline: none}
	}
	return s
}

// fromStart says how many of some events come from the start.
func fromStart[T RedLight | Meeting](events []T, noun string, atStart func(T) bool) string {
	switch n := len(events) - len(slices.DeleteFunc(slices.Clone(events), atStart)); n {
	case 0:
		return ""
	case len(events):
		return "; this comes only from the start"
	default:
		return fmt.Sprintf("; the start causes %d of the %s", n, format.Count(len(events), noun))
	}
}

func (f *facts) redLights() Statement {
	return f.incidents("Vehicles cross on red.", "No vehicle crosses on red, at any light on its path and under any mobility.", func(d *Driving) string {
		if len(d.RedLights) == 0 {
			return ""
		}
		first := d.RedLights[0]
		return fmt.Sprintf("%s (first %s at %g s, at the end of lane %s)%s", format.Count(len(d.OnRed), "vehicle"), first.Vehicle, first.Time, first.Lane,
			fromStart(d.RedLights, "crossing", func(r RedLight) bool { return r.AtStart }))
	}).AndIf(len(f.Mobilities[paper].Driving.OnRed) > 0, "The paper's followers heed no light.").
		AndIf(f.settings.Platoon.Background, "Only the platoons were checked, not the background traffic.")
}

func (f *facts) contacts() Statement {
	return f.incidents("Vehicles touch.", "No two vehicles touch, anywhere and under any mobility.", func(d *Driving) string {
		if len(d.Meetings) == 0 {
			return ""
		}
		first := d.Meetings[0]
		return fmt.Sprintf("%s (first %s and %s at %g s)%s", format.Count(len(d.Meetings), "pair"), first.Vehicles[0], first.Vehicles[1], first.Time,
			fromStart(d.Meetings, "contact", func(m Meeting) bool { return m.AtStart }))
	})
}
