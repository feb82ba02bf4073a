package runfolder

import (
	"fmt"
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Requirement is a key of [require] that was set, and how a run did against it.
type Requirement struct {
	Key   string `json:"key"`
	Limit Number `json:"limit"`
	Value Number `json:"value"` // undefined if the run has none, which is a miss
	Met   bool   `json:"met"`
	Found string `json:"found"` // the value in words, or why there is none
}

func (r Requirement) String() string {
	return fmt.Sprintf("%s = %g is missed: %s", r.Key, r.Limit, r.Found)
}

// requirements has a row for each key of [require].
var requirements = []struct {
	key     string
	atLeast bool // Otherwise the limit is the most. A least of 0 and a most of inf ask for nothing.
	limit   func(settings.Require) float64
	measure func(*Summary) (value Number, found string)
}{
	{"require.pdr", true, func(r settings.Require) float64 { return r.PDR }, (*Summary).leastPDR},
	{"require.coverage_m", true, func(r settings.Require) float64 { return r.Coverage }, (*Summary).leastCoverage},
	{"require.crashes", false, func(r settings.Require) float64 { return r.Crashes }, (*Summary).crashCount},
}

// Check holds a run against the keys of [require] that are set.
func (s *Summary) Check(wanted settings.Require) (checked []Requirement) {
	for _, row := range requirements {
		limit := Number(row.limit(wanted))
		if row.atLeast && limit == 0 || math.IsInf(float64(limit), 1) {
			continue
		}
		value, found := row.measure(s)
		value = Number(table.Significant.Round(float64(value))) // as summary.json has it
		met := row.atLeast && value >= limit || !row.atLeast && value <= limit
		checked = append(checked, Requirement{row.key, limit, value, met, found})
	}
	return checked
}

func (s *Summary) leastPDR() (least Number, found string) {
	least, found = Number(math.NaN()), "no packet had a receiver, so there is no PDR"
	for _, c := range s.Classes {
		if pdr := c.AllPDR(); pdr < least || pdr.Defined() && !least.Defined() {
			least, found = pdr, fmt.Sprintf("the least PDR is %.6g, in %s", pdr, s.ClassName(c.Class))
		}
	}
	if s.ShareOutOfRange("pdr") > 0 {
		found += ", by a model that is out of its range"
	}
	return least, found
}

func (s *Summary) crashCount() (Number, string) {
	if s.Safety == nil {
		return Number(math.NaN()), "this run has no platoons, and so counts no crashes"
	}
	if mixed := s.Mixed(); mixed != nil && mixed.Checked == CheckedNowhere {
		return Number(math.NaN()), "the scenario sets collision.action to none, and so counts no crashes"
	}
	count, remark := s.Safety.Crashes, ""
	switch mixed := s.Mixed(); {
	case s.Safety.Touched():
		count += *s.Safety.Touches
		remark = ", counting " + format.Count(*s.Safety.Touches, "pair") + " of vehicles that touched"
	case mixed != nil && mixed.Checked == CheckedOnLanes:
		remark = ", though SUMO did not look between crossing lanes"
	case mixed == nil && s.Safety.Touches == nil:
		remark = ", though this run did not look for vehicles that touch"
	}
	return Number(count), fmt.Sprintf("the number of crashes is %d%s", count, remark)
}

// Missed names the requirements that were missed, with the exit status for that. It is nil if none was.
func (s *Summary) Missed() error {
	var misses []string
	for _, r := range s.Requirements {
		if !r.Met {
			misses = append(misses, r.String())
		}
	}
	if misses == nil {
		return nil
	}
	return fault.Exceededf("%s", strings.Join(misses, "; "))
}

// requirementsText has a line for each requirement that was met. The misses are the command's error.
func (s *Summary) requirementsText() (text string) {
	for _, r := range s.Requirements {
		if r.Met {
			text += fmt.Sprintf("\n%s = %g is met: %s.", r.Key, r.Limit, r.Found)
		}
	}
	return text
}
