package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

const (
	// trafficFile has a row for each combination, in a sweep of controlled cars among other traffic.
	trafficFile = "traffic.csv"
	shareKey    = "control.share"
	gainColumn  = "throughput_gain"
)

func (p *result) mixed() *runfolder.Mixed {
	if p.Safety == nil {
		return nil
	}
	return p.Safety.Mixed
}

// mixedMeasuresIn lists the measures of mixed traffic whose `in` tag names a table.
func mixedMeasuresIn(name string) []measure {
	return slices.Concat(
		mixedFields(name, "", func(m *runfolder.Mixed) *runfolder.MixedFigures { return &m.MixedFigures }),
		mixedFields(name, "", func(m *runfolder.Mixed) *runfolder.Trips { return &m.Trips }),
		mixedFields(name, "controlled_", func(m *runfolder.Mixed) *runfolder.Trips { return &m.Controlled }),
		mixedFields(name, "ordinary_", func(m *runfolder.Mixed) *runfolder.Trips { return &m.Ordinary }))
}

func mixedFields[T any](name, prefix string, part func(*runfolder.Mixed) *T) []measure {
	list := fieldsIn(name, func(p *result, _ int) *T {
		if p.mixed() == nil {
			return nil
		}
		return part(p.mixed())
	})
	for k := range list {
		list[k].column = prefix + list[k].column
	}
	return list
}

var (
	saturation, timeLost       = named("saturation_per_h"), named("time_lost_s_per_km")
	interventions, stringShare = named("interventions"), named("string_share")
)

// aboutMixed tells whether some run has controlled cars among other traffic, or is their baseline.
func (r *Results) aboutMixed() bool {
	return slices.ContainsFunc(r.points, func(p result) bool { return p.mixed() != nil })
}

// throughput is the passings of lights or, in a network without any, the arrivals.
func (r *Results) throughput() (m measure, label string) {
	if slices.ContainsFunc(r.points, func(p result) bool { return p.mixed() != nil && p.Safety.Through > 0 }) {
		return through, "Vehicles through the lights"
	}
	return named("arrived"), "Vehicles that arrived"
}

// baseline finds the axis of the share, and its value 0. Either is −1 if there is none.
func (r *Results) baseline() (a, zero int) {
	a = slices.IndexFunc(r.Axes, func(axis Axis) bool { return axis.Key == shareKey })
	if a < 0 {
		return -1, -1
	}
	return a, slices.IndexFunc(r.Axes[a].Values, func(text string) bool {
		share, err := strconv.ParseFloat(text, 64)
		return err == nil && share == 0
	})
}

// gain is a run's throughput over that of the same seed and other keys at a share of 0, less 1.
func (r *Results) gain() measure {
	gains := map[*result]float64{}
	throughput, _ := r.throughput()
	a, zero := r.baseline()
	stride := r.Seeds // the points from one share to the next
	for _, later := range r.Axes[a+1:] {
		stride *= len(later.Values)
	}
	for point := range r.points {
		gains[&r.points[point]] = math.NaN()
		if zero < 0 {
			continue
		}
		if base := r.value(point+(zero-r.choices(point)[a])*stride, throughput, 0); base > 0 {
			gains[&r.points[point]] = r.value(point, throughput, 0)/base - 1
		}
	}
	return measure{gainColumn, func(p *result, _ int) float64 { return gains[p] }}
}

// trafficColumns is traffic.csv.
func (r *Results) trafficColumns() []column {
	columns := []column{numbers("seeds", func(first, _ int) float64 { return float64(r.mean(first, through, 0).seeds) })}
	for _, m := range slices.Concat([]measure{r.gain(), through, named("vehicles_per_green"), crashes}, mixedMeasuresIn("sweep"), []measure{busy}) {
		columns = append(columns, r.meanAndMargin(m, m.column+"_ci95")...)
	}
	return columns
}

// trafficTable has a header and a row for each of the first combinations.
func (r *Results) trafficTable(maxRows int) [][]string {
	throughput, _ := r.throughput()
	gain := r.gain()
	header := []string{"throughput", "gain (%)", "saturation flow (/h)", "time lost (s/km)", "in a string (%)", "interventions", "busy ratio"}
	return r.table(header, maxRows, func(first int) []string {
		mean := func(m measure, scale float64, decimals int) string { return r.mean(first, m, 0).text(scale, decimals) }
		return []string{
			mean(throughput, 1, 0), mean(gain, 100, 1), mean(saturation, 1, 0), mean(timeLost, 1, 1),
			mean(stringShare, 100, 0), mean(interventions, 1, 0), format.Fixed(r.mean(first, busy, 0).mean, 2),
		}
	})
}

