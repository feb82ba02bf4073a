package sweep

import (
	"fmt"

	"github.com/crosstalk-sim/crosstalk/internal/complaints"
)

// Warnings has a line for each kind of warning that came up while the points
// ran, such as SUMO's teleports, in the words of the first run that had it.
func (r *Results) Warnings() (lines []string) {
	type kind struct {
		text        string
		first, runs int
	}
	var kinds []*kind
	byTemplate := map[string]*kind{}
	for point, p := range r.points {
		for _, text := range p.Warnings {
			template := complaints.Template(text)
			if byTemplate[template] == nil {
				byTemplate[template] = &kind{text: text, first: point}
				kinds = append(kinds, byTemplate[template])
			}
			byTemplate[template].runs++
		}
	}
	for _, k := range kinds {
		lines = append(lines, fmt.Sprintf("in %d of %d runs, as at %s: %s", k.runs, len(r.points), r.label(k.first), k.text))
	}
	return lines
}
