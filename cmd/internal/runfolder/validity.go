package runfolder

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// OutOfRange is the share of a run in which its model is not valid for one quantity.
type OutOfRange struct {
	Quantity string `json:"quantity"` // "pdr" or "ptd"
	Share    Number `json:"share"`    // of the radios' vehicle-steps
	Warning  string `json:"warning"`  // also among the run's notes
}

// WarnsOfRange tells whether a note is one of the warnings of OutOfRange.
func (t *Totals) WarnsOfRange(note string) bool {
	return slices.ContainsFunc(t.OutOfRange, func(o OutOfRange) bool { return o.Warning == note })
}

// ShareOutOfRange is the share of the vehicle-steps at which a quantity is not valid.
func (t *Totals) ShareOutOfRange(quantity string) Number {
	if k := slices.IndexFunc(t.OutOfRange, func(o OutOfRange) bool { return o.Quantity == quantity }); k >= 0 {
		return t.OutOfRange[k].Share
	}
	return 0
}

// Share writes a share as a percentage that is 0% or 100% only if the share is.
func Share(share Number) string {
	switch {
	case share > 0 && share < 0.001:
		return "under 0.1%"
	case share > 0.999 && share < 1:
		return "over 99.9%"
	}
	return format.Rounded(100*share, 1) + "%"
}

// droppedShare is the part of a vehicle's packets in a step that an analytical model
// must lose in the queue to count as dropping. Less is a queue that is settling.
const droppedShare = 0.01

// vehicleJudge looks at each vehicle and step for what a mean over all would hide.
type vehicleJudge struct {
	ranges  []models.Range
	airtime PerClass // the mean of a frame, s
	offered float64  // the airtime of one radio in a second, at fixed rates

	// frames sums the packets so far, their airtimes and the squares of those, where stations differ.
	frames    [3]float64
	camSpread float64

	load     models.Load // of the latest row
	rows     float64
	outside  []float64 // the rows outside each of the ranges
	dropping [edca.Classes]bool
	stays    []stay // by slot
	ended    timeMeans
}

// stay is one vehicle's packets while it holds a slot.
type stay struct {
	id          string
	steps       float64
	delay, sent PerClass
}

// timeMeans weighs each vehicle's mean delay by its steps.
type timeMeans struct{ delay, steps PerClass }

func (t *timeMeans) add(s *stay) {
	for m, sent := range s.sent {
		if sent > 0 {
			t.delay[m] += s.steps * s.delay[m] / sent
			t.steps[m] += s.steps
		}
	}
}

func newVehicleJudge(s settings.Settings) vehicleJudge {
	params := s.Radio.EDCA()
	j := vehicleJudge{ranges: models.Named(s.Model).Ranges}
	j.outside = make([]float64, len(j.ranges))
	for m, class := range params.Class {
		j.airtime[m] = params.Airtime
		j.offered += class.Rate * params.Airtime
	}
	j.airtime[messages.CAMClass] = s.BeaconAirtime()
	p := s.Propagation()
	j.load.Channel = models.Channel{Airtime: slices.Max(j.airtime[:]), Physical: p.SINR, SensesLate: p.SINR && p.Sense > p.Threshold}
	j.camSpread = s.CAMSpread()
	j.load.Spread = j.camSpread
	j.load.Reactive = s.Messages.DCC == string(messages.Reactive)
	for m, airtime := range j.airtime {
		if s.Sends(m) {
			j.load.Airtime = min(j.load.Airtime, airtime)
		}
	}
	return j
}

// add takes a row with a radio.
func (j *vehicleJudge) add(s *bridge.Step, row *bridge.Row) {
	if int(row.Slot) >= len(j.stays) {
		j.stays = grow(j.stays, s.Radio.Slots)
	}
	own := &j.stays[row.Slot]
	if own.id != row.ID {
		j.ended.add(own)
		*own = stay{id: row.ID}
	}
	own.steps++
	j.rows++
	airtime := j.airtime
	if profile := s.Radio.Nodes[row.Node].Profile; profile != nil {
		airtime = j.addFrames(profile.Traffic, row)
	}
	var hidden, delay float64
	for m := range row.Result.Class {
		t := &row.Result.Class[m]
		own.delay[m] += t.Delay
		own.sent[m] += t.Sent
		j.dropping[m] = j.dropping[m] || t.Queue > droppedShare*t.Addressed
		if t.Hidden > hidden*t.Addressed {
			hidden = t.Hidden / t.Addressed
		}
		if t.Delay > delay*airtime[m]*t.Sent {
			delay = t.PTD() / airtime[m]
		}
	}
	load := &j.load
	load.Busy, load.Offered, load.Hidden, load.Delay = row.Result.Busy, float64(row.Neighbors+1)*j.offeredBy(s, row, &airtime), hidden, delay
	for k := range j.ranges {
		if j.ranges[k].Outside(load) {
			j.outside[k]++
		}
	}
}

// addFrames returns the airtimes of a station, whose own traffic may be nil, and counts
// its packets in the spread of the frames' lengths.
func (j *vehicleJudge) addFrames(own *station.Traffic, row *bridge.Row) PerClass {
	airtime, sums := j.airtime, &j.frames
	for m := range airtime {
		if own != nil {
			airtime[m] = own.Class[m].Airtime
		}
		sent := row.Result.Class[m].Sent
		sums[0], sums[1], sums[2] = sums[0]+sent, sums[1]+sent*airtime[m], sums[2]+sent*airtime[m]*airtime[m]
	}
	if sums[0] > 0 {
		j.load.Spread = j.camSpread + sums[0]*sums[2]/(sums[1]*sums[1]) - 1
	}
	return airtime
}

// offeredBy is the airtime per second that a radio asks for. Its neighbours are
// taken to ask for as much.
func (j *vehicleJudge) offeredBy(s *bridge.Step, row *bridge.Row, airtime *PerClass) (offered float64) {
	if len(s.Result.Traffic) == 0 {
		return j.offered
	}
	classes := &s.Result.Traffic[row.Node]
	for m := range classes {
		offered += (classes[m].Generated - classes[m].Dropped) * airtime[m]
	}
	return offered / s.Radio.Step
}

// fill completes totals that have their classes.
func (j *vehicleJudge) fill(t *Totals) {
	all := j.ended
	for k := range j.stays {
		all.add(&j.stays[k])
	}
	for m := range t.Classes {
		c := &t.Classes[m]
		c.PTDByTime, c.Drops = Number(all.delay[m]/all.steps[m]), j.dropping[m]
		t.WithinLimit = t.WithinLimit && !c.drops()
	}
	for k, r := range j.ranges {
		if share := Number(j.outside[k] / j.rows); share > 0 {
			t.OutOfRange = append(t.OutOfRange, OutOfRange{r.Quantity, share, "at " + Share(share) + " of the vehicle-steps " + r.Warning})
		}
	}
}
