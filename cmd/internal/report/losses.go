package report

import (
	"image/color"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// causeLook is how a cause of loss is drawn and said.
type causeLook struct {
	color color.RGBA // Neighbours in a stack differ in grey too.
	most  string     // what it means if it is the largest
	ring  ringFigure // nil if distance.csv lacks it
}

var paleGrey = color.RGBA{0xc8, 0xcc, 0xd2, 0xff}

var causeLooks = map[string]causeLook{
	runfolder.CauseSameSlot.Label:     {figure.Blue, "collisions with a neighbour that sent in the same slot", nil},
	runfolder.CauseHidden.Label:       {figure.Orange, "collisions with hidden vehicles, which the sender cannot hear", nil},
	runfolder.CauseWeak.Label:         {paleGrey, "frames that arrive too weak", func(r *runfolder.Ring) float64 { return r.Weak }},
	runfolder.CauseBusy.Label:         {figure.Blue, "at receivers that were sending or receiving already", func(r *runfolder.Ring) float64 { return r.ReceiverBusy }},
	runfolder.CauseHalfDuplex.Label:   {figure.Blue, "by half duplex, at receivers that sent in the same slot", func(r *runfolder.Ring) float64 { return r.ReceiverBusy }},
	runfolder.CauseNoise.Label:        {figure.Green, "frames spoilt by noise", func(r *runfolder.Ring) float64 { return r.Noise }},
	runfolder.CauseInterference.Label: {figure.Orange, "frames spoilt by other frames", func(r *runfolder.Ring) float64 { return r.Interference }},
	runfolder.CauseQueue.Label:        {figure.Purple, "packets that were never sent", func(r *runfolder.Ring) float64 { return r.Queue }},
}

// mainLoss is a sentence on the largest cause of loss, or "".
func (r *run) mainLoss() string {
	// The causes are shares of the radios that hear the sender.
	heard := min(1, r.pdr()/r.pdrHeard())
	most, text := 1-heard, "radios that cannot hear the sender"
	for _, cause := range r.Summary.Causes() {
		if share := heard * r.ofClasses(cause.Share); share > most {
			most, text = share, causeLooks[cause.Label].most
		}
	}
	switch lost := 1 - r.pdr(); {
	case !(most >= 0.0005) || r.fromRows:
		return ""
	case most > lost/2:
		return "Most losses there are " + text + "."
	}
	return "The commonest losses there are " + text + "."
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
			X: figure.Axis{Label: "Access category"}, Y: figure.Axis{Label: "Packets lost " + r.within() + " (%)", Include: scale},
		}
		if r.Settings.OnSidelink() {
			f.X.Label = "Class"
		}
		if r.Summary.PDRsDiffer() {
			f.Caption += " Radios that cannot hear the sender are left out."
		}
		for _, m := range r.classes() {
			f.X.Names = append(f.X.Names, r.className(m))
		}
		var below runfolder.PerClass
		for _, cause := range r.Summary.Causes() {
			s := bars(cause.Label, causeLooks[cause.Label].color)
			for x, m := range r.classes() {
				top := below[m] + 100*float64(cause.Share(&r.Summary.Classes[m]))
				s.AddInterval(float64(x), top, below[m], top)
				below[m] = top
			}
			f.Series = append(f.Series, s)
		}
		figures = append(figures, f)
	}
	return figures
}

func bars(label string, fill color.RGBA) figure.Series {
	return figure.Series{Label: label, Kind: figure.Bars, Style: figure.Style{Color: fill}}
}

// lossesByDistance is PDR as a line, with the causes of loss stacked on it up to 1.
func (r *run) lossesByDistance() figure.Figure {
	pdr := r.byDistance(ringPDR)
	pdr.Label, pdr.Style = "PDR", figure.Style{Color: figure.Black, Width: 1.5}
	f := figure.Figure{
		Name: "losses-by-distance", Title: "Delivery and losses against distance", Caption: "To all radios at that distance. The bars above the line are the causes of loss.",
		X: distanceAxis(), Y: figure.Axis{Label: "Share of the packets", Include: []float64{0, 1}, Tight: true},
	}
	if len(r.rings) > 0 {
		f.BarWidth, f.X.Tight = r.rings[0].To-r.rings[0].From, true
		f.X.Include = append(f.X.Include, slices.Max(append(pdr.X, 0))+f.BarWidth/2)
	}
	below := slices.Clone(pdr.Y)
	stack := func(label string, fill color.RGBA, share ringFigure) {
		s, lost := bars(label, fill), r.byDistance(share)
		for k, x := range lost.X {
			if at, found := slices.BinarySearch(pdr.X, x); found && lost.Y[k] > 0.001 {
				top := min(1, below[at]+lost.Y[k])
				s.AddInterval(x, top, below[at], top)
				below[at] = top
			}
		}
		f.Series = append(f.Series, s)
	}
	if r.Settings.Hearing.BySINR() {
		// The weakest frames go on top, so that the other causes stay beside the line.
		causes := r.Summary.Causes()
		for _, cause := range append(causes[1:], causes[0]) {
			if look := causeLooks[cause.Label]; look.ring != nil {
				stack(cause.Label, look.color, look.ring)
			}
		}
	} else {
		stack("collision or queue", figure.Orange, func(ring *runfolder.Ring) float64 { return ring.Samples/ring.SamplesAll - ring.PDRAll })
		stack("not heard", paleGrey, func(ring *runfolder.Ring) float64 { return 1 - ring.Samples/ring.SamplesAll })
	}
	f.Series = append(f.Series, pdr)
	if r.leavesSomeOut() {
		heard := r.byDistance(ringPDRHeard)
		heard.Label, heard.Style = "PDR among those heard", figure.Style{Color: figure.Blue, Width: 1, Dashes: []float64{3, 2}}
		f.Series = append(f.Series, heard)
	}
	return f
}
