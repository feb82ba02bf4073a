package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
)

// The packet simulator's results are pooled over so many windows of a run. One
// vehicle sends too few packets for more.
const (
	vehicleWindows = 6
	meanWindows    = 15
)

// subject is whose figures a plot over time shows.
type subject struct {
	prefix  string // of the figures' names
	who     string
	trend   func(*run) *trend
	windows int
}

// measure is a quantity that each class has.
type measure struct {
	name, title, axis string
	first             quantity
	scale             float64
}

var (
	serviceTime = measure{"service-time", "Service time", "Mean service time (ms)", qService, 1e3}
	delay       = measure{"ptd", "Delay", "Transmission delay, PTD (ms)", qPTD, 1e3}
	delivery    = measure{"pdr", "Delivery ratio", "Packet delivery ratio, PDR", qPDR, 1}
)

// overTime adds the paper's four plots and, if those follow one vehicle, the
// means of all.
func (v *view) overTime(s *page.Section) {
	everyone := subject{"", "the mean of all vehicles", func(r *run) *trend { return &r.mean }, meanWindows}
	if !slices.ContainsFunc(v.runs, func(r *run) bool { return pooled(r.mean.bins)[qNeighbors].weight > 0 }) {
		return
	}
	var ids []string
	for _, r := range v.runs {
		if r.watchedID != "" && r.watched.bins == nil {
			s.Text("The vehicle %s has no radio or no rows here, so the plots show the mean of all.", r.watchedID)
		}
		if r.watched.bins == nil {
			s.Figures(v.papersPlots(everyone)...)
			return
		}
		if !slices.Contains(ids, r.watchedID) {
			ids = append(ids, r.watchedID)
		}
	}
	watched := subject{"", strings.Join(ids, " or "), func(r *run) *trend { return &r.watched }, vehicleWindows}
	s.Heading("One vehicle: " + watched.who)
	if !slices.ContainsFunc(v.runs, func(r *run) bool { return r.watchedID != r.papersVehicle() }) {
		s.Text("As in the paper, the watched vehicle leads a first platoon and starts with a red light ahead.")
	}
	s.Figures(v.papersPlots(watched)...)
	everyone.prefix = "mean-"
	s.Heading("All vehicles")
	s.Figures(v.measures(everyone, delay, delivery)...)
}

func (v *view) papersPlots(of subject) []figure.Figure {
	return append([]figure.Figure{v.inRange(of)}, v.measures(of, serviceTime, delay, delivery)...)
}

func (v *view) inRange(of subject) figure.Figure {
	f := figure.Figure{
		Name: of.prefix + "vehicles-in-range", Title: "Vehicles in range", Caption: "For " + of.who + ", counting the vehicle itself." + v.thinned(of),
		X: v.timeAxis(), Y: figure.Axis{Label: "Vehicles in range"},
	}
	if !slices.ContainsFunc(v.runs, func(r *run) bool { return !r.Settings.Hearing.OnDisk() }) {
		f.Y.Label = "Vehicles " + v.within()
	}
	f.Series = v.eachRun(func(r *run) figure.Series {
		return v.line(r, of.trend(r), qNeighbors, func(n float64) float64 { return n + 1 })
	})
	if v.byModel { // The models share one movement.
		f.Series[0].Label, f.Series = "", f.Series[:1]
	}
	return f
}

// load is the busy ratio over time and, where the stations choose it, their rate.
func (v *view) load() []figure.Figure {
	plot := func(f figure.Figure, q quantity) figure.Figure {
		f.X, f.Y.Include = v.timeAxis(), []float64{0}
		f.Series = v.meansOverTime(func(_ *run, all *bin) float64 { return all[q].value() })
		return f
	}
	busy := plot(figure.Figure{Name: "channel-busy", Title: "Channel busy ratio", Caption: "The mean of all radios.", Y: figure.Axis{Label: "Channel busy ratio"}}, qBusy)
	if !slices.ContainsFunc(v.runs, func(r *run) bool { return r.Settings.MessageParams() != nil }) {
		return []figure.Figure{busy}
	}
	return []figure.Figure{plot(figure.Figure{
		Name: "rate", Title: "Message rate", Y: figure.Axis{Label: "Packets sent by a radio (1/s)"},
		Caption: "The mean of all radios. A CAM is sent when a vehicle has moved, turned or changed its speed, and congestion control (DCC) may hold it back.",
	}, qRate), busy}
}

