package runfolder

import (
	"encoding/json"
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// Format is the version of the run folder. Adding a file, column or key keeps it.
const Format = 1

// Summary is summary.json. It holds no date and no output path, so that the
// same run gives the same bytes.
type Summary struct {
	Format   int    `json:"format"`
	Complete bool   `json:"complete"`
	Error    string `json:"error,omitempty"` // why it is not
	About
	// Totals is zero if the run was killed before it could write them.
	Totals
	JunctionResults
	Safety       *Safety       `json:"safety,omitempty"`       // nil unless platoons drove
	Requirements []Requirement `json:"requirements,omitempty"` // only of a complete run
}

// The kinds of input.
const (
	KindIntersection = "intersection" // the paper's
	KindJunction     = "junction"     // platoons on a real one
	KindStraight     = "straight"     // one platoon on an open road
	KindTraffic      = "traffic"      // a SUMO scenario's own
	KindTrace        = "trace"
)

// About says what was run.
type About struct {
	Version     string `json:"crosstalk_version"`
	SUMOVersion string `json:"sumo_version"` // empty if SUMO took no part
	Input       string `json:"input"`        // as it was given; empty for the paper's intersection
	Kind        string `json:"kind"`
	Junction    string `json:"junction,omitempty"`
	Mobility    string `json:"mobility"` // "trace" for a trace
	Model       string `json:"model"`
	Seed        int64  `json:"seed"`
	Metrics     string `json:"metrics_file"`
	// Reach is the longest distance at which radios hear each other.
	Reach     Number   `json:"reach_m"`
	Buildings int      `json:"buildings"`
	Credit    string   `json:"credit,omitempty"`   // for the map; show it wherever the map is
	Arrivals  string   `json:"arrivals,omitempty"` // when packets arose, in words
	Receiver  string   `json:"receiver,omitempty"` // a sidelink, and what its usual packet needs, in words
	Notes     []string `json:"notes,omitempty"`    // what the user should know of the result
}

// Totals is the results over all steps.
type Totals struct {
	Technology   string  `json:"technology,omitempty"` // a value of radio.technology; empty for 802.11p
	Start        float64 `json:"start_s"`
	End          float64 `json:"end_s"`
	Steps        int     `json:"steps"`
	Vehicles     int     `json:"vehicles" in:"sweep"` // that were seen, persons too
	Radios       int     `json:"radios"`              // those of them with one
	PeakVehicles int     `json:"vehicles_max"`
	VehicleSteps int64   `json:"vehicle_steps"`
	// Roadside units count as none of the four above. A folder of an earlier release has them among the vehicles.
	Units     int   `json:"roadside_units,omitempty"`
	UnitSteps int64 `json:"roadside_steps,omitempty"`

	Neighbors    Number `json:"neighbors" in:"sweep"`
	MaxNeighbors int    `json:"neighbors_max"`
	Busy         Number `json:"cbr" in:"sweep"`
	PeakBusy     Number `json:"cbr_peak"` // the highest mean of one step

	Limit       Number                     `json:"ptd_limit_s"`
	WithinLimit bool                       `json:"within_limit"`
	Classes     [edca.Classes]ClassSummary `json:"classes"`
	Links       []LinkSummary              `json:"links,omitempty"`
	OutOfRange  []OutOfRange               `json:"out_of_range,omitempty"`
}

// Population counts the vehicles, and the roadside units if there are any.
func (t *Totals) Population() string {
	text := format.Count(t.Vehicles, "vehicle")
	if t.Units > 0 {
		text += " and " + format.Count(t.Units, "roadside unit")
	}
	return text
}

// LinkSummary is one kind of platoon link over all platoons and steps.
type LinkSummary struct {
	Kind    string               `json:"kind"`
	InRange Number               `json:"in_range"` // share of the time
	PDR     [edca.Classes]Number `json:"pdr"`
	Gap     [edca.Classes]Number `json:"gap_s"`
	Age     [edca.Classes]Number `json:"age_s"`
}

// Number is a float64 that JSON holds to six digits, and as null if it is NaN.
type Number float64

// Defined reports whether n has a value.
func (n Number) Defined() bool { return !math.IsNaN(float64(n)) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if text := table.Significant.Append(nil, float64(n)); len(text) > 0 {
		return text, nil
	}
	return []byte("null"), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN()) // null leaves it so
	return json.Unmarshal(text, (*float64)(n))
}
