package compare

import (
	"math"
	"slices"
)

// requireChecks holds every run against [require]. Each miss is a failed check. A key that
// all runs meet is one check, with the value that came nearest to its limit.
func (p *Plan) requireChecks(r *Result) ([]Check, error) {
	var failed, passed []Check
	for _, plan := range p.runs {
		run, err := r.OpenRun(plan.dir)
		if err != nil {
			return nil, err
		}
		for _, q := range run.Summary.Requirements {
			c := Check{Name: q.Key, Value: q.Value, Limit: q.Limit, Pass: q.Met, Checked: true, What: "required of every run"}
			k := slices.IndexFunc(passed, func(other Check) bool { return other.Name == c.Name })
			switch {
			case !q.Met:
				c.Why = "in " + plan.dir + ", " + q.Found
				failed = append(failed, c)
			case k < 0:
				passed = append(passed, c)
			case math.Abs(float64(c.Value-c.Limit)) < math.Abs(float64(passed[k].Value-c.Limit)):
				passed[k] = c
			}
		}
	}
	missed := func(c Check) bool {
		return slices.ContainsFunc(failed, func(other Check) bool { return other.Name == c.Name })
	}
	return slices.Concat(failed, slices.DeleteFunc(passed, missed)), nil
}
