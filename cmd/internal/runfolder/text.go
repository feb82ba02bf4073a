package runfolder

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Text is the table of results and the verdict, for a terminal.
func (s *Summary) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s, %.14g to %.14g s, mobility %s, model %s\n\n", format.Count(s.Vehicles, "vehicle"), s.Start, s.End, s.Mobility, s.Model)
	cell := func(verb string, n Number) string {
		if !n.Defined() {
			return "-\t"
		}
		return fmt.Sprintf(verb+"\t", n)
	}
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(columns, "class\tmean PTD (ms)\tworst PTD (ms)\tPDR\tlost: same slot\thidden\tqueue\t")
	for _, c := range s.Classes {
		if !c.PTD.Defined() && !c.PDR.Defined() { // it is unused
			continue
		}
		fmt.Fprintf(columns, "AC%d\t%s\n", c.Class, cell("%.3f", 1e3*c.PTD)+cell("%.3f", 1e3*c.WorstPTD)+
			cell("%.4f", c.PDR)+cell("%.4f", c.SameSlot)+cell("%.4f", c.Hidden)+cell("%.4f", c.Queue))
	}
	_ = columns.Flush() // a Builder does not fail
	return out.String() + "\n" + s.Verdict().String() + s.safetyText()
}
