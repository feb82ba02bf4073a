package runfolder

import (
	"fmt"
	"math"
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
		fmt.Fprintf(columns, "AC%d\t%s\n", c.Class, cell("%.3f", 1e3*c.PTD)+cell("%.3f", 1e3*c.WorstPTD)+
			cell("%.4f", c.PDR)+cell("%.4f", c.SameSlot)+cell("%.4f", c.Hidden)+cell("%.4f", c.Queue))
	}
	_ = columns.Flush() // a Builder does not fail
	return out.String() + "\n" + s.Verdict()
}

// Verdict is one sentence on the delays against their limit.
func (t *Totals) Verdict() string {
	worst := ClassSummary{Class: -1}
	for _, c := range t.Classes {
		if c.WorstPTD > worst.WorstPTD {
			worst = c
		}
	}
	limit := fmt.Sprintf("the %.6g ms limit", 1e3*t.Limit)
	where := fmt.Sprintf("the worst is %.6g ms, in AC%d of %q at %.14g s", math.Round(1e5*float64(worst.WorstPTD))/100, worst.Class, worst.WorstVehicle, worst.WorstTime)
	switch {
	case worst.WorstPTD > t.Limit:
		return "PTD exceeds " + limit + ": " + where + "."
	case !t.WithinLimit:
		return "PTD exceeds " + limit + ": a class could not send any of its packets."
	case worst.Class < 0:
		return "No packet was sent, so there is no PTD to hold against " + limit + "."
	}
	return "PTD is within " + limit + ": " + where + "."
}
