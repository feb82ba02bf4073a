package sweep

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Miss is a key of [require] that one run did not meet.
type Miss struct {
	Run string `json:"run"`
	runfolder.Requirement
}

func (m Miss) String() string { return fmt.Sprintf("with %s, %s", m.Run, m.Requirement) }

// Misses holds each run that ended against [require], since a mean would hide a bad seed.
// It also lists the keys that are set.
func (r *Results) Misses() (misses []Miss, keys []string) {
	for first := 0; first < r.Points(); first += r.Seeds {
		s, _ := r.settings(first) // If they are impossible, these runs have failed.
		for point := first; point < first+r.Seeds; point++ {
			if r.points[point].Error != "" {
				continue
			}
			summary := r.points[point].summary()
			for _, q := range summary.Check(s.Require) {
				if !q.Met {
					misses = append(misses, Miss{r.label(point), q})
				}
				if !slices.Contains(keys, q.Key) {
					keys = append(keys, q.Key)
				}
			}
		}
	}
	return misses, keys
}

func (p *result) summary() runfolder.Summary {
	return runfolder.Summary{About: p.About, Totals: p.Totals, Safety: p.Safety, JunctionResults: p.JunctionResults}
}

// requireVerdict is a sentence on [require], or "" if no key of it is set.
func (r *Results) requireVerdict() (level page.Level, text string) {
	switch misses, keys := r.Misses(); {
	case keys == nil:
		return page.Neutral, ""
	case misses != nil:
		return page.Bad, fmt.Sprintf("A requirement is missed %s, first %s.", format.Count(len(misses), "time"), misses[0])
	default:
		return page.Good, "Every run that ended meets " + format.List(keys, len(keys)) + "."
	}
}

// addMisses puts the verdict on [require] first on the page, and lists the misses.
func (r *Results) addMisses(p *page.Page) {
	if level, text := r.requireVerdict(); text != "" {
		p.Verdicts = slices.Insert(p.Verdicts, 0, page.Verdict{Level: level, Text: text})
	}
	misses, _ := r.Misses()
	var lines []string
	for _, m := range misses[:min(len(misses), maxTableRows)] {
		lines = append(lines, m.String())
	}
	p.Section("Requirements missed").List(lines...)
}
