// Package warnings sorts a result's notes into those that bear on it and those that do not.
//
// Notes are plain sentences, also in the folders of earlier releases, so they are
// told apart by their words. A note that no table here matches is shown as it is.
package warnings

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// minor lists the notes that are folded, each with the words that stand for it,
// in which $1 is the pattern's first group.
var minor = []struct {
	pattern *regexp.Regexp
	topic   string
}{
	{regexp.MustCompile(`^the signal plan is guessed`), "the signal plan is guessed"},
	{regexp.MustCompile(`^left out as underground or raised.*: (.*)`), "$1 left out as underground or raised"},
	// Under 1% is a lane that brushes a house, as on most real maps.
	{regexp.MustCompile(`radios were inside a building for (under 0\.1%|0\.\d%) of their time`), "$0"},
	{regexp.MustCompile(`^pdr\.geojson is left out`), "pdr.geojson is left out"},
	{regexp.MustCompile(`^some lanes end beyond the start of the next`), "overlapping lanes are shortened"},
	{regexp.MustCompile(`^netconvert reported \d+ (other )?warning`), "netconvert remarked on the map"},
	{regexp.MustCompile(`SUMO reported \d+ warnings?(, the first being)?: (Missing (yellow|green) phase|Unsafe green phase|Unused states)`), "SUMO remarked on the signal plans"},
	// The vehicles are where they would be anyway; a collision or a teleport has its own note.
	{regexp.MustCompile(`SUMO reported \d+ emergency braking`), "SUMO saw emergency braking"},
}

// paperLimits lists the notes on the paper's model, which become one sentence.
var paperLimits = []struct {
	pattern *regexp.Regexp
	clause  string
}{
	{regexp.MustCompile(`^the paper's model runs on the links whose mean power`), "knows no fading, capture or summed interference"},
	{regexp.MustCompile(`where the paper's model misses the packet model's PDR`), "misses PDR by about ten points on this channel"},
	{regexp.MustCompile(`where the paper's model overstates ns-3's PDR`), "overstates PDR where the channel is busy"},
	{regexp.MustCompile(`the paper's model can miss ns-3's delay`), "can miss the delay by over 20%"},
}

// extent matches how much of a sweep or of a run a note on a model holds for.
var extent = regexp.MustCompile(`^(?:(\d+ of \d+ runs) have a warning|at (.+?%) of the vehicle-steps)`)

// Digest takes notes one by one, and keeps back those that are minor or are to be merged.
type Digest struct {
	// Folded is the notes that were kept back, in their own words.
	Folded []string

	seen    []string
	topics  []string
	clauses []string
}

// Add reports whether a note is to be shown as it is, which a repeated one is not.
func (d *Digest) Add(note string) (show bool) {
	if note == "" || slices.Contains(d.seen, note) {
		return false
	}
	d.seen = append(d.seen, note)
	for _, kind := range minor {
		if match := kind.pattern.FindString(note); match != "" {
			d.Folded, d.topics = append(d.Folded, note), appendNew(d.topics, kind.pattern.ReplaceAllString(match, kind.topic))
			return false
		}
	}
	for _, limit := range paperLimits {
		if limit.pattern.MatchString(note) {
			d.Folded, d.clauses = append(d.Folded, note), appendNew(d.clauses, limit.clause+extentOf(note))
			return false
		}
	}
	return true
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// extentOf is empty for a note that holds for the whole run.
func extentOf(note string) string {
	switch m := extent.FindStringSubmatch(note); {
	case m == nil || m[2] == "100%":
		return ""
	case m[1] != "":
		return " (in " + m[1] + ")"
	default:
		return " (" + m[2] + " of the run)"
	}
}

// Merged is one sentence for all the notes on the paper's model, or "".
func (d *Digest) Merged() string {
	n := len(d.clauses)
	if n == 0 {
		return ""
	}
	clauses := d.clauses[n-1]
	if n > 1 {
		clauses = strings.Join(d.clauses[:n-1], ", ") + ", and " + clauses
	}
	return fmt.Sprintf("the paper's model %s; use --model refined or --model packet", clauses)
}

// Minor names the minor notes in one line, or is "".
func (d *Digest) Minor() string {
	if len(d.topics) == 0 {
		return ""
	}
	return "minor " + format.Plural(len(d.topics), "note") + ": " + strings.Join(d.topics, "; ")
}

// Sort returns the notes that bear on the result, and the digest of them all.
func Sort(notes []string) (shown []string, d *Digest) {
	d = new(Digest)
	for _, note := range notes {
		if d.Add(note) {
			shown = append(shown, note)
		}
	}
	if merged := d.Merged(); merged != "" {
		shown = append(shown, merged)
	}
	return shown, d
}
