package compare

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// textWidth is where findings wrap on a terminal.
const textWidth = 100

// Text is the opening, the checks that have limits, the headlines of the main findings,
// and the models' table with their verdicts, for a terminal.
func (r *Result) Text() string {
	var out strings.Builder
	for _, s := range r.Opening() {
		out.WriteString(wrapped("", s.String()) + "\n")
	}
	out.WriteString(r.checksText() + bullet(r.ChecksStatement().String()))
	for _, f := range r.Findings {
		switch {
		case f.Kind == KindCrash:
		case f.Main && (f.Kind == KindRedLight || f.Kind == KindContact || f.Kind == KindUnlikeMovement || f.Kind == KindNoMovement):
			out.WriteString(bullet(f.Text))
		case f.Main:
			out.WriteString(bullet(f.Headline))
		}
	}
	fmt.Fprintf(&out, "\n%s:\n", r.modelsTitle())
	header, rows := r.classTable()
	out.WriteString(format.Table(append([][]string{header}, rows...)) + "\n")
	for _, m := range r.Models {
		fmt.Fprintf(&out, "%-8s %s\n", m.Name+":", cmp.Or(m.headline, m.Verdict))
	}
	return out.String()
}

func (r *Result) checksText() string {
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	for _, c := range r.Checks {
		if c.Limit.Defined() {
			fmt.Fprintln(columns, strings.TrimSpace(fmt.Sprintf("%s\t%s\t%s\tlimit %g  %s", outcomes[c.Pass], c.Name, format.Significant(c.Value, 4), c.Limit, c.Why)))
		}
	}
	_ = columns.Flush() // A Builder does not fail.
	if out.Len() > 0 {
		out.WriteString("\n")
	}
	return out.String()
}

func (r *Result) modelsTitle() string {
	return fmt.Sprintf("Radio models, mobility %s, on %s", r.reference().Mobility, r.Channel)
}

var outcomes = map[bool]string{true: "pass", false: "FAIL"}

// classTable has, for each class in use, its PTD in ms by each model and then its PDR.
func (r *Result) classTable() (header []string, rows [][]string) {
	var names []string
	var ptd, pdr [edca.Classes][]string
	for _, m := range r.Models {
		names = append(names, m.Name)
		for class := range edca.Classes {
			ptd[class], pdr[class] = append(ptd[class], format.Fixed(1e3*m.PTD[class], 3)), append(pdr[class], format.Fixed(m.Delivery()[class], 4))
		}
	}
	for class := range edca.Classes {
		cells := slices.Concat(ptd[class], pdr[class])
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != format.Undefined }) {
			rows = append(rows, append([]string{settings.ClassName(r.Sidelink, class)}, cells...))
		}
	}
	return slices.Concat([]string{"Class", "Mean PTD (ms): " + names[0]}, names[1:], []string{"PDR: " + names[0]}, names[1:]), rows
}

// words finds the words of a finding, keeping a number with its unit.
var words = regexp.MustCompile(`\S*\d (?:[cm]?m|m?s|m/s²)[.,:;)]*(?: |$)|\S+`)

func bullet(text string) string { return wrapped("- ", text) }

// wrapped breaks text into lines, which after the first are indented as far as its mark is long.
func wrapped(mark, text string) string {
	var out strings.Builder
	line := mark
	for _, word := range words.FindAllString(text, -1) {
		word = strings.TrimSpace(word)
		if utf8.RuneCountInString(line+word) > textWidth && len(line) > len(mark) {
			out.WriteString(strings.TrimRight(line, " ") + "\n")
			line = strings.Repeat(" ", len(mark))
		}
		line += word + " "
	}
	return out.String() + strings.TrimRight(line, " ") + "\n"
}
