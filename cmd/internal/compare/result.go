// Package compare runs the same vehicles under each mobility and each radio
// model, and measures how the finished run folders differ.
package compare

import (
	"cmp"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// Format is the version of the comparison folder. Adding a file, column or key keeps it.
const Format = 1

// Number is NaN, and null in JSON, where nothing was measured.
type Number = runfolder.Number

// PerClass holds a number for each of AC0 to AC3.
type PerClass = [edca.Classes]Number

// Result is comparison.json. It holds no date and no output path, so that the
// same comparison gives the same bytes.
type Result struct {
	Dir string `json:"-"` // the folder that it is in

	Format   int    `json:"format"`
	Complete bool   `json:"complete"`
	Error    string `json:"error,omitempty"` // why it is not
	Pass     bool   `json:"pass"`            // complete, and no check failed
	// Crashes is the most in any one run. It is nil without platoons or controlled
	// cars, and in a stored comparison that lacks it.
	Crashes *int `json:"crashes,omitempty"`

	Version     string   `json:"crosstalk_version"`
	SUMOVersion string   `json:"sumo_version"`
	Input       string   `json:"input"` // as it was given; empty for the paper's intersection
	Kind        string   `json:"kind"`  // one of runfolder's
	Junction    string   `json:"junction,omitempty"`
	Seed        int64    `json:"seed"`
	Sidelink    bool     `json:"sidelink,omitempty"` // Models then has only the sidelink's.
	Channel     string   `json:"channel,omitempty"`  // in words; the findings about the radio hold for it
	Credit      string   `json:"credit,omitempty"`
	Notes       []string `json:"notes,omitempty"`

	Checks   []Check   `json:"checks"`
	Findings []Finding `json:"findings"`
	// Mobilities is paper, replay, follow and sumo, or empty without platoons.
	Mobilities []Mobility `json:"mobilities"`
	// Models is every radio model on one movement. The last is the reference.
	Models []Model `json:"models"`
}

// Check is a measured value and the limit that it is held to.
type Check struct {
	Name  string `json:"name"`  // its key under [compare], which ends in the unit
	Value Number `json:"value"` // undefined if nothing was compared
	Limit Number `json:"limit"` // undefined if there is none, and then it passes
	Pass  bool   `json:"pass"`
	What  string `json:"what"`          // a phrase that says what was measured
	Why   string `json:"why,omitempty"` // set if it fails for another reason than its value
	// Checked is false if it has no limit, and so was only measured.
	Checked bool `json:"checked"`
}

// The topics of findings.
const (
	TopicMovement = "movement" // how the mobilities differ
	TopicRadio    = "radio"    // what that does to the radio
	TopicModels   = "models"   // how the radio models differ
)

// Finding is something that the figures show. Its words are plain text, which may
// hold users' ids. In a comparison by the first release it has only the first
// three fields; [Open] then makes the whole text its headline.
type Finding struct {
	Topic   string `json:"topic"`
	Main    bool   `json:"main"` // it belongs in a short summary
	Text    string `json:"text"` // the headline and the detail
	Kind    Kind   `json:"kind"`
	Subject string `json:"subject,omitempty"` // a mobility or a radio model
	Statement
}

// Mobility is one way to move the platoons.
type Mobility struct {
	Name    string  `json:"name"`
	Run     string  `json:"run"` // its run folder, within Result.Dir
	Driving Driving `json:"driving"`
	// Lanes is by name. The errors of paper itself are 0.
	Lanes []Lane `json:"lanes"`
	// Deviation is against paper, and nil for it.
	Deviation *Deviation `json:"deviation,omitempty"`
	Radio     Radio      `json:"radio"`
	// RadioDifference is nil for the mobility that the others are held against.
	RadioDifference *RadioDifference `json:"radio_difference,omitempty"`
}

// Extreme is a highest or lowest value, with whose it is and when it first occurs.
type Extreme struct {
	Value   Number  `json:"value"`
	Vehicle string  `json:"vehicle,omitempty"`
	Time    float64 `json:"time_s"`
}

// Driving is how the platoons drive in one run.
type Driving struct {
	Braking       Extreme    `json:"braking_max_mps2"`
	LeaderBraking Extreme    `json:"leader_braking_max_mps2"`
	HardBrakers   int        `json:"hard_brakers"`   // vehicles that brake harder than CarBraking
	Gap           Extreme    `json:"gap_min_m"`      // between bumpers; the vehicle is the one behind
	Queue         int        `json:"queue_max"`      // the most vehicles that stand at once
	Crossed       int        `json:"crossed"`        // vehicles that pass their stop line
	OnRed         []string   `json:"crossed_on_red"` // at any light on their path
	Meetings      []Meeting  `json:"meetings"`
	RedLights     []RedLight `json:"red_lights"`
	// LateBraking leaves out the braking that begins at the start.
	LateBraking Extreme `json:"braking_after_start_max_mps2"`
}

// CarBraking is the hardest that a car can brake, in m/s²: SUMO's emergencyDecel
// for a passenger car.
const CarBraking = 9

// Meeting is two vehicles that touch.
type Meeting struct {
	Vehicles [2]string `json:"vehicles"`
	Time     float64   `json:"time_s"` // when they first do
	X        Number    `json:"x_m"`
	Y        Number    `json:"y_m"`
	AtStart  bool      `json:"at_start"` // it comes from where they were placed
}

// RedLight is a vehicle that passes a stop line on red.
type RedLight struct {
	Vehicle string  `json:"vehicle"`
	Time    float64 `json:"time_s"`
	Lane    string  `json:"lane"`     // the one that ends at the line
	AtStart bool    `json:"at_start"` // it comes from where the platoon was placed
}

// Errors is the distance between a vehicle and itself under paper, and the
// difference in speed, over some vehicles and every step.
type Errors struct {
	Samples     int     `json:"samples"` // vehicles times steps
	Missing     int     `json:"missing"` // those, beyond Samples, that only one of the runs has
	Position    Extreme `json:"position_max_m"`
	PositionRMS Number  `json:"position_rms_m"`
	Speed       Extreme `json:"speed_max_mps"`
	SpeedRMS    Number  `json:"speed_rms_mps"`

	positionSquares, speedSquares float64 // their sums
}

// Lane is the vehicles that reach the junction on one lane.
type Lane struct {
	Name     string `json:"name"` // ARM.LANE
	Vehicles int    `json:"vehicles"`
	Errors
	Crossed     int    `json:"crossed"`
	Queue       int    `json:"queue_max"`
	QueueLength Number `json:"queue_max_m"` // from the stop line to the last standing vehicle's rear
}

// Zone is the errors of the vehicles while paper has them in one zone.
type Zone struct {
	Name string `json:"name"`
	Errors
}

// Deviation is how a mobility's trajectories differ from paper's.
type Deviation struct {
	Errors
	Straight Errors `json:"straight"` // of the vehicles that go straight on
	Turning  Errors `json:"turning"`
	Zones    []Zone `json:"zones"`
	// StopLine is the largest difference in the time at which a vehicle passes its
	// line; CrossedOnce counts those that pass it in only one of the runs.
	StopLine     Extreme `json:"stop_line_max_s"`
	StopLineMean Number  `json:"stop_line_mean_s"` // positive if later than paper
	CrossedOnce  int     `json:"crossed_in_one_run"`
	// Parting is nil if the trajectories stay together.
	Parting *Parting `json:"parting,omitempty"`
}

// Parting is where the first vehicle gets more than a centimetre from paper's.
type Parting struct {
	Time     float64 `json:"time_s"`
	Vehicle  string  `json:"vehicle"`
	Leader   bool    `json:"leader"`
	Missing  bool    `json:"missing"` // only one of the runs has it
	Zone     string  `json:"zone"`
	PastLine Number  `json:"past_line_m"` // negative before the stop line
	Light    string  `json:"light"`
	Rule     string  `json:"rule"` // the paper's rule in that step
	// PaperAccel and Accel are the vehicle's accelerations in that step.
	PaperAccel Number `json:"paper_accel_mps2"`
	Accel      Number `json:"accel_mps2"`
}

// Radio is the means over all radios and steps of a run. PTD is
// [runfolder.ClassSummary.PTDByTime], which is the same kind of mean for every model.
type Radio struct {
	Neighbors Number   `json:"neighbors"`
	PTD       PerClass `json:"ptd_s"`
	PDR       PerClass `json:"pdr"`
	// PDRAll is over all radios in range, heard or not. It is nil where it equals PDR.
	PDRAll *PerClass `json:"pdr_all,omitempty"`
}

// Delivery is the PDR that checks and findings go by: over all radios in range.
func (r Radio) Delivery() PerClass { return *cmp.Or(r.PDRAll, &r.PDR) }

// RadioDifference is what another movement does to the radio.
type RadioDifference struct {
	Against string `json:"against"` // paper, or replay with background traffic
	// Links counts the pairs in range in either run, summed over the steps, and
	// LinksDiffering those in range in only one.
	Links          int64  `json:"links"`
	LinksDiffering int64  `json:"links_differing"`
	LinksShare     Number `json:"links_differing_share"`
	// Neighbors, PTD and PDR are the differences of the runs' means.
	Radio
	// The largest absolute differences of one vehicle at one step, in any class.
	NeighborsMax Extreme `json:"neighbors_max"`
	PTDMax       Extreme `json:"ptd_max_s"`
	PDRMax       Extreme `json:"pdr_max"`
}

// Model is one radio model on the movement that all share.
type Model struct {
	Name     string `json:"name"`
	Run      string `json:"run"` // its run folder, within Result.Dir; it may be a Mobility's too
	Mobility string `json:"mobility"`
	Radio
	WorstPTD    PerClass `json:"ptd_max_s"`
	WithinLimit bool     `json:"within_limit"`
	Verdict     string   `json:"verdict"` // a sentence on the delays against their limit
	// OutOfRange says where the run was beyond what the model is valid for.
	OutOfRange []runfolder.OutOfRange `json:"out_of_range,omitempty"`
	// Difference is against the reference, and nil for it.
	Difference *ModelDifference `json:"difference,omitempty"`

	headline string // of Verdict
}

// ModelDifference is a model's figures minus the reference's.
type ModelDifference struct {
	Radio
	PTDRelative PerClass `json:"ptd_relative"` // as a share of the reference's
	// The largest absolute differences of one vehicle's means over the run.
	VehiclePTD PerClass `json:"vehicle_ptd_max_s"`
	VehiclePDR PerClass `json:"vehicle_pdr_max"`
}
