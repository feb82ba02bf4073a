package report

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
)

// moment is a link to an extreme in the run of a mobility. It is nil if that run has no steps.
func (c *comparison) moment(mobility, name, value, vehicle string, time float64) *page.Moment {
	k := slices.IndexFunc(c.mobilities, func(r *run) bool { return r.label == mobility })
	if k < 0 {
		return nil
	}
	return c.mobilities[k].moment(name+" under "+mobility+", "+value, vehicle, time)
}

// extremeTable says who had each extreme of each mobility, and when. Differences of 0 are left out.
func (c *comparison) extremeTable() page.Table {
	t := page.Table{Title: "Who had each extreme, and when", Columns: []string{"Mobility", "Measure", "Value", whoAndWhen}}
	for _, m := range c.Mobilities {
		row := func(name, value, vehicle string, time float64) {
			t.AddAt(c.moment(m.Name, name, value, vehicle, time), m.Name, name, value)
		}
		add := func(name string, e compare.Extreme, scale compare.Number, unit string) {
			if e.Vehicle != "" && e.Value > 0 {
				row(name, digits(scale*e.Value)+unit, e.Vehicle, e.Time)
			}
		}
		add("hardest braking", m.Driving.Braking, 1, " m/s²")
		if gap := m.Driving.Gap; gap.Vehicle != "" {
			row("least gap", fixed(gap.Value, 2)+" m", gap.Vehicle, gap.Time)
		}
		if all := m.Driving.RedLights; len(all) > 0 {
			row("first passing on red", "lane "+all[0].Lane, all[0].Vehicle, all[0].Time)
		}
		if all := m.Driving.Meetings; len(all) > 0 {
			row("first touch", "with "+all[0].Vehicles[1], all[0].Vehicles[0], all[0].Time)
		}
		if d := m.Deviation; d != nil {
			add("largest position error", d.Position, 1, " m")
			add("largest speed error", d.Speed, 1, " m/s")
			add("largest error at the stop line", d.StopLine, 1, " s")
		}
		if d := m.RadioDifference; d != nil {
			add("largest change in neighbours", d.NeighborsMax, 1, "")
			add("largest change in PTD", d.PTDMax, 1e6, " µs")
			add("largest change in PDR", d.PDRMax, 100, " points")
		}
	}
	return t
}
