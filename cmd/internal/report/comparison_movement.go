package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/compare"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// smallestError is the floor of the error plots, whose scale has no 0.
const smallestError = 1e-4

func (c *comparison) movement(s *page.Section) {
	if !c.Complete || len(c.Mobilities) == 0 {
		return
	}
	s.Text("The same platoons drive under the mobilities paper, replay, follow and sumo. Errors are against the first; RMS is the root mean square.")
	s.Table(c.errorTable())
	floored := func(v float64) float64 { return max(v, smallestError) }
	position := c.plot("position-error", "Position error", "Largest position error (m)", func(m *compare.Moment) float64 { return floored(m.Position) }, false)
	speed := c.plot("speed-error", "Speed error", "Largest speed error (m/s)", func(m *compare.Moment) float64 { return floored(m.Speed) }, false)
	position.Y.Log, position.Caption = true, "Of any vehicle, against paper. Errors under 0.1 mm are drawn at the foot."
	speed.Y.Log, speed.Caption = true, "Of any vehicle, against paper. Errors under 0.1 mm/s are drawn at the foot."
	braking := c.plot("braking", "Braking", "Hardest braking (m/s²)", func(m *compare.Moment) float64 { return m.Braking }, true)
	braking.Caption = "Of any vehicle."
	if len(c.moments) > 0 {
		braking.Series = append(braking.Series, figure.Limit("A car's limit", compare.CarBraking, c.moments[0].Time, c.moments[len(c.moments)-1].Time))
	}
	queue := c.plot("queue", "Queues", "Vehicles standing", func(m *compare.Moment) float64 { return float64(m.Queue) }, true)
	queue.Caption = "On all lanes together."
	s.Figures(position, speed, braking, queue)
	header, rows := c.MobilityTable()
	s.Table(page.Table{Title: "Driving and radio", Columns: header, Rows: rows})
	s.Table(c.extremeTable())
	s.Table(c.partingTable())
	s.Table(c.laneTable())
	s.Tables(c.zoneTable(), c.vehicleTable())
}

// sumoRoles says what SUMO does under each mobility that is compared with paper.
var sumoRoles = strings.NewReplacer("replay", "SUMO replays", "follow", "SUMO drives followers", "sumo", "SUMO drives everyone")

// answerChart is the picture of [compare.Result.Answer].
func (c *comparison) answerChart() figure.Figure {
	f := c.plot("movement-apart", "SUMO against the computed movement", "Largest position error (m)", func(m *compare.Moment) float64 { return m.Position }, false)
	for k := range f.Series {
		f.Series[k].Label = strings.Replace(sumoRoles.Replace(f.Series[k].Label), ", SUMO ", ", or ", 2)
	}
	return f
}

// movementFigures are the numbers of [compare.Result.Answer].
func (c *comparison) movementFigures() (figures []page.KeyFigure) {
	for _, m := range c.Mobilities[len(c.Mobilities)-2:] { // follow and sumo
		worst := m.Deviation.Position
		key := page.KeyFigure{Label: "Worst error: " + sumoRoles.Replace(m.Name), Value: digits(worst.Value) + " m"}
		if worst.Value > 0 {
			key.Moment = c.moment(m.Name, "largest position error", key.Value, worst.Vehicle, worst.Time)
		}
		figures = append(figures, key)
	}
	return figures
}

// plot draws a column of the series for each mobility. The first, which the
// others are held against, is left out unless all are asked for.
func (c *comparison) plot(name, title, axis string, value func(*compare.Moment) float64, all bool) figure.Figure {
	f := figure.Figure{Name: name, Title: title, X: figure.Axis{Label: "Time (s)", Tight: true}, Y: figure.Axis{Label: axis}}
	for k, mobility := range c.Mobilities {
		s := figure.Series{Label: mobility.Name, Style: figure.Nth(k)}
		for i := range c.moments {
			if m := &c.moments[i]; m.Mobility == mobility.Name && (all || k > 0) {
				s.Add(m.Time, value(m))
			}
		}
		alike := func(other figure.Series) bool {
			return slices.EqualFunc(s.Y, other.Y, func(a, b float64) bool { return !(math.Abs(a-b) > 1e-3*max(math.Abs(a), 0.01)) })
		}
		if at := slices.IndexFunc(f.Series, alike); at >= 0 && s.Y != nil { // one would hide the other
			f.Series[at].Label += ", " + s.Label
		} else {
			f.Series = append(f.Series, s)
		}
	}
	return f
}

func (c *comparison) errorTable() page.Table {
	t := page.Table{Title: "Errors", Columns: []string{
		"Mobility", "Position, largest (m)", "Position, RMS (m)", "Going straight, largest (m)", "Turning, largest (m)",
		"Speed, largest (m/s)", "Speed, RMS (m/s)", "At the stop line, largest (s)", "At the stop line, mean (s)", "Cross in one run only",
	}}
	for _, m := range c.Mobilities {
		if d := m.Deviation; d != nil {
			t.Add(m.Name, digits(d.Position.Value), digits(d.PositionRMS), digits(d.Straight.Position.Value), digits(d.Turning.Position.Value),
				digits(d.Speed.Value), digits(d.SpeedRMS), fixed(d.StopLine.Value, 3), signed(fixed(d.StopLineMean, 3)), format.Grouped(d.CrossedOnce))
		}
	}
	return t
}

