package compare

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/mdtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/warnings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Markdown is comparison.md: the result as a comment on a pull request.
func (r *Result) Markdown() string {
	var out markdown
	opening := append(r.Opening(), r.ChecksStatement())
	title := opening[0].Headline
	if !r.Pass && len(opening) > 1 { // Whoever reads only the title must see that.
		title += " " + r.ChecksStatement().Headline
	}
	fmt.Fprintf(&out, "## crosstalk comparison: %s\n\n%s\n", plain(title), r.subject())
	opening[0].Headline = ""
	for _, s := range opening {
		if text := strings.TrimSpace(s.String()); text != "" {
			fmt.Fprintf(&out, "\n%s\n", plain(text))
		}
	}
	r.markdownChecks(&out)
	out.WriteString("\n### Findings\n\n")
	for _, f := range r.Findings {
		fmt.Fprintf(&out, "- %s\n", plain(f.Text))
	}
	if len(r.Mobilities) > 0 {
		out.WriteString("\n### Mobilities\n\n")
		out.table(r.MobilityTable())
	}
	fmt.Fprintf(&out, "\n### %s\n\n", r.modelsTitle())
	out.table(r.classTable())
	out.WriteString("\n")
	for _, m := range r.Models {
		fmt.Fprintf(&out, "- %s: %s\n", m.Name, plain(m.Verdict))
	}
	notes, digest := warnings.Sort(r.Notes)
	if minor := digest.Minor(); minor != "" {
		notes = append(notes, minor)
	}
	if len(notes) > 0 {
		out.WriteString("\n### Notes\n\n")
	}
	for _, note := range notes {
		fmt.Fprintf(&out, "- Note: %s\n", plain(note)) // never first on a line, where "1." or "-" would start a list
	}
	if r.Credit != "" {
		fmt.Fprintf(&out, "\nMap: %s\n", plain(r.Credit))
	}
	return out.String()
}

func (r *Result) subject() string {
	text := "The paper's intersection"
	if r.Kind == runfolder.KindStraight {
		text = "A straight road"
	} else if r.Input != "" {
		text = "Input " + mdtext.Code(r.Input)
	}
	if r.Junction != "" {
		text += ", junction " + mdtext.Code(r.Junction)
	}
	text += fmt.Sprintf(", seed %d; crosstalk %s", r.Seed, plain(r.Version))
	if r.SUMOVersion != "" {
		text += ", SUMO " + plain(r.SUMOVersion)
	}
	return text + "."
}

func (r *Result) markdownChecks(out *markdown) {
	var rows [][]string
	for _, c := range r.Checks {
		if c.Limit.Defined() {
			rows = append(rows, []string{mdtext.Code(c.Name), format.Significant(c.Value, 4), format.Significant(c.Limit, 6), strings.TrimSuffix(outcomes[c.Pass]+": "+c.Why, ": ")})
		}
	}
	if rows != nil {
		out.WriteString("\n")
		out.table([]string{"Check", "Value", "Limit", "Result"}, rows)
	}
}

// MobilityTable has the main figures, with a column for each mobility.
func (r *Result) MobilityTable() (header []string, rows [][]string) {
	add := func(title string, cell func(m *Mobility) string) {
		row := []string{title}
		for k := range r.Mobilities {
			row = append(row, cell(&r.Mobilities[k]))
		}
		rows = append(rows, row)
	}
	errorOf := func(m *Mobility) Errors {
		return cmp.Or(m.Deviation, &Deviation{Errors: noErrors}).Errors
	}
	add("Largest position error (m)", func(m *Mobility) string { return format.Fixed(errorOf(m).Position.Value, 3) })
	add("Largest speed error (m/s)", func(m *Mobility) string { return format.Fixed(errorOf(m).Speed.Value, 3) })
	add("Hardest braking (m/s²)", func(m *Mobility) string { return format.Fixed(m.Driving.Braking.Value, 1) })
	add(fmt.Sprintf("Vehicles that brake above %d m/s²", CarBraking), func(m *Mobility) string { return fmt.Sprint(m.Driving.HardBrakers) })
	add("Smallest gap (m)", func(m *Mobility) string { return format.Fixed(m.Driving.Gap.Value, 2) })
	add("Most vehicles standing", func(m *Mobility) string { return fmt.Sprint(m.Driving.Queue) })
	add("Vehicles past the stop line", func(m *Mobility) string { return fmt.Sprint(m.Driving.Crossed) })
	add("Vehicles that pass any red light", func(m *Mobility) string { return fmt.Sprint(len(m.Driving.OnRed)) })
	add("Pairs that touch anywhere", func(m *Mobility) string { return fmt.Sprint(len(m.Driving.Meetings)) })
	add("Links that differ (%)", func(m *Mobility) string {
		return format.Fixed(100*cmp.Or(m.RadioDifference, &RadioDifference{LinksShare: undefined}).LinksShare, 2)
	})
	add("Vehicles in range", func(m *Mobility) string { return format.Fixed(m.Radio.Neighbors, 2) })
	classes := func(scale Number, values PerClass) (cells string) {
		for _, v := range values {
			cells += " " + format.Fixed(scale*v, 3)
		}
		return cells[1:]
	}
	all := "AC0 to AC3"
	if r.Sidelink {
		all = "classes 0 to 3"
	}
	add("Mean PTD of "+all+" (ms)", func(m *Mobility) string { return classes(1e3, m.Radio.PTD) })
	add("PDR of "+all, func(m *Mobility) string { return classes(1, m.Radio.Delivery()) })
	return append([]string{"Measure"}, mobilityNames...), rows
}

type markdown struct{ strings.Builder }

func (out *markdown) table(header []string, rows [][]string) {
	fmt.Fprintf(out, "| %s |\n|---|%s\n", strings.Join(header, " | "), strings.Repeat("--:|", len(header)-1))
	for _, row := range rows {
		fmt.Fprintf(out, "| %s |\n", strings.Join(row, " | "))
	}
}

// wordJoiner is invisible. It breaks up what GitHub would turn into a mention, a
// reference, an emoji or a link even after a backslash.
const wordJoiner = "&#8288;"

// plain is mdtext.Plain for a comment on GitHub.
func plain(text string) string {
	var out strings.Builder
	text = mdtext.Plain(text)
	for k, r := range text {
		out.WriteRune(r)
		if joined := k+1 < len(text) && text[k+1] != ' '; joined && (strings.ContainsRune("@#:", r) || strings.HasSuffix(text[:k+1], "www")) {
			out.WriteString(wordJoiner)
		}
	}
	return out.String()
}
