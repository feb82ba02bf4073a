package runfolder

import (
	"fmt"
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Safety is how safely the platoons drove, and how many got through.
// docs/control.md defines each measure.
type Safety struct {
	Law string `json:"law"` // of the followers
	// Beacons says how they travelled, in words; it is empty if the law needs none.
	Beacons string `json:"beacons,omitempty"`

	MinGap          Number `json:"min_gap_m" in:"sweep"`
	Crashes         int    `json:"crashes" in:"sweep"`
	FirstCrash      Number `json:"first_crash_s" in:"sweep"`
	MinTTC          Number `json:"min_ttc_s" in:"sweep"`
	StringStability Number `json:"string_stability" in:"sweep"`
	SafeTimeRatio   Number `json:"safe_time_ratio" in:"sweep"`
	FallbackShare   Number `json:"fallback_share" in:"sweep"`
	LostBeacons     int    `json:"lost_beacons"`
	MaxBraking      Number `json:"max_braking_mps2" in:"sweep"`
	RedLights       int    `json:"red_lights" in:"sweep"`
	Through         int    `json:"vehicles_through" in:"sweep"`
	PerGreen        Number `json:"vehicles_per_green" in:"sweep"`
	Discharge       Number `json:"discharge_per_h" in:"sweep"`

	CrashList []Crash `json:"crash_list,omitempty"`
	Greens    []Green `json:"greens,omitempty"`
	// Extremes go into extremes.csv, and are not read back from the summary.
	Extremes []Extreme `json:"-"`

	// Touches counts the pairs of vehicles whose bodies overlapped, apart from the
	// crashes. It is nil if the run did not look for them.
	Touches   *int    `json:"touches,omitempty"`
	TouchList []Touch `json:"touch_list,omitempty"`
	// BackgroundTouches counts those of them in which neither vehicle is a platoon's.
	BackgroundTouches int `json:"background_touches,omitempty"`
	// Background is the most vehicles outside the platoons that were on the road at once.
	Background int `json:"background_vehicles,omitempty"`

	*Mixed // nil for platoons
}

// Touch is when and where two vehicles first overlapped.
type Touch struct {
	Time     float64   `json:"time_s"`
	Vehicles [2]string `json:"vehicles"`
	X        float64   `json:"x_m"`
	Y        float64   `json:"y_m"`
	Platoons int       `json:"platoon_vehicles"` // how many of the two belong to a platoon
}

// Touched tells whether any two vehicles touched, apart from a crash.
func (s *Safety) Touched() bool { return s.Touches != nil && *s.Touches > 0 }

// PlatoonTouched tells whether a platoon's vehicle was one of the two.
func (s *Safety) PlatoonTouched() bool { return s.Touched() && *s.Touches > s.BackgroundTouches }

// Crash is a vehicle that ran into the one in front.
type Crash struct {
	Time         float64 `json:"time_s"`
	Vehicle      string  `json:"vehicle"`
	Into         string  `json:"into"`
	X            float64 `json:"x_m"`
	Y            float64 `json:"y_m"`
	ClosingSpeed Number  `json:"closing_speed_mps"`
}

// Green is the vehicles that passed a lane's stop line in one green.
type Green struct {
	Lane     string  `json:"lane"` // ARM.LANE, or in mixed traffic SUMO's id
	Start    float64 `json:"start_s"`
	Vehicles int     `json:"vehicles"`
}

// FollowerRow is a follower at a step.
type FollowerRow struct {
	Time      float64 `col:"time_s,time"`
	Vehicle   string  `col:"vehicle"`
	Gap       float64 `col:"gap_m,millis"`
	Accel     float64 `col:"accel_mps2,millis"`
	Law       string  `col:"law"`
	BeaconAge float64 `col:"beacon_age_s,millis"`
	// Only mixed traffic has these.
	Front  string `col:"front"`  // the vehicle that its radar sees
	Leader string `col:"leader"` // the first car of its string
	Place  int    `col:"place"`  // in that string, from 1
}

// LostBeacon is one that a follower needed and did not get.
type LostBeacon struct {
	Time     float64 `col:"time_s,millis"`
	Sender   string  `col:"sender"`
	Receiver string  `col:"receiver"`
}

// PlatoonTables starts the tables of followers and, if their law needs beacons,
// of lost ones. The Writer closes them.
func (w *Writer) PlatoonTables(beacons, mixed bool) (followers *table.Writer[FollowerRow], lost *table.Writer[LostBeacon], err error) {
	columns := table.Fields[FollowerRow]()
	if !mixed {
		const ofMixed = 3 // the last columns
		columns = columns[:len(columns)-ofMixed]
	}
	if followers, err = create(w, platoonsFile, columns...); err == nil && beacons {
		lost, err = create[LostBeacon](w, lostBeaconsFile)
	}
	return followers, lost, err
}

// Followers streams platoons.csv, which only a run with a control law has.
func (r *Run) Followers(each func(*FollowerRow) error) error { return stream(r, platoonsFile, each) }

// LostBeacons streams lost_beacons.csv.
func (r *Run) LostBeacons(each func(*LostBeacon) error) error {
	return stream(r, lostBeaconsFile, each)
}

// AboutSafety tells whether the run is one of platoon control, or its baseline.
// The paper's rules heed no engine and no braking limit, so their safety is not shown.
// Mixed traffic has measures of its own.
func (s *Summary) AboutSafety() bool {
	return s.Safety != nil && s.Mixed() == nil && (s.Safety.Law != "idm" || s.Kind == KindStraight || s.Mobility == "sumo")
}

// safetyText is a paragraph that ends the terminal's summary, or "".
func (s *Summary) safetyText() string {
	var out strings.Builder
	var measures []Measure
	switch {
	case s.Mixed() != nil:
		fmt.Fprintf(&out, "\n\n%s %s", s.Safety.DescribeShare(), s.Safety.MixedVerdict())
		measures = s.Safety.MixedMeasures()
	case s.AboutSafety():
		fmt.Fprintf(&out, "\n\nPlatoons under %s. %s", s.Safety.Law, s.Safety.Verdict())
		measures = s.Safety.Measures()
	}
	for _, m := range measures {
		fmt.Fprintf(&out, "\n  %-24s %s", m.Name, m.Value)
	}
	return out.String()
}

// Verdict tells of the crashes and the touches or, without any, of the least gap.
func (s *Safety) Verdict() Statement {
	var verdict Statement
	switch {
	case len(s.CrashList) > 0:
		first, count := s.CrashList[0], "There was a crash."
		if s.Crashes > 1 {
			count = fmt.Sprintf("There were %d crashes.", s.Crashes)
		}
		verdict = Say("%s", count).And("At %g s, %q ran into %q, %.1f m/s faster than it, at x = %.1f m, y = %.1f m.",
			first.Time, first.Vehicle, first.Into, first.ClosingSpeed, first.X, first.Y).
			AndIf(len(s.TouchList) > 0, "Besides, %s", s.TouchVerdict())
	case len(s.TouchList) > 0:
		verdict = s.TouchVerdict().AndIf(s.MinGap.Defined(), "Along their own paths the platoons kept a gap of at least %.2f m.", s.MinGap)
	default:
		verdict = Say("No vehicle ran into the one in front.").AndIf(s.MinGap.Defined(), "The least gap was %.2f m%s.", s.MinGap, s.whose(LeastGap)).
			AndIf(s.Background > 0, "No two vehicles touched, in the background traffic either.")
	}
	return verdict.AndIf(s.RedLights > 0, "A red light was passed %s.", format.Count(s.RedLights, "time")).
		AndIf(s.Background > 0, "Gaps and red lights are measured for the platoons only.")
}

// TouchVerdict tells of the touches, if there are any.
func (s *Safety) TouchVerdict() Statement {
	if len(s.TouchList) == 0 {
		return Statement{}
	}
	var byPlatoons [3]int
	for _, t := range s.TouchList {
		byPlatoons[min(max(t.Platoons, 0), 2)]++
	}
	first, pairs := s.TouchList[0], format.Count(len(s.TouchList), "pair")
	where := fmt.Sprintf("The first were %q and %q at %g s, at x = %.1f m, y = %.1f m.", first.Vehicles[0], first.Vehicles[1], first.Time, first.X, first.Y)
	if byPlatoons[0] == len(s.TouchList) {
		return Say("%s of vehicles touched, all in the background traffic.", pairs).And("%s", where).
			And("SUMO drives those, and lets vehicles overlap where a network's lanes run too close.")
	}
	return Say("%s of vehicles touched.", pairs).And("%s", where).
		AndIf(s.Background > 0, "Pairs of a platoon's vehicle and a background one: %d; of two background ones: %d.", byPlatoons[1], byPlatoons[0])
}

// whose ends a sentence on an extreme with its vehicle and time, if those are known.
func (s *Safety) whose(measure string) string {
	for _, e := range s.Extremes {
		if e.Measure == measure {
			return fmt.Sprintf(", in front of %q at %s s", e.Vehicle, format.Rounded(e.Time, 3))
		}
	}
	return ""
}

// Measure is one of the figures of Safety, for a reader.
type Measure struct{ Name, Value string }

// Measures lists those that the run has a value for.
func (s *Safety) Measures() (measures []Measure) {
	add := func(name string, n Number, text string) {
		if n.Defined() {
			measures = append(measures, Measure{name, text})
		}
	}
	// Over this many seconds, a time to collision only says that speeds were nearly equal.
	const longTTC = 100
	ttc := fmt.Sprintf("%.1f s", s.MinTTC)
	if s.MinTTC > longTTC {
		ttc = fmt.Sprintf("over %d s", longTTC)
	}
	add("least time to collision", s.MinTTC, ttc)
	add("hardest braking", s.MaxBraking, fmt.Sprintf("%.1f m/s²", s.MaxBraking))
	add("string stability", s.StringStability, fmt.Sprintf("%.2f (above 1, disturbances grow along the platoon)", s.StringStability))
	if s.Beacons != "" {
		add("beacons", 0, s.Beacons+"; "+format.Grouped(s.LostBeacons)+" lost")
		add("safe-time ratio", s.SafeTimeRatio, fmt.Sprintf("%.3f", math.Floor(1e3*float64(s.SafeTimeRatio))/1e3))
	}
	if s.FallbackShare > 0 {
		add("fallen back to acc", 0, format.Percent(float64(s.FallbackShare), 1)+" of the time")
	}
	add("through the junction", s.PerGreen, fmt.Sprintf("%s, %.1f for each green that was used", format.Count(s.Through, "vehicle"), s.PerGreen))
	add("flow within a green", s.Discharge, format.Grouped(int(math.Round(float64(s.Discharge))))+" vehicles an hour on a lane")
	return measures
}
