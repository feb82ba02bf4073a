package sweep

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/complaints"
)

// Warnings has a line for each kind of warning that came up while the points
// ran, such as SUMO's teleports, in the words of the first run that had it. The notes
// on a point's settings are among them, unless the first point's have said the same.
func (r *Results) Warnings() (lines []string) {
	type kind struct {
		text        string
		first, runs int
		alike       int // the runs that had the very same words
	}
	var kinds []*kind
	byTemplate := map[string]*kind{}
	said := map[string]bool{}
	for _, note := range r.firstAbout().Notes {
		said[complaints.Template(note)] = true
	}
	for point, p := range r.points {
		notes := slices.DeleteFunc(r.sharedNotes(p.About.Notes), func(note string) bool { return said[complaints.Template(note)] })
		for _, text := range append(notes, p.Warnings...) {
			template := complaints.Template(text)
			if byTemplate[template] == nil {
				byTemplate[template] = &kind{text: text, first: point}
				kinds = append(kinds, byTemplate[template])
			}
			k := byTemplate[template]
			k.runs++
			if text == k.text {
				k.alike++
			}
		}
	}
	for _, k := range kinds {
		line := k.text
		if k.alike < len(r.points) {
			line = fmt.Sprintf("in %d of %d runs, as at %s: %s", k.runs, len(r.points), r.label(k.first), line)
		}
		lines = append(lines, line)
	}
	return lines
}

// firstAbout describes the first point that ran.
func (r *Results) firstAbout() runfolder.About {
	for _, p := range r.points {
		if p.Error == "" {
			return p.About
		}
	}
	return runfolder.About{}
}
