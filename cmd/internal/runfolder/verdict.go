package runfolder

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Statement is a headline and the sentences that support it, each of them whole.
type Statement struct {
	Headline string `json:"headline"`
	Detail   string `json:"detail,omitempty"`
}

// Say formats a headline.
func Say(text string, args ...any) Statement { return Statement{Headline: fmt.Sprintf(text, args...)} }

// And adds a sentence to the detail.
func (s Statement) And(text string, args ...any) Statement { return s.AndIf(true, text, args...) }

// AndIf adds a sentence to the detail if it holds.
func (s Statement) AndIf(holds bool, text string, args ...any) Statement {
	if holds {
		s.Detail = strings.TrimSpace(s.Detail + " " + fmt.Sprintf(text, args...))
	}
	return s
}

func (s Statement) String() string { return strings.TrimSpace(s.Headline + " " + s.Detail) }

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// drops tells whether a class loses packets in the queue. A folder by the first
// release has no Drops.
func (c *ClassSummary) drops() bool {
	return c.Drops || c.Queue > droppedShare || !c.Packets.IsZero() && c.Queue > 0
}

// InTime is WithinLimit, corrected for a folder by the first release.
func (t *Totals) InTime() bool {
	return t.WithinLimit && !slices.ContainsFunc(t.Classes[:], func(c ClassSummary) bool { return c.drops() })
}

// Verdict holds the delays against their limit.
func (t *Totals) Verdict() Statement { return t.VerdictWith("by a model that is out of its range") }

// VerdictWith is Verdict with the clause that it adds if a busy channel casts doubt on it.
func (t *Totals) VerdictWith(doubt string) Statement {
	worst, dropping, what := ClassSummary{Class: -1}, ClassSummary{Class: -1}, "mean delay in a step"
	for _, c := range t.Classes {
		if c.WorstPTD > worst.WorstPTD {
			worst = c
		}
		if c.drops() && c.Queue > dropping.Queue {
			dropping = c
		}
		if !c.Packets.IsZero() {
			what = "delay"
		}
	}
	limit := fmt.Sprintf("the %.6g ms limit", 1e3*t.Limit)
	s := Say("PTD exceeds %s.", limit)
	switch {
	case dropping.Class >= 0:
		s = s.And("%s of %s's packets are dropped before they are sent, and a dropped packet has missed the limit.", capital(Share(dropping.Queue)), t.ClassName(dropping.Class)).
			AndIf(dropping.Dropped > 0, "Congestion control drops %s.", Share(dropping.Dropped))
	case worst.WorstPTD > t.Limit:
	case !t.WithinLimit:
		return s.And("A class could not send any of its packets.")
	case worst.Class < 0:
		return Say("No packet was sent, so there is no PTD to hold against %s.", limit)
	case t.ShareOutOfRange("pdr") > 0: // on a channel that busy, the true delay may be far longer
		s = Say("PTD is within %s, %s.", limit, doubt)
	default:
		s = Say("PTD is within %s.", limit)
	}
	return s.AndIf(worst.Class >= 0, "The longest %s is %.6g ms, in %s of %q at %.14g s.", what,
		math.Round(1e5*float64(worst.WorstPTD))/100, t.ClassName(worst.Class), worst.WorstVehicle, worst.WorstTime)
}
