package runfolder

import (
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// EncounterRow is one of the two vehicles whose paths crossed.
type EncounterRow struct {
	Time    float64 `col:"time_s,millis"` // at which Vehicle reached the crossing
	Vehicle string  `col:"vehicle"`
	Other   string  `col:"other"`
	Warning float64 `col:"warning_s,millis"` // how long before then it first heard Other, or 0
	Needed  float64 `col:"needed_s,millis"`  // how long before then it could last have stopped
	X       float64 `col:"x_m,millis"`
	Y       float64 `col:"y_m,millis"`
}

// InTime tells whether the vehicle heard the other while it could still stop.
func (e *EncounterRow) InTime() bool { return e.Warning >= e.Needed }

// Encounters counts the pairs of vehicles whose paths crossed.
type Encounters struct {
	Count   int    `json:"count"`
	Warned  int    `json:"warned"` // Each heard the other in time.
	Share   Number `json:"warned_share"`
	NoRadio int    `json:"no_radio"` // Of the rest, those in which a vehicle had no radio.
	// LeftOut are not in Count: a vehicle had only just entered the run.
	LeftOut int `json:"left_out"`
	// Drawn is set if the receptions were drawn from an analytical model's means.
	Drawn bool `json:"drawn"`
}

// fewEncounters is the count under which a share is known to no better than ten points.
const fewEncounters = 30

// Verdict gives the share that was warned in time.
func (e *Encounters) Verdict() Statement {
	s := Say("No two vehicles' paths crossed within 3 s of each other.")
	if e.Count > 0 {
		s = Say("In %d of %s (%s), both vehicles had heard each other while they could still stop.",
			e.Warned, format.Count(e.Count, "encounter"), format.Percent(e.Share, 1)).
			AndIf(e.NoRadio > 0, "In %d of the rest, one had no radio.", e.NoRadio).
			AndIf(e.Count < fewEncounters, "So few say little; raise --duration.").
			AndIf(e.Drawn, "This model has no single packets, so receptions were drawn from its means; check with --model packet.")
	} else if e.LeftOut > 0 {
		s = Say("No encounter could be judged.")
	}
	return s.AndIf(e.LeftOut > 0, "The count leaves out %d in which a vehicle had only just entered the run.", e.LeftOut)
}

// EncounterTable starts encounters.csv.
func (w *Writer) EncounterTable() (*table.Writer[EncounterRow], error) {
	return create[EncounterRow](w, encountersFile)
}

// EncounterRows streams encounters.csv. The two rows of an encounter follow each other.
func (r *Run) EncounterRows(each func(*EncounterRow) error) error {
	return stream(r, encountersFile, each)
}

// JunctionResults is what a run found of roadside units and crossing traffic. Either may be nil.
type JunctionResults struct {
	Coverage   Coverage    `json:"coverage,omitempty"`
	Encounters *Encounters `json:"encounters,omitempty"`
}
