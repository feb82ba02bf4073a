package report

import (
	"image/color"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// lossCause is one reason why a packet misses a receiver.
type lossCause struct {
	label    string
	sentence string // if it is the largest
	color    color.RGBA
	share    func(*runfolder.ClassSummary) runfolder.Number
}

type classSummary = runfolder.ClassSummary

// The colours of neighbours in a stack differ in grey too.
var (
	sameSlot = lossCause{"Same slot", "Most losses are collisions with a neighbour that sent in the same slot.", figure.Blue, func(c *classSummary) runfolder.Number { return c.SameSlot }}
	hidden   = lossCause{"Hidden vehicle", "Most losses are collisions with hidden vehicles, which the sender cannot hear.", figure.Orange, func(c *classSummary) runfolder.Number { return c.Hidden }}
	notSent  = lossCause{"Queue", "Most losses are packets that were never sent.", figure.Black, func(c *classSummary) runfolder.Number { return c.Queue }}
)

// lossCauses lists the causes that the run tells apart.
func (r *run) lossCauses() []lossCause {
	if r.fromRows {
		return nil
	}
	return []lossCause{sameSlot, hidden, notSent}
}

func (v *view) losses() (figures []figure.Figure) {
	scale := []float64{0} // the same for every run
	for _, r := range v.runs {
		for _, c := range r.Summary.Classes {
			scale = append(scale, 100*float64(1-c.PDR))
		}
	}
	for _, r := range v.runs {
		suffix, title := v.named(r)
		f := figure.Figure{
			Name: "losses" + suffix, Title: "Losses by cause" + title, Caption: "Stacked in the order of the legend.",
			X: figure.Axis{Label: "Access category"}, Y: figure.Axis{Label: "Packets lost (%)", Include: scale},
		}
		for _, m := range r.classes() {
			f.X.Names = append(f.X.Names, className(m))
		}
		var below runfolder.PerClass
		for _, cause := range r.lossCauses() {
			s := figure.Series{Label: cause.label, Kind: figure.Bars, Style: figure.Style{Color: cause.color}}
			for x, m := range r.classes() {
				top := below[m] + 100*float64(cause.share(&r.Summary.Classes[m]))
				s.AddInterval(float64(x), top, below[m], top)
				below[m] = top
			}
			f.Series = append(f.Series, s)
		}
		figures = append(figures, f)
	}
	return figures
}