// meansOverTime has a line for each run, over all its radios. A simulator's steps
// hold few packets, so they are pooled over a second or more.
func (v *view) meansOverTime(value func(*run, *bin) float64) []figure.Series {
	return v.eachRun(func(r *run) (s figure.Series) {
		windows := maxBins
		if r.packets() {
			windows = min(max(1, int(r.mean.span()*float64(len(r.mean.bins)))), 60)
		}
		for _, window := range r.mean.windows(windows) {
			all := pooled(window)
			s.Add(all[qTime].value()-v.origin(r), value(r, &all))
		}
		return s
	})
}

func (v *view) measures(of subject, measures ...measure) (figures []figure.Figure) {
	panels := v.panels()
	for k := range len(panels) * len(measures) {
		p, m := panels[k%len(panels)], measures[k/len(panels)]
		if v.byModel { // one model's plots stay together
			p, m = panels[k/len(measures)], measures[k%len(measures)]
		}
		figures = append(figures, v.measure(of, p, m))
	}
	return figures
}

func (v *view) measure(of subject, p panel, m measure) figure.Figure {
	f := figure.Figure{Name: of.prefix + m.name, Title: m.title, Caption: "For " + of.who + "." + v.thinned(of) + v.pooling(of), X: v.timeAxis(), Y: figure.Axis{Label: m.axis}}
	ofSenders := of.prefix == "" || of.prefix == "mean-" // and not of links
	if m == delivery && ofSenders {
		f.Y.Label = v.pdrAxis()
		f.Caption += v.heardOnly()
	}
	f = p.figure(f, func(c curve) figure.Series {
		s := v.series(c.run, of.trend(c.run), m.first+quantity(c.class), m.scale, of.windows)
		if c.packets() && len(s.X) > 1 {
			s.Shift = 0.07 * (float64(c.style.Marker%4) - 1.5) * (s.X[1] - s.X[0])
		}
		return s
	})
	if m == delivery {
		return f
	}
	low, high := math.Inf(1), 0.0
	for _, s := range f.Series {
		for _, y := range s.Y {
			if y > 0 {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	f.Y.Log = high > 30*low
	if r := v.runs[0]; m == delay && high > r.Settings.Report.Limit/2 {
		f.Series = append(f.Series, figure.Limit("Limit", r.Settings.Report.Limit, r.Summary.Start-v.origin(r), r.Summary.End-v.origin(r)))
	}
	return f
}

// series is a line for an analytical model, and for the packet simulator points
// with 95% confidence intervals.
func (v *view) series(r *run, t *trend, q quantity, scale float64, windows int) figure.Series {
	if !r.packets() {
		return v.line(r, t, q, func(y float64) float64 { return scale * y })
	}
	s := figure.Series{Kind: v.sampled()}
	for _, window := range t.windows(windows) {
		all := pooled(window)
		value, low, high := interval(window, q)
		if q >= qPDR && (t == &r.watched || low == high) {
			low, high = wilson(value, all[q].weight)
		} else if q >= qPDR {
			high = min(high, 1)
		}
		s.AddInterval(all[qTime].value()-v.origin(r), scale*value, scale*low, scale*high)
	}
	return s
}

func (v *view) line(r *run, t *trend, q quantity, convert func(float64) float64) (s figure.Series) {
	for k := range t.bins {
		s.Add(t.bins[k][qTime].value()-v.origin(r), convert(t.bins[k][q].value()))
	}
	return s
}

// heardOnly is a caption's sentence for a PDR that counts only the radios which hear the sender.
func (v *view) heardOnly() string {
	if slices.ContainsFunc(v.runs, func(r *run) bool { return r.Summary.PDRsDiffer() }) {
		return " PDR here leaves out the radios that cannot hear the sender."
	}
	return ""
}

// thinned is a caption's sentence for lines whose points each pool several rows.
func (v *view) thinned(of subject) string {
	for _, r := range v.runs {
		if t := of.trend(r); t.doublings > 0 {
			return fmt.Sprintf(" Lines join means over %s s.", plain(t.span()))
		}
	}
	return ""
}

func (v *view) pooling(of subject) string {
	for _, r := range v.runs {
		if t := of.trend(r); r.packets() && t.bins != nil {
			window := t.span() * float64(len(t.bins)) / float64(min(of.windows, len(t.bins)))
			return fmt.Sprintf(" Points pool the simulator's packets over %s s, with 95%% confidence intervals.", fixed(window, 1))
		}
	}
	return ""
}