func (c *comparison) partingTable() page.Table {
	t := page.Table{Title: "Where the trajectories first part by a centimetre", Columns: []string{
		"Mobility", "Time (s)", "Vehicle", "Zone", "Past the line (m)", "Light", "Rule in force", "Its acceleration (m/s²)", "SUMO's (m/s²)",
	}}
	for _, m := range c.Mobilities {
		if m.Deviation != nil && m.Deviation.Parting != nil {
			p := m.Deviation.Parting
			t.Add(m.Name, plain(p.Time), p.Vehicle, p.Zone, fixed(p.PastLine, 1), p.Light, p.Rule, fixed(p.PaperAccel, 2), fixed(p.Accel, 2))
		}
	}
	return t
}

func (c *comparison) laneTable() page.Table {
	t := page.Table{Title: "By lane: the largest position error, and the longest queue in vehicles", Columns: []string{"Lane", "Vehicles"}}
	for _, lane := range c.Mobilities[0].Lanes {
		t.Add(lane.Name, format.Grouped(lane.Vehicles))
	}
	column := func(title string, m compare.Mobility, cell func(compare.Lane) string) {
		t.Columns = append(t.Columns, title)
		for k, row := range t.Rows {
			t.Rows[k] = append(row, undefined)
			if k < len(m.Lanes) {
				t.Rows[k][len(row)] = cell(m.Lanes[k])
			}
		}
	}
	for _, m := range c.Mobilities[1:] {
		column("Error, "+m.Name+" (m)", m, func(l compare.Lane) string { return digits(l.Position.Value) })
	}
	for _, m := range c.Mobilities {
		column("Queue, "+m.Name, m, func(l compare.Lane) string { return format.Grouped(l.Queue) })
	}
	return t
}

func (c *comparison) zoneTable() page.Table {
	t := page.Table{Title: "By zone: the largest errors", Columns: []string{"Mobility", "Zone", "Position (m)", "Speed (m/s)"}}
	for _, m := range c.Mobilities {
		for k := 0; m.Deviation != nil && k < len(m.Deviation.Zones); k++ {
			z := m.Deviation.Zones[k]
			t.Add(m.Name, z.Name, digits(z.Position.Value), digits(z.Speed.Value))
		}
	}
	return t
}

func (c *comparison) vehicleTable() page.Table {
	const shown = 4
	t := page.Table{Title: "By vehicle: the largest errors", Columns: []string{"Mobility", "Vehicle", "Position (m)", "Speed (m/s)"}}
	rows := slices.SortedStableFunc(slices.Values(c.vehicles), func(a, b compare.VehicleRow) int { return cmp.Compare(b.Position, a.Position) })
	for _, m := range c.Mobilities[1:] {
		end := len(t.Rows) + shown
		for _, row := range rows {
			if row.Mobility == m.Name && row.Position > 0 && len(t.Rows) < end {
				t.Add(m.Name, row.Vehicle, digits(row.Position), digits(row.Speed))
			}
		}
	}
	return t
}

// timeSpace draws the mobilities' trajectories. Those of replay and follow nearly coincide with
// paper's, so replay is left out and follow is drawn on top. Without platoons there is one movement.
func (c *comparison) timeSpace(s *page.Section) {
	var runs []*run
	for _, name := range []string{"paper", "sumo", "follow"} {
		if k := slices.IndexFunc(c.mobilities, func(r *run) bool { return r.label == name }); k >= 0 {
			runs = append(runs, c.mobilities[k])
		}
	}
	if runs == nil && len(c.models) > 0 {
		runs = appendLabelled(nil, c.models[0], "")
	}
	if runs != nil {
		newView(runs).timeSpace(s)
	}
}

func (c *comparison) radio(s *page.Section) {
	t := page.Table{
		Title: "Difference from the base mobility",
		Columns: []string{
			"Mobility", "Against", "Links that differ", "Share of all links", "Neighbours, mean", "Neighbours, largest", "PTD, mean (µs)", "PTD, largest (µs)", "PDR, mean", "PDR, largest",
		},
		Note: "Links are pairs in range, summed over the steps. Means weigh each class by its rate; the largest differences are those of one vehicle, class and step.",
	}
	weights := &run{Run: &runfolder.Run{Settings: c.settings}}
	overClasses := func(numbers compare.PerClass) float64 {
		var values runfolder.PerClass
		for m, n := range numbers {
			values[m] = float64(n)
		}
		return weights.overClasses(values)
	}
	for _, m := range c.Mobilities {
		if d := m.RadioDifference; d != nil {
			t.Add(m.Name, d.Against, format.Grouped(d.LinksDiffering), percent(d.LinksShare), signed(fixed(d.Neighbors, 2)), fixed(d.NeighborsMax.Value, 0),
				signed(fixed(1e6*overClasses(d.PTD), 2)), fixed(1e6*d.PTDMax.Value, 2), signed(ratio(overClasses(d.Delivery()))), ratio(d.PDRMax.Value))
		}
	}
	s.Table(t)
	figures := []figure.Figure{
		c.plot("links-differing", "Links that differ", "Links that differ (%)", func(m *compare.Moment) float64 { return 100 * m.LinksShare }, false),
		c.plot("neighbours-difference", "Difference in vehicles in range", "Difference in vehicles in range", func(m *compare.Moment) float64 { return m.Neighbors }, false),
		c.plot("ptd-difference", "Difference in delay", "Difference in PTD (µs)", func(m *compare.Moment) float64 { return 1e6 * weights.overClasses(m.PTD) }, false),
		c.plot("pdr-difference", "Difference in delivery", "Difference in PDR (points)", func(m *compare.Moment) float64 { return 100 * weights.overClasses(m.PDR) }, false),
	}
	for k := range figures {
		figures[k].Caption = "Of the means over all vehicles and classes."
	}
	figures[0].Caption, figures[1].Caption = "The pairs that are in range in only one of the two runs.", "Of the means over all vehicles."
	s.Figures(figures...)
}
