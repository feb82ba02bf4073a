package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// ChecksStatement says what was held to a limit, and what was only measured.
func (r *Result) ChecksStatement() (s Statement) {
	limited := slices.DeleteFunc(slices.Clone(r.Checks), func(c Check) bool { return !c.Limit.Defined() })
	failed := slices.DeleteFunc(slices.Clone(limited), func(c Check) bool { return c.Pass })
	switch {
	case len(failed) > 0:
		s.Headline = fmt.Sprintf("%d of %s failed", len(failed), format.Count(len(limited), "check"))
	case len(limited) > 0:
		s.Headline = format.Count(len(limited), "check") + " passed"
	default:
		s.Headline = "Nothing was checked"
	}
	if n := len(r.Checks) - len(limited); n == 1 {
		s.Headline += "; 1 figure was only measured"
	} else if n > 1 {
		s.Headline += fmt.Sprintf("; %d figures were only measured", n)
	}
	s.Headline += "."
	for _, c := range failed {
		s = s.And("%s.", c.sentence())
	}
	var passed []string
	modelPDR := Number(-1)
	for _, c := range r.Checks {
		switch topic := checkTopics[c.Name]; {
		case c.Limit.Defined() && c.Pass:
			passed = append(passed, cmp.Or(topic, c.Name))
		case c.Limit.Defined():
		case strings.HasSuffix(c.Name, "_model_pdr_points"):
			modelPDR = max(modelPDR, c.Value)
		}
	}
	return s.AndIf(passed != nil, "Checked: %s.", strings.Join(passed, "; ")).
		AndIf(modelPDR >= 0, "Only measured: the radio models differ by up to %.1f points of PDR.", modelPDR)
}

// checkTopics says what passing the default checks shows, which is less than their names suggest.
var checkTopics = map[string]string{"replay_position_m": "the link to SUMO", "follow_position_m": "car following"}

// sentence says why a check failed.
func (c Check) sentence() string {
	if strings.HasPrefix(c.Name, "require.") {
		return fmt.Sprintf("%s = %g is missed %s", c.Name, c.Limit, c.Why)
	}
	if c.Value > c.Limit {
		return fmt.Sprintf("%s is %s, over its limit of %g", c.Name, format.Significant(c.Value, 6), c.Limit)
	}
	return c.Name + ": " + c.Why
}
