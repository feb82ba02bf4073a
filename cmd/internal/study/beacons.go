package study

import (
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// lockedRun is the number of beacons in a row whose loss within range is no longer chance.
const lockedRun = 30

// beaconLink is what became of the beacons from one car to a follower.
type beaconLink struct {
	inRange      radio.Delivery
	sent         float64 // within range
	run, longest float64 // of those, the ones lost in a row
}

// beaconLinks is by the IDs of the sender and the follower. It lacks the pairs without two radios.
type beaconLinks map[[2]string]*beaconLink

// add takes a step's results for the beacons' class.
func (b beaconLinks) add(s *bridge.Step, class int) {
	for l, link := range s.Links {
		if l > 0 && s.Radio.Links[l] == s.Radio.Links[l-1] {
			continue // The leader is also the car in front.
		}
		key, ends := [2]string{link.From, link.To}, s.Radio.Links[l]
		if b[key] == nil {
			b[key] = new(beaconLink)
		}
		if !s.InRange[l] {
			continue
		}
		own, delivery, sent := b[key], s.Result.Links[l].Class[class], s.Result.Nodes[ends.From].Class[class].Sent
		own.inRange.Add(delivery)
		own.sent += sent
		own.run += sent
		if delivery.Delivered > 0 {
			own.run = 0
		}
		own.longest = max(own.longest, own.run)
	}
}

const inPhase = "the sender was in range, so most likely another radio sends in phase with it, and spoils one beacon after another; " +
	"set packet.jitter = 0.1 to break that, or try another seed"

// canLock reports whether the beacons keep their phases exactly.
func (st *Study) canLock() bool {
	s := &st.Settings
	return models.Named(s.Model).Packets && !s.OnSidelink() && s.Packet.Jitter == 0 && !s.FollowsCAMRules(s.BeaconClass())
}

// whyUninformed names the cause for which a follower never got beacons from one of its senders.
func (r *safetyRecorder) whyUninformed(links []*beaconLink) string {
	const hardlyAny = 0.01
	for _, link := range links {
		switch {
		case !r.st.Settings.Steered():
		case link == nil:
			return "it or the sender has no radio; check radio.equipment_rate"
		case link.inRange.Addressed == 0:
			return "the sender was out of range whenever it sent; check the range and the platoon's length"
		case link.inRange.PDR() > hardlyAny:
		case link.sent < hardlyAny*link.inRange.Addressed:
			return "the sender's queue or congestion control dropped them; lower the load, or set control.class to a higher class"
		case r.st.canLock():
			return inPhase
		default:
			return "the sender was in range, but other frames or noise spoilt them; lower the load"
		}
	}
	return "control.loss or control.blackout_s took them, or they came too late"
}

// beaconNotes warns of followers that got no beacons, or none for long, with a note for each cause.
func (r *safetyRecorder) beaconNotes() (notes []string) {
	sim, vehicles, c := r.controlled.Sim(), r.st.Platoons.Vehicles, r.st.controlParams()
	never := fmt.Sprintf("never got the beacons that %s needs, and so held the same speed", c.Law)
	if c.Timeout > 0 {
		never = fmt.Sprintf("never got the beacons that %s needs, and so drove by acc", c.Law)
	}
	type finding struct{ what, why string }
	var findings []finding
	followers := map[finding][]string{}
	for i, v := range vehicles {
		var links []*beaconLink
		var longest float64
		for _, sender := range sim.Senders(i) {
			link := r.links[[2]string{vehicles[sender].ID, v.ID}]
			links = append(links, link)
			if link != nil {
				longest = max(longest, link.longest)
			}
		}
		var f finding
		switch {
		case len(links) > 0 && math.IsNaN(sim.State(i).BeaconAge):
			f = finding{never, r.whyUninformed(links)}
		case longest >= lockedRun && r.st.Settings.Steered() && r.st.canLock():
			f = finding{fmt.Sprintf("lost %d or more beacons in a row", lockedRun), inPhase}
		default:
			continue
		}
		if followers[f] == nil {
			findings = append(findings, f)
		}
		followers[f] = append(followers[f], v.ID)
	}
	for _, f := range findings {
		notes = append(notes, fmt.Sprintf("%s %s: %s; %s", format.Count(len(followers[f]), "follower"), f.what, format.List(followers[f], namesInNote), f.why))
	}
	return notes
}
