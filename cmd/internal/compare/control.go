package compare

import (
	"strings"
)

// Under a control law the mobility paper computes that law, and follow has SUMO's
// model CC drive by it. This file holds what a comparison then says differently.

// KindControl is the safety and the throughput of a control law, against ordinary traffic.
const KindControl Kind = "control"

// forLaw rewords a sentence about the paper's rules for a run under a control law.
func (f *facts) forLaw(text string) string {
	if !f.settings.Controlled() {
		return text
	}
	law := f.settings.Control.Law
	pairs := []string{
		"the paper's rules", "the law " + law, "the paper's rule ", "the rule ", "the paper's position", "the computed position",
		"is the paper's to", "is the computed one to", "The paper's leaders", "The leaders", "The paper's followers", "The followers",
	}
	if law != "idm" {
		pairs = append(pairs, "SUMO's car-following model", "SUMO's model CC")
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// wordForLaw is word, with what only a control law gives cause to say.
func (f *facts) wordForLaw(about Finding) (s Statement) {
	switch {
	case about.Kind == KindCrash:
		return f.crashes()
	case about.Kind == KindControl:
		own, ordinary := f.runs[paper].Summary.Safety, f.runs[sumo].Summary.Safety
		if f.settings.Platoon.Background { // The mobility paper has none.
			own = f.runs[replay].Summary.Safety
		}
		s = own.Verdict()
		s.Headline = "Under " + own.Law + ", " + lowerFirst(s.Headline)
		return s.AndIf(ordinary.MinGap.Defined(), "In ordinary traffic (sumo) the least gap was %.2f m.", ordinary.MinGap).
			AndIf(own.Discharge.Defined() && ordinary.Discharge.Defined(),
				"Within a green, a lane carries %.0f vehicles an hour, against %.0f in ordinary traffic.", own.Discharge, ordinary.Discharge)
	case about.Kind == KindAgreement && about.Subject == mobilityNames[sumo] && f.settings.Controlled():
		return say("Ordinary traffic (sumo) starts at the gaps of SUMO's IDM and drives by it.").
			And("Its vehicles get up to %s from the computed ones.", length(f.Mobilities[sumo].Deviation.Position.Value))
	case about.Kind == KindBraking && f.settings.Controlled() && f.runs[paper].Summary.Safety.Crashes > 0:
		return say("The cars of a crash stop dead.").And("Outside a crash, the hardest braking is %.1f m/s².", f.runs[paper].Summary.Safety.MaxBraking)
	case about.Kind == KindNoMovement && f.settings.Control.Share > 0:
		return say("Movement is not compared.").
			And("Under each model, control.share of the cars drove by %s; the report has the traffic of each.", f.settings.Control.Law).
			AndIf(f.settings.Steered(), "Each model steered its own cars, so their differences are not the models' alone.")
	case about.Kind == KindUnlikeMovement && f.settings.Steered():
		return say("Each radio model steered its own platoons, so their differences are not the models' alone.").
			And("With control.beacons = ideal, all get the same movement.")
	}
	s = f.word(about)
	return Statement{Headline: f.forLaw(s.Headline), Detail: f.forLaw(s.Detail)}
}

// computed names whose movement the mobility paper has.
func (r *Result) computed() string {
	if _, controlled := r.Finding(KindControl); controlled {
		return "the control law's"
	}
	return "the paper's"
}
