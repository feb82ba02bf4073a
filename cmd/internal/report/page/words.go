package page

import (
	"regexp"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// keyAndValue matches what may be a setting's key, as in radio.range_m, and any " = 50" after it.
var keyAndValue = regexp.MustCompile(`\b([a-z]+[._][\w.]*\w)(?: = (\[\S*\]|\[[^\]]*\]|[^\s,;]*[^\s,;.:]))?`)

// InWords puts words in place of the settings' keys: "radio.range_m = 50" becomes "radio range 50 m".
func InWords(text string) string {
	return keyAndValue.ReplaceAllStringFunc(text, func(match string) string {
		key, value, _ := strings.Cut(match, " = ")
		words, unit := settings.Words(key)
		switch {
		case words == "":
			return match
		case value == "":
			return words
		}
		return strings.TrimSpace(words + " " + value + " " + unit)
	})
}

// axisInWords gives the unit too, if the label is a key alone.
func axisInWords(label string) string {
	words, unit := settings.Words(label)
	if words == "" {
		return InWords(label)
	}
	words = strings.ToUpper(words[:1]) + words[1:]
	if unit == "" {
		return words
	}
	return words + " (" + unit + ")"
}

// headingsInWords returns the headings of a table's columns with no key among them.
func headingsInWords(columns []string) (headings []string) {
	for _, column := range columns {
		headings = append(headings, axisInWords(column))
	}
	return headings
}

// figureInWords returns a copy of the figure that names no key.
func figureInWords(f figure.Figure) figure.Figure {
	f.Title, f.Caption = InWords(f.Title), InWords(f.Caption)
	f.X.Label, f.Y.Label = axisInWords(f.X.Label), axisInWords(f.Y.Label)
	f.Series = slices.Clone(f.Series)
	for k := range f.Series {
		s := &f.Series[k]
		s.Label, s.Name = InWords(s.Label), InWords(s.Name)
	}
	return f
}