// gainVerdict says what the highest share changes, at best and at worst over the other keys.
func (r *Results) gainVerdict() runfolder.Statement {
	a, zero := r.baseline()
	if zero < 0 {
		return runfolder.Say("There is no baseline to measure a gain against; vary %s, with 0 among its values.", shareKey)
	}
	_, order, _ := r.Axes[a].place(new(figure.Axis))
	highest, gain := order[len(order)-1], r.gain()
	least, most := math.Inf(1), math.Inf(-1)
	for _, first := range r.byValue(a, func([]int) bool { return true })[highest] {
		if e := r.mean(first, gain, 0); e.seeds > 0 {
			least, most = min(least, e.mean), max(most, e.mean)
		}
	}
	if least > most {
		return runfolder.Say("No run with a share of 0 had any throughput to measure a gain against.")
	}
	change := fmt.Sprintf("%+.1f%%", 100*least)
	if most > least {
		change += fmt.Sprintf(" to %+.1f%%", 100*most)
	}
	return runfolder.Say("At a share of %s, throughput changes by %s against ordinary traffic.", r.Axes[a].Values[highest], change).
		And("It can rise only where queues outlast a green.")
}

// trafficDifferences words what a pair's two combinations differ by.
func (r *Results) trafficDifferences(p pair) []string {
	throughput, _ := r.throughput()
	return []string{
		r.difference(p, throughput, 0).inWords("throughput", 1, "vehicles", "higher", "lower"),
		r.difference(p, timeLost, 0).inWords("the time lost", 1, "s a km", "longer", "shorter"),
	}
}

// collisionVerdict says in how many runs SUMO found a collision.
func (r *Results) collisionVerdict() (verdict runfolder.Statement, level page.Level) {
	checked := map[string]int{}
	runs, collided := 0, 0
	for _, p := range r.points {
		if p.mixed() != nil {
			runs++
			checked[p.Safety.Checked]++
			collided += min(p.Safety.Crashes, 1)
		}
	}
	level = page.Neutral
	if collided > 0 {
		level = page.Bad
	}
	unchecked := checked[runfolder.CheckedNowhere]
	return runfolder.Say("SUMO found a collision in %d of %s.", collided, format.Count(runs, "run")).
		AndIf(unchecked > 0, "In %d it did not look, since collision.action is none.", unchecked).
		AndIf(checked[runfolder.CheckedOnLanes] > 0, "It did not look for them between crossing lanes.").
		And("%s", runfolder.SafeSpeedCaution), level
}

// addTraffic puts the throughput and the delay on the page.
func (r *Results) addTraffic(p *page.Page) {
	gained := r.gainVerdict()
	collided, level := r.collisionVerdict()
	p.Verdicts = append([]page.Verdict{
		{Text: gained.Headline, Detail: gained.Detail},
		{Level: level, Text: collided.Headline, Detail: collided.Detail, Inline: true},
	}, p.Verdicts...)
	throughput, label := r.throughput()
	shareAxis, zero := r.baseline()
	for a, axis := range r.Axes {
		figures := []figure.Figure{
			r.safetyPlot(a, throughput, "throughput", "Throughput", label),
			r.safetyPlot(a, timeLost, "delay", "Delay", "Time lost (s for each km)"),
		}
		if a == max(0, shareAxis) {
			p.Chart.Figures(figures...)
			figures = nil
		}
		if zero >= 0 {
			figures = append(figures, r.safetyPlot(a, r.gain(), "gain", "Gain over a share of 0", "Gain in throughput (0.1 is 10%)"))
		}
		p.Section("Traffic against " + axis.Key).Figures(append(figures,
			r.safetyPlot(a, saturation, "saturation", "Saturation flow", "Vehicles an hour on a lane"),
			r.safetyPlot(a, stringShare, "strings", "Controlled cars in a string", "Share of their time"),
			r.safetyPlot(a, interventions, "interventions", "How often SUMO overruled the law", "Interventions"))...)
	}
	section, rows := p.Section("Traffic of every combination"), r.trafficTable(maxTableRows)
	section.Text("Throughput is %s in a run. Each gain is against the same seed at a share of 0. %s has every combination and measure.", throughput.column, trafficFile)
	section.Table(page.Table{Columns: rows[0], Rows: rows[1:]})
}
