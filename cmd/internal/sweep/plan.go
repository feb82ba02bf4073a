// Package sweep runs every combination of some settings under several seeds,
// here or on a Slurm cluster. Each run, called a point, leaves one small file,
// so that a sweep resumes where it stopped and any machine can do any part.
package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// maxPoints is the most runs in one sweep.
const maxPoints = 100_000

// Axis is a key and the values that it takes, as the user wrote them.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxis reads KEY=A,B,C. Commas inside brackets or quotes do not split.
func ParseAxis(text string) (Axis, error) {
	a, err := settings.ParseAssignment("--vary", text)
	if err != nil {
		return Axis{}, err
	}
	axis := Axis{Key: a.Key}
	depth, quote, start := 0, rune(0), 0
	for at, r := range a.Value + "," {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '[':
			depth++
		case r == ']':
			depth--
		case r == ',' && depth == 0:
			value := strings.TrimSpace(a.Value[start:at])
			if value == "" || slices.Contains(axis.Values, value) {
				return axis, fault.Inputf("--vary %s: a value is empty or comes twice; give each once, between commas", text)
			}
			axis.Values, start = append(axis.Values, value), at+1
		}
	}
	if depth != 0 || quote != 0 {
		return axis, fault.Inputf("--vary %s: a bracket or quote is not closed; lists go like [5,10,15,20],[1,2,3,4]", text)
	}
	return axis, nil
}

// Plan is what a sweep is to run. Points are numbered from 0, with the seed
// changing fastest and then the last axis.
type Plan struct {
	Input string            `json:"input"`
	Axes  []Axis            `json:"vary"`
	Seeds int               `json:"seeds"` // counting up from the base's
	Base  settings.Settings `json:"-"`
}

// Points is the number of runs.
func (p *Plan) Points() int {
	count := p.Seeds
	for _, axis := range p.Axes {
		count = min(count*len(axis.Values), maxPoints+1)
	}
	return count
}

// choices returns the index of the point's value on each axis.
func (p *Plan) choices(point int) []int {
	choices := make([]int, len(p.Axes))
	point /= p.Seeds
	for a, axis := range slices.Backward(p.Axes) {
		choices[a], point = point%len(axis.Values), point/len(axis.Values)
	}
	return choices
}

func (p *Plan) seed(point int) int64 { return p.Base.Seed + int64(point%p.Seeds) }

func (p *Plan) settings(point int) (settings.Settings, error) {
	assignments := []settings.Assignment{{Key: "seed", Value: strconv.FormatInt(p.seed(point), 10), Source: "--seeds"}}
	for a, choice := range p.choices(point) {
		key, value := p.Axes[a].Key, p.Axes[a].Values[choice]
		assignments = append(assignments, settings.Assignment{Key: key, Value: value, Source: "--vary " + key + "=" + value})
	}
	return p.Base.With(assignments...)
}

// label names a point for the user.
func (p *Plan) label(point int) string {
	var out strings.Builder
	for a, choice := range p.choices(point) {
		fmt.Fprintf(&out, "%s=%s ", p.Axes[a].Key, p.Axes[a].Values[choice])
	}
	return fmt.Sprintf("%sseed=%d", &out, p.seed(point))
}

// describe names a point's values on some of the axes, for a sentence or a legend.
func (p *Plan) describe(point int, wanted func(axis int) bool) string {
	var parts []string
	for a, choice := range p.choices(point) {
		if wanted(a) {
			parts = append(parts, p.Axes[a].Key+" = "+p.Axes[a].Values[choice])
		}
	}
	return strings.Join(parts, ", ")
}

// Check refuses a plan with a value that is possible in no combination. One
// that is impossible only beside some others fails just those points.
func (p *Plan) Check() error {
	if p.Seeds < 1 || p.Seeds > maxPoints || p.Points() > maxPoints {
		return fault.Inputf("a sweep has from 1 to %d runs; change --seeds or give fewer values", maxPoints)
	}
	for a, axis := range p.Axes {
		switch {
		case axis.Key == "seed":
			return fault.Inputf("--vary seed: use --seeds N, with --seed for the first")
		case slices.ContainsFunc(p.Axes[:a], func(other Axis) bool { return other.Key == axis.Key }):
			return fault.Inputf("--vary %s comes twice; list all its values in one", axis.Key)
		}
	}
	type choice struct{ axis, value int }
	possible, failures := map[choice]bool{}, make([]error, p.Points()/p.Seeds)
	for combination := range failures {
		point := (combination+1)*p.Seeds - 1 // with the highest seed
		if _, failures[combination] = p.settings(point); failures[combination] == nil {
			for a, value := range p.choices(point) {
				possible[choice{a, value}] = true
			}
		}
	}
	for combination, err := range failures {
		for a, value := range p.choices(combination * p.Seeds) {
			if !possible[choice{a, value}] {
				return err
			}
		}
	}
	if len(p.Axes) == 0 {
		return failures[0]
	}
	return nil
}
