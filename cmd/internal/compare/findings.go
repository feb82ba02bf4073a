package compare

import "slices"

// Kind says what a finding is about.
type Kind string

// The kinds of finding.
const (
	KindCrash           Kind = "crash"             // some run had crashes
	KindNoMovement      Kind = "no_movement"       // there are no platoons, or they took no step
	KindAgreement       Kind = "agreement"         // how far a mobility is from paper
	KindBraking         Kind = "braking"           // against what a car can do
	KindRedLight        Kind = "red_light"         // vehicles that cross on red
	KindContact         Kind = "contact"           // vehicles that touch
	KindStopLine        Kind = "stop_line"         // when vehicles pass it
	KindQueue           Kind = "queue"             // how many stand at once
	KindGap             Kind = "gap"               // the smallest between bumpers
	KindRadioEffect     Kind = "radio_effect"      // what SUMO's driving does to the radio's means
	KindVehicleEffect   Kind = "vehicle_effect"    // the same for one vehicle at one step
	KindMobilityEffect  Kind = "mobility_effect"   // the same for replay or follow
	KindUnlikeMovement  Kind = "unlike_movement"   // the radio models did not get the same movement
	KindUnheard         Kind = "unheard"           // some radios in range cannot hear each other
	KindModel           Kind = "model"             // how far a radio model is from the reference
	KindLimit           Kind = "limit"             // a model and the reference disagree on the PTD limit
	KindModelOrMovement Kind = "model_or_movement" // which of the two moves PDR more
)

// A difference matters if it exceeds the packet model's tolerance against ns-3.
// A smaller one is lost in the error of the best model at hand.
const (
	mattersPDR = 0.01
	mattersPTD = 0.05 // as a share
)

func matters(pdr, ptd Number) bool { return abs(pdr) > mattersPDR || abs(ptd) > mattersPTD }

// findings decides from the figures what is worth saying. wording.go says it.
func (f *facts) findings() (found []Finding) {
	under := func(topic string) addFinding {
		return func(kind Kind, subject string, main bool) {
			finding := Finding{Topic: topic, Kind: kind, Subject: subject, Main: main}
			finding.Statement = f.wordForLaw(finding)
			finding.Text = finding.String()
			found = append(found, finding)
		}
	}
	if f.crashed() {
		under(TopicMovement)(KindCrash, "", true)
	}
	if f.moved {
		f.findInMovement(under(TopicMovement))
		f.findInRadio(under(TopicRadio))
	} else {
		under(TopicMovement)(KindNoMovement, "", true)
	}
	f.findInModels(under(TopicModels))
	return found
}

func (r *Result) crashed() bool { return r.Crashes != nil && *r.Crashes > 0 }

type addFinding func(kind Kind, subject string, main bool)

func (f *facts) findInMovement(add addFinding) {
	own, other := &f.Mobilities[paper].Driving, &f.Mobilities[sumo].Driving
	if f.settings.Controlled() {
		add(KindControl, "", !f.crashed())
	}
	for _, m := range f.Mobilities[replay:] {
		// Ordinary traffic is not meant to stay with a control law.
		add(KindAgreement, m.Name, m.Deviation.Parting != nil && (!f.settings.Controlled() || m.Name != "sumo"))
	}
	add(KindBraking, "", f.inAnyMobility(func(d *Driving) bool { return d.HardBrakers > 0 }))
	junction := !f.settings.Straight()
	if junction {
		add(KindRedLight, "", f.inAnyMobility(func(d *Driving) bool { return len(d.OnRed) > 0 }))
	}
	add(KindContact, "", f.inAnyMobility(func(d *Driving) bool { return len(d.Meetings) > 0 }))
	if junction {
		add(KindStopLine, "", false)
		add(KindQueue, "", false)
	}
	if own.Gap.Value.Defined() && other.Gap.Value.Defined() {
		add(KindGap, "", own.Gap.Value < 0 || other.Gap.Value < 0)
	}
}

func (r *Result) inAnyMobility(holds func(*Driving) bool) bool {
	return slices.ContainsFunc(r.Mobilities, func(m Mobility) bool { return holds(&m.Driving) })
}

func (f *facts) findInRadio(add addFinding) {
	add(KindRadioEffect, "", true)
	if !f.Mobilities[sumo].RadioDifference.PDRMax.Value.Defined() {
		return
	}
	add(KindVehicleEffect, "", false)
	for _, m := range f.Mobilities[replay:sumo] {
		if m.RadioDifference != nil && m.Deviation.Parting != nil {
			add(KindMobilityEffect, m.Name, false)
		}
	}
}

func (f *facts) findInModels(add addFinding) {
	if f.reference().PDRAll != nil {
		add(KindUnheard, "", true)
	}
	if !f.sameMovement {
		add(KindUnlikeMovement, "", true)
	}
	for _, m := range f.Models[:len(f.Models)-1] {
		add(KindModel, m.Name, true)
		if m.WithinLimit != f.reference().WithinLimit {
			add(KindLimit, m.Name, true)
		}
	}
	if len(f.Mobilities) > 0 && !f.Sidelink && f.settings.Area.Radius == 0 && max(f.pdrByChoice()) > mattersPDR {
		add(KindModelOrMovement, "", false)
	}
}

// pdrByChoice is how far PDR is moved by the choice of the radio model, and by
// that of the mobility.
func (f *facts) pdrByChoice() (model, mobility Number) {
	_, model = largest(f.Models[0].Difference.Delivery())
	_, mobility = largest(f.Mobilities[sumo].RadioDifference.Delivery())
	return abs(model), abs(mobility)
}
