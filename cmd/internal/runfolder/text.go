package runfolder

import (
	"fmt"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Text is the table of results and the verdict, for a terminal.
func (s *Summary) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, %.14g to %.14g s, mobility %s, model %s\n", s.Population(), s.Start, s.End, s.Mobility, s.Model)
	if s.Receiver != "" {
		fmt.Fprintf(&out, "Radio: %s\n", s.Receiver)
	}
	if s.Arrivals != "" {
		fmt.Fprintf(&out, "Packet arrivals: %s\n", s.Arrivals)
	}
	out.WriteString("\n")
	differ, causes := s.PDRsDiffer(), s.Causes()
	header := []string{"class", "mean PTD (ms)", "worst PTD (ms)", "PDR"}
	if differ {
		header = append(header[:3], "PDR, all", "PDR, heard")
	}
	for k, cause := range causes {
		header = append(header, cause.Label)
		if k == 0 {
			header[len(header)-1] = "lost: " + cause.Label
		}
	}
	rows := [][]string{header}
	for _, c := range s.Classes {
		if !c.PTD.Defined() && !c.AllPDR().Defined() { // it is unused
			continue
		}
		cells := []string{s.ClassName(c.Class), format.Fixed(1e3*c.PTD, 3), format.Fixed(1e3*c.WorstPTD, 3), format.Fixed(c.AllPDR(), 4)}
		if differ {
			cells = append(cells, format.Fixed(c.PDR, 4))
		}
		for _, cause := range causes {
			cells = append(cells, format.Fixed(cause.Share(&c), 4))
		}
		rows = append(rows, cells)
	}
	out.WriteString(format.Table(rows))
	if differ {
		out.WriteString("\nAll is every radio within radio.range_m. Heard, and the losses, leave out those that cannot hear the sender.")
	}
	return out.String() + "\n" + s.Verdict().String() + s.safetyText() + s.junctionText() + s.requirementsText()
}
