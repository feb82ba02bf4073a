package runfolder

import (
	"fmt"
	"math"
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

// Verdict holds the delays against their limit.
func (t *Totals) Verdict() Statement {
	worst := ClassSummary{Class: -1}
	for _, c := range t.Classes {
		if c.WorstPTD > worst.WorstPTD {
			worst = c
		}
	}
	limit := fmt.Sprintf("the %.6g ms limit", 1e3*t.Limit)
	where := fmt.Sprintf("The worst is %.6g ms, in AC%d of %q at %.14g s.", math.Round(1e5*float64(worst.WorstPTD))/100, worst.Class, worst.WorstVehicle, worst.WorstTime)
	switch {
	case worst.WorstPTD > t.Limit:
		return Statement{"PTD exceeds " + limit + ".", where}
	case !t.WithinLimit:
		return Statement{"PTD exceeds " + limit + ".", "A class could not send any of its packets."}
	case worst.Class < 0:
		return Say("No packet was sent, so there is no PTD to hold against %s.", limit)
	}
	return Statement{"PTD is within " + limit + ".", where}
}
