package runfolder

import (
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Mixed is what Safety holds besides under control.share, when controlled cars
// drive among a scenario's own traffic. docs/mixed-traffic.md defines each measure.
type Mixed struct {
	Share   float64 `json:"share"`
	Checked string  `json:"collisions_checked"` // where SUMO looked for them
	MixedFigures
	// StringLengths is the share of the controlled cars' time in strings of 1, 2, ... cars.
	StringLengths []Number `json:"string_lengths,omitempty"`

	Trips      Trips `json:"trips"` // of all vehicles
	Controlled Trips `json:"controlled"`
	Ordinary   Trips `json:"ordinary"`

	Approaches []Approach `json:"approaches,omitempty"`
}

// MixedFigures is the part of Mixed that a sweep has a column for.
type MixedFigures struct {
	Interventions int    `json:"interventions" in:"sweep"`
	Teleports     int    `json:"teleports" in:"sweep"`
	StringShare   Number `json:"string_share" in:"sweep"`
	StringLength  Number `json:"string_length" in:"sweep"`
	Saturation    Number `json:"saturation_per_h" in:"sweep"`
}

// The values of Mixed.Checked.
const (
	CheckedNowhere    = "nowhere"
	CheckedOnLanes    = "lanes"
	CheckedEverywhere = "lanes and junctions"
)

// Trips is the means of a group of vehicles.
type Trips struct {
	Vehicles   int    `json:"vehicles"`
	Arrived    int    `json:"arrived" in:"sweep"`
	TravelTime Number `json:"travel_time_s" in:"sweep"` // of those that arrived
	TimeLost   Number `json:"time_lost_s" in:"sweep"`
	// TimeLostPerKm takes in those still under way, so that a jam cannot hide.
	TimeLostPerKm Number `json:"time_lost_s_per_km" in:"sweep"`
}

// Approach is the lanes of one road at a light. Its flows are those of one lane.
type Approach struct {
	Edge       string `json:"approach"`
	Vehicles   int    `json:"vehicles"`
	PerGreen   Number `json:"vehicles_per_green"`
	Saturation Number `json:"saturation_per_h"`
	Headways   int    `json:"saturation_headways"` // behind that flow
}

// SafeSpeedCaution goes with every statement on the collisions of mixed traffic.
const SafeSpeedCaution = "SUMO's safe speed is a net under the controlled cars, so this does not show that their gap is safe; " +
	"that is a question for control.road = straight."

// Mixed returns nil unless the run is one of mixed traffic, or its baseline.
func (s *Summary) Mixed() *Mixed {
	if s.Safety == nil {
		return nil
	}
	return s.Safety.Mixed
}

// MixedVerdict tells of the collisions, and of how little their absence proves.
func (s *Safety) MixedVerdict() Statement {
	verdict := Say("SUMO found no collision.")
	switch {
	case s.Checked == CheckedNowhere:
		verdict = Say("Collisions were not counted, since the scenario sets collision.action to none.")
	case len(s.CrashList) > 0:
		c := s.CrashList[0]
		verdict = Say("SUMO found %s.", format.Count(s.Crashes, "collision")).
			And("At %g s, %q ran into %q, at x = %.1f m, y = %.1f m.", c.Time, c.Vehicle, c.Into, c.X, c.Y)
	}
	return verdict.AndIf(s.Checked == CheckedOnLanes, "It did not look for them between crossing lanes.").
		AndIf(s.RedLights > 0, "A red light was passed %s.", format.Count(s.RedLights, "time")).
		AndIf(s.Share > 0, "It overruled the law %s because of the car in front. %s", format.Count(s.Interventions, "time"), SafeSpeedCaution)
}

// DescribeShare says who drove by the law.
func (s *Safety) DescribeShare() string {
	if s.Share == 0 {
		return "No car is controlled: this is the baseline."
	}
	return fmt.Sprintf("%s of %s drove by %s.", format.Grouped(s.Controlled.Vehicles), format.Count(s.Trips.Vehicles, "vehicle"), s.Law)
}

// MixedMeasures lists those that the run has a value for.
func (s *Safety) MixedMeasures() (measures []Measure) {
	add := func(name string, n Number, text string, args ...any) {
		if n.Defined() {
			measures = append(measures, Measure{name, fmt.Sprintf(text, args...)})
		}
	}
	percent := func(n Number) string { return format.Percent(float64(n), 1) }
	add("through the lights", s.PerGreen, "%s, %.1f for each green that a lane used", format.Count(s.Through, "passing"), s.PerGreen)
	add("saturation flow", s.Saturation, "%s vehicles an hour on a lane", format.Grouped(int(math.Round(float64(s.Saturation)))))
	add("controlled", 0, "%s", s.Controlled.text())
	add("ordinary", 0, "%s", s.Ordinary.text())
	if s.Beacons != "" && s.StringShare.Defined() {
		add("in a string", 0, "%s of the controlled cars' time", percent(s.StringShare))
		add("cars in a string", s.StringLength, "%.1f on average, and at most %d", s.StringLength, len(s.StringLengths))
		add("beacons", 0, "%s; %s lost", s.Beacons, format.Grouped(s.LostBeacons))
		add("without fresh beacons", s.FallbackShare, "%s of the time behind a controlled car", percent(s.FallbackShare))
	}
	if s.Teleports > 0 {
		add("teleports", 0, "%s", format.Grouped(s.Teleports))
	}
	return measures
}

func (t *Trips) text() string {
	if t.Vehicles == 0 {
		return "no vehicle"
	}
	text := format.Count(t.Vehicles, "vehicle")
	if t.TimeLostPerKm.Defined() {
		text += fmt.Sprintf(" lost %.1f s a km", t.TimeLostPerKm)
	}
	if t.Arrived > 0 {
		text += fmt.Sprintf("; %s arrived, in %.1f s of which %.1f s were lost", format.Grouped(t.Arrived), t.TravelTime, t.TimeLost)
	}
	return text
}
