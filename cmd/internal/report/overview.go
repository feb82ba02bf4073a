package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// ofClasses is the mean over all packets of a figure of each class.
func (r *run) ofClasses(pick func(*runfolder.ClassSummary) runfolder.Number) float64 {
	var values runfolder.PerClass
	for m := range values {
		values[m] = float64(pick(&r.Summary.Classes[m]))
	}
	return r.overClasses(values)
}

func (r *run) pdr() float64 { return r.ofClasses((*runfolder.ClassSummary).AllPDR) }

func (r *run) pdrHeard() float64 {
	return r.ofClasses(func(c *runfolder.ClassSummary) runfolder.Number { return c.PDR })
}

// keyFigures is the numbers at the top. Their labels explain PDR and PTD, which the
// sentences below them use. by is added to the label of the first.
func (r *run) keyFigures(by string) (figures []page.KeyFigure) {
	add := func(label string, value float64, text string) {
		if !math.IsNaN(value) && r.Summary.Steps > 0 {
			figures = append(figures, page.KeyFigure{Label: label, Value: text})
		}
	}
	ptd := r.ofClasses(func(c *runfolder.ClassSummary) runfolder.Number { return c.PTD })
	add("Packet delivery ratio (PDR) "+r.allWithin()+by, r.pdr(), percent(r.pdr()))
	add("Mean packet delay (PTD)", ptd, millis(ptd)+" ms")
	add("Channel busy ratio", float64(r.Summary.Busy), percent(r.Summary.Busy))
	if r.Settings.MessageParams() != nil && !r.fromRows {
		rate := r.Rates()
		add("Message rate", rate[0], digits(rate[0]+rate[1]+rate[2]+rate[3])+" Hz")
	}
	add("Neighbours in range", float64(r.Summary.Neighbors), fixed(r.Summary.Neighbors, 1))
	return figures
}

// pdrOfEach is the key figures of a few runs side by side.
func (v *view) pdrOfEach() (figures []page.KeyFigure) {
	const fitInRow = 5
	for _, r := range v.runs {
		if len(v.runs) <= fitInRow && r.Summary.Steps > 0 && !math.IsNaN(r.pdr()) {
			figures = append(figures, page.KeyFigure{Label: "PDR " + r.allWithin() + ", " + r.label, Value: percent(r.pdr())})
		}
	}
	return figures
}

// verdicts is a few sentences on one run, or one on each of several.
func (v *view) verdicts() (verdicts []page.Verdict) {
	for _, r := range v.runs {
		switch verdict := r.limitVerdict(); {
		case r.Summary.Steps == 0:
		case len(v.runs) > 1:
			verdict.Text = r.label + ": " + verdict.Text
			if !math.IsNaN(r.pdr()) {
				verdict.Text += " PDR is " + percent(r.pdr()) + "."
			}
			verdicts = append(verdicts, verdict)
		default:
			verdicts = append(r.deliveryVerdict(), r.withRange(verdict)...)
		}
	}
	return verdicts
}

func (r *run) limitVerdict() page.Verdict {
	level := page.Good
	switch t := &r.Summary; {
	case !t.InTime():
		level = page.Bad
	case t.ShareOutOfRange("pdr") > 0:
		level = page.Warning
	case !slices.ContainsFunc(t.Classes[:], func(c runfolder.ClassSummary) bool { return c.PTD.Defined() }):
		level = page.Neutral
	}
	verdict := verdictOf(level, r.Summary.Verdict())
	verdict.Inline, verdict.Moment = level == page.Bad, r.momentOf(r.extreme(runfolder.LongestDelay))
	return verdict
}

func (r *run) deliveryVerdict() []page.Verdict {
	if math.IsNaN(r.pdr()) {
		if r.limitVerdict().Level == page.Neutral {
			return nil
		}
		return []page.Verdict{{Text: "No packet had a receiver, so there is no PDR."}}
	}
	text := fmt.Sprintf("A packet reaches %s of the radios within %s m", percent(r.pdr()), plain(r.Settings.Radio.Range))
	switch {
	case r.lacksPDRAll():
		text = fmt.Sprintf("A packet reaches %s of the radios that hear its sender; those that a building hides are left out", percent(r.pdr()))
	case r.Summary.PDRsDiffer() && !math.IsNaN(r.pdrHeard()):
		text += fmt.Sprintf(", and %s of those at any distance that hear its sender", percent(r.pdrHeard()))
	}
	return []page.Verdict{{Text: strings.TrimSpace(text + ". " + r.mainLoss() + r.reachSentence())}}
}

