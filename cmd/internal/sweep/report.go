package sweep

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/reproduce"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

const maxTableRows = 300

// WriteReport writes report.html and the figures.
func (r *Results) WriteReport(target page.Target) error {
	p := &page.Page{Title: "Sweep of platoons", Subject: "sweep", Verdicts: []page.Verdict{{Level: r.verdictLevel(), Text: r.Verdict().Headline, Detail: page.InWords(r.Verdict().Detail), Inline: true}}}
	p.Subtitle = fmt.Sprintf("%s: %s with %s", format.Count(r.Points(), "run"), format.Count(r.Points()/r.Seeds, "combination"), format.Count(r.Seeds, "seed"))
	for _, axis := range r.Axes {
		p.Subtitle += " · " + format.Count(len(axis.Values), "value") + " of " + page.InWords(axis.Key)
	}
	if r.Input != "" {
		p.Title = "Sweep of " + filepath.Base(r.Input)
	}
	var about runfolder.About
	for _, point := range r.points {
		if point.Error == "" && about.SUMOVersion == "" {
			about = point.About
		}
	}
	demand := r.demandCaution() // It is a verdict here.
	cautions := slices.DeleteFunc(r.Cautions(), func(line string) bool { return line == demand })
	p.Notes = page.SortNotes(slices.Concat(cautions, r.Warnings(), r.sharedNotes(r.firstAbout().Notes)), about.Credit)

	failures := r.Failures()
	p.Section("Runs that failed").List(failures[:min(len(failures), maxTableRows)]...)
	p.Terms, p.Verdicts = page.RadioTerms(r.anySidelink()), append(r.spread(), p.Verdicts...)
	if r.mixedReleases() != "" {
		p.Verdicts = append(p.Verdicts, page.Verdict{Level: page.Warning, Text: "The means mix runs of crosstalk " + strings.Join(r.releases(), " and ") + "."})
	}
	if demand != "" {
		p.Verdicts = append(p.Verdicts, page.Verdict{Level: page.Warning, Text: strings.ToUpper(demand[:1]) + demand[1:] + "."})
	}
	aboutSafety := r.aboutSafety()
	if aboutSafety {
		r.addSafety(p)
	}
	if r.aboutMixed() {
		r.addTraffic(p)
	}
	r.addMisses(p)
	if r.VariesTechnology() {
		r.addReceivers(p)
	}
	if sentences, more := r.differenceSentences(maxTableRows); sentences != nil {
		differences := p.Section("Differences")
		for k, sentence := range sentences {
			sentences[k] = page.InWords(sentence)
		}
		differences.List(sentences...)
		differences.Text("%s", whatIsReal)
		if more > 0 {
			differences.Text("It also has %s.", format.Count(more, "more pair"))
		}
	}
	p.Section("Against distance").Figures(r.distancePlots()...)
	if r.anySidelink() {
		p.Section("Gaps between receptions").Figures(r.gapPlots()...)
	}
	for a, axis := range r.Axes {
		figures := r.radioPlots(a)
		if a == 0 && !aboutSafety && !r.aboutMixed() { // its first PDR and PTD are the answer
			p.Chart.Figures(figures[:2]...)
			figures = figures[2:]
		}
		p.Section("Against " + axis.Key).Figures(figures...)
	}
	means := p.Section("Every combination")
	means.Text("Means over the seeds with their 95%% intervals (Student's t). %s has them all, and %s every run.", meansFile, ResultsFile)
	lead, name := r.delivery()
	means.Table(r.meansWithSeeds("Delivery", lead, name, 1, 4))
	delay := r.meansWithSeeds("Delay", ptdByTime, "PTD (ms)", 1e3, 3)
	delay.Note += " Each vehicle weighs by its time in the run, so that all models give the same kind of mean."
	means.Table(delay)

	again := p.Section("To reproduce")
	again.Text("Made by crosstalk %s.", cmp.Or(strings.Join(r.releases(), " and "), r.Version))
	if about.SUMOVersion != "" {
		again.Text("The vehicles moved in SUMO %s.", about.SUMOVersion)
	}
	last, _ := r.settings(r.Points() - 1) // Files may be among the varied values.
	again.Text("%s", reproduce.Where(r.Input, last))
	again.Code("", r.command())
	again.Code("All settings, as a file for --config", r.Base.TOML())
	return p.Write(target)
}

// spread says between which values PDR and PTD lie, over all classes and combinations.
func (r *Results) spread() (verdicts []page.Verdict) {
	add := func(name string, m measure, text func(float64) string) {
		low, high := math.Inf(1), math.Inf(-1)
		for first := 0; first < r.Points(); first += r.Seeds {
			for ac := range edca.Classes {
				if e := r.mean(first, m, ac); e.seeds > 0 {
					low, high = min(low, e.mean), max(high, e.mean)
				}
			}
		}
		if low <= high {
			verdicts = append(verdicts, page.Verdict{Text: name + " is " + strings.Join(slices.Compact([]string{text(low), text(high)}), " to ") + "."})
		}
	}
	name := "The packet delivery ratio (PDR) " + r.within()
	delivery, _ := r.delivery()
	if delivery.column == pdrAll.column {
		name += ", heard or not,"
	}
	add(name, delivery, func(v float64) string { return format.Percent(v, 1) })
	add("The mean packet delay (PTD)", ptdByTime, func(v float64) string { return format.Significant(1e3*v, 3) + " ms" })
	return verdicts
}

func (p *Plan) command() string {
	words := []string{reproduce.Command("sweep", p.Input, p.Base), "--seeds", strconv.Itoa(p.Seeds)}
	for _, axis := range p.Axes {
		words = append(words, "--vary", shell.Word(axis.Key+"="+strings.Join(axis.Values, ",")))
	}
	return strings.Join(words, " ")
}
