package report

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// delivery adds the sections on who receives what.
func (v *view) delivery(p *page.Page) {
	p.Section("Channel load").Figures(v.load()...)
	p.Section("Distance").Figures(v.distanceFigures()...)
	p.Section("Losses").Figures(v.losses()...)
	v.platoonLinks(p.Section("Platoon links"))
	packets := p.Section("Packets")
	v.singlePackets(packets)
	packets.Figures(v.receptionGaps()...)
}

var linkNames = map[string]string{runfolder.LeaderLink: "Leader to follower", runfolder.PredecessorLink: "Predecessor to follower"}

func (v *view) platoonLinks(s *page.Section) {
	t := page.Table{Title: "The links that platoon control needs", Columns: v.columns("Link", "In range"), Note: "A packet to a follower that is out of range counts as lost."}
	classes := v.classes()
	for _, m := range classes {
		t.Columns = append(t.Columns, "PDR "+v.className(m))
	}
	for _, r := range v.runs {
		for _, link := range r.Summary.Links {
			cells := v.cells(r, linkNames[link.Kind], percent(link.InRange))
			for _, m := range classes {
				cells = append(cells, ratio(link.PDR[m]))
			}
			t.Add(cells...)
		}
	}
	s.Table(t)
	if len(classes) > 0 {
		s.Figures(v.linkFigure(runfolder.LeaderLink, classes[0]), v.linkFigure(runfolder.PredecessorLink, classes[0]))
	}
}

// classes lists the access categories that any run uses.
func (v *view) classes() (used []int) {
	for _, r := range v.runs {
		used = append(used, r.classes()...)
	}
	slices.Sort(used)
	return slices.Compact(used)
}

// linkFigure shows all classes of one run, or the given class of several.
func (v *view) linkFigure(kind string, class int) figure.Figure {
	links := subject{trend: func(r *run) *trend { return r.links[kind] }, windows: meanWindows}
	p := panel{curves: classCurves(v.runs[0])}
	if len(v.runs) > 1 {
		p = panel{title: ", " + v.className(class), class: v.className(class)}
		for k, r := range v.runs {
			p.curves = append(p.curves, curve{r, class, r.label, figure.Nth(k)})
		}
	}
	links.who, links.prefix = "the mean of all platoons", kind+"-link-"
	f := v.measure(links, p, delivery)
	f.Title = linkNames[kind] + p.title
	return f
}

func (v *view) singlePackets(s *page.Section) {
	delays := page.Table{
		Title:   "Packet delays, inter-reception time and age of information",
		Columns: v.columns("Class", "Sent", "Over the limit", "PTD median (ms)", "90% (ms)", "95% (ms)", "99% (ms)", "Worst (ms)", "Mean gap (ms)", "Longest gap (ms)", "Mean age (ms)"),
		Note:    "The gap, or inter-reception time, is the time between two receptions from one sender. The age of information is how old a receiver's newest packet from that sender is.",
	}
	links := page.Table{Title: "Age of information within platoons", Columns: v.columns("Link", "Class", "Mean gap (ms)", "Mean age (ms)")}
	for _, r := range v.runs {
		for _, m := range r.classes() {
			if c := r.Summary.Classes[m]; !c.Packets.IsZero() {
				p := c.Packets
				delays.Add(v.cells(r, r.className(m), format.Grouped(int64(p.Sent)), format.Grouped(int64(p.Late)), millis(p.P50), millis(p.P90), millis(p.P95), millis(p.P99), millis(c.WorstPTD),
					millis(p.Gap), millis(p.MaxGap), millis(p.Age))...)
			}
		}
		for _, link := range r.Summary.Links {
			for _, m := range r.classes() {
				if link.Age[m].Defined() {
					links.Add(v.cells(r, linkNames[link.Kind], r.className(m), millis(link.Gap[m]), millis(link.Age[m]))...)
				}
			}
		}
	}
	s.Table(delays)
	s.Table(links)
}