// reachSentence says from which distance on most packets are lost.
func (r *run) reachSentence() string {
	pdr := r.byDistance(ringPDR)
	falls := pdr.FallsBelow(0.5)
	if falls == nil || pdr.Y[len(pdr.Y)-1] >= 0.5 || r.Settings.Hearing.OnDisk() {
		return ""
	}
	half := falls[len(falls)-1]
	return " Beyond about " + format.Significant(half, 2) + " m, fewer than half arrive."
}

// withRange adds to the verdict on the limit where the model is outside its range.
// That is short, since the notes have the model's full warnings.
func (r *run) withRange(limit page.Verdict) []page.Verdict {
	var parts []string
	whole := " of the run"
	for _, out := range r.Summary.OutOfRange {
		parts, whole = append(parts, runfolder.Share(out.Share)+whole+" for "+strings.ToUpper(out.Quantity)), ""
	}
	if parts == nil {
		return []page.Verdict{limit}
	}
	text := fmt.Sprintf("%s is outside its valid range in %s; check with the packet model", models.Named(r.Summary.Model).Title, strings.Join(parts, " and "))
	if limit.Level == page.Warning { // Its own clause on the range would say the same again.
		limit.Text = r.Summary.VerdictWith("but " + text).Headline
		return []page.Verdict{limit}
	}
	return []page.Verdict{limit, {Level: page.Warning, Text: sentence(text + ".")}}
}

// overviewChart is the one plot of the first screen. Platoons on a disk are about
// how PDR changes as they move; every other run is about how far it reaches.
func (v *view) overviewChart() (f figure.Figure) {
	first := v.runs[0]
	onDisk := !slices.ContainsFunc(v.runs, func(r *run) bool { return !r.Settings.Hearing.OnDisk() })
	switch f.Y = (figure.Axis{Label: delivery.axis, Include: []float64{1}}); {
	case first.rings == nil || onDisk && len(first.Summary.Links) > 0:
		f.Title, f.Caption, f.X = "Delivery over time", "The mean of all vehicles.", v.timeAxis()
		f.Y.Label = v.pdrAxis()
		f.Series = v.meansOverTime(func(r *run, all *bin) float64 { return r.overClasses(all.figures().PDR) })
	case len(v.runs) == 1 && !onDisk && first.countsAll():
		f = first.lossesByDistance()
	default:
		f.Title, f.Caption = "Delivery against distance", v.distanceCaption()
		f = v.eachByDistance(f, ringPDR)
	}
	f.Name = cmp.Or(f.Name, "overview")
	switch classes := v.classes(); {
	case anySidelink(v.runs) && len(classes) > 1:
		f.Caption += " It pools all classes of packets."
	case anySidelink(v.runs):
	case len(classes) > 1:
		f.Caption += " It pools the access categories AC0 to AC3, which are 802.11p's four priorities."
	case len(classes) == 1:
		f.Caption += " All packets are in " + v.className(classes[0]) + ", one of 802.11p's four access categories, or priorities."
	}
	return f
}

// explainTerms explains the words that the rest of the page uses for these runs.
func explainTerms(p *page.Page, runs []*run) {
	p.Terms = page.RadioTerms(anySidelink(runs))
	p.Explain("Neighbour, hidden vehicle", "a radio that the sender hears; one that a receiver hears and the sender does not.")
	busy := "the share of the time in which a radio finds the channel in use."
	if anySidelink(runs) {
		busy += " A sidelink counts each subchannel of a slot that is above −94 dBm."
	}
	p.Explain("Channel busy ratio", busy)
	for _, r := range runs {
		if r.Settings.Hearing.BySINR() {
			p.Explain("SINR", "the ratio of a frame's power to that of interference and noise, which decides whether it is received.")
		}
		if r.Settings.MessageParams() != nil {
			p.Explain("CAM, DCC", "ETSI's cooperative awareness message, which is a vehicle's beacon; decentralised congestion control.")
		}
	}
	p.Explain("Vehicle-step", "one vehicle at one step of the run.")
	for _, r := range runs {
		if meaning := forLaw(drivers[r.Summary.Mobility], &r.Settings); meaning != "" && len(runs) > 1 {
			p.Explain("Mobility "+r.Summary.Mobility, meaning+".")
		}
	}
	for _, r := range runs {
		if m := models.Named(r.Summary.Model); !r.Settings.OnSidelink() && m.About != "" {
			p.Explain("Model "+m.Name, m.About)
		}
	}
}
