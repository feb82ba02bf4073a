package reference

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Drive is a set of moving vehicles, their channel, and what ns-3 measured among them.
type Drive struct {
	Name    string
	Params  edca.Params
	Rule    hearing.Rule // a hearing.Disk or a *propagation.Channel
	Reach   float64      // of the last ring, m
	Seconds float64      // the length of the trace
	NS3     Curves

	tracks []track // by ascending ID
	// profiles is empty, or has that of a plain radio and that of the type "odd".
	profiles []*station.Profile
}

// track is where one vehicle is from its first time to its last.
type track struct {
	id     string
	odd    bool
	times  []float64
	places []r2.Vec
}

// at interpolates the place at a time before the last.
func (t *track) at(time float64) r2.Vec {
	k, _ := slices.BinarySearch(t.times, time)
	if k == 0 {
		return t.places[0]
	}
	share := (time - t.times[k-1]) / (t.times[k] - t.times[k-1])
	return r2.Add(t.places[k-1], r2.Scale(share, r2.Sub(t.places[k], t.places[k-1])))
}

// Drives reads a folder in the format of the ns-3 tool for moving vehicles.
func Drives(tb testing.TB, folder string) []Drive {
	tb.Helper()
	var drives []Drive
	for _, row := range Read(tb, filepath.Join(folder, "cases.csv")) {
		d := Drive{Name: row.Text("case"), Params: row.params(), Reach: radio.DistanceBins * row.Number("ring_m")}
		d.readTrace(Read(tb, filepath.Join(folder, row.Text("trace"))))
		var blocks []hearing.Building
		if name := row.Text("blocks"); name != "" {
			for _, b := range Read(tb, filepath.Join(folder, name)) {
				x0, y0, x1, y1 := b.Number("x0"), b.Number("y0"), b.Number("x1"), b.Number("y1")
				blocks = append(blocks, hearing.Building{Outline: []r2.Vec{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}})
			}
		}
		d.Rule, d.profiles = row.rule(blocks), row.profiles()
		for _, r := range Read(tb, filepath.Join(folder, d.Name+".ns3.csv")) {
			class, ring := int(r.Number("ac")), int(math.Round(r.Number("from_m")/row.Number("ring_m")))
			d.NS3.Rings[class][ring] = radio.Delivery{Addressed: r.Number("addressed"), Delivered: r.Number("received")}
			d.NS3.Delay[class], d.NS3.Busy = r.Number("delay_s"), r.Number("cbr")
		}
		drives = append(drives, d)
	}
	return drives
}

func (d *Drive) readTrace(rows []Row) {
	byID := map[string]track{}
	for _, row := range rows {
		id, time := row.Text("id"), row.Number("time")
		t := byID[id]
		byID[id] = track{id, row.Text("type") == "odd", append(t.times, time), append(t.places, r2.Vec{X: row.Number("x"), Y: row.Number("y")})}
		d.Seconds = max(d.Seconds, time)
	}
	d.tracks = slices.SortedFunc(maps.Values(byID), func(a, b track) int { return cmp.Compare(a.id, b.id) })
}

// Run steps new models along the trace, and returns the mean of their results. As
// in ns-3, the first vehicles stand still for a second that is not counted.
func (d *Drive) Run(tb testing.TB, models ...radio.Model) Curves {
	tb.Helper()
	const stepsPerSecond = 10
	var (
		c       Curves
		out     radio.Result
		tallies [edca.Classes]radio.Tally
		samples float64
	)
	f, builder := &radio.Frame{Step: 1.0 / stepsPerSecond, Slots: len(d.tracks)}, radio.Builder{Rule: d.Rule, Range: 100, RingReach: d.Reach, Profiles: d.profiles}
	seen := make([]bool, len(d.tracks))
	for step := -stepsPerSecond; float64(step) < d.Seconds*stepsPerSecond; step++ {
		f.Time, f.Nodes = float64(step)/stepsPerSecond, f.Nodes[:0]
		var places []r2.Vec
		for slot := range d.tracks {
			if t, time := &d.tracks[slot], max(0, f.Time); t.times[0] <= time && time < t.times[len(t.times)-1] {
				f.Nodes = append(f.Nodes, radio.Node{ID: t.id, Slot: int32(slot), Fresh: !seen[slot], Profile: d.profileOf(t)})
				places, seen[slot] = append(places, t.at(time)), true
			}
		}
		if err := builder.Build(f, places); err != nil {
			tb.Fatal(err)
		}
		for _, model := range models {
			out.Reset(f)
			model.Step(f, &out)
			if step < 0 {
				continue
			}
			c.Rings.Add(&out.Distance)
			for i := range out.Nodes {
				c.Busy += out.Nodes[i].Busy
				samples++
				for class := range tallies {
					tallies[class].Add(&out.Nodes[i].Class[class])
				}
			}
		}
	}
	c.Busy /= samples
	for class := range tallies {
		c.Delay[class] = tallies[class].PTD()
	}
	return c
}

func (d *Drive) profileOf(t *track) *station.Profile {
	switch {
	case d.profiles == nil:
		return nil
	case t.odd:
		return d.profiles[1]
	}
	return d.profiles[0]
}

// profiles returns Drive.profiles for a row of cases.csv.
func (r Row) profiles() []*station.Profile {
	if r.Text("odd_power_dbm") == "" {
		return nil
	}
	odd, bytes := new(station.Traffic), int(r.Number("odd_payload_bytes"))
	for class, rate := range r.Numbers("odd_rates") {
		odd.Class[class] = station.Stream{Rate: rate, Bytes: bytes, Airtime: edca.OFDMAirtime(bytes, edca.ITSG5Rate)}
	}
	return []*station.Profile{
		{Antenna: station.CarAntenna, Power: r.Number("power_dbm")},
		{Antenna: station.CarAntenna, Power: r.Number("odd_power_dbm"), Traffic: odd},
	}
}

// rule returns the channel in a row of cases.csv.
func (r Row) rule(blocks []hearing.Building) hearing.Rule {
	p := propagation.Defaults()
	switch r.Text("path") {
	case "disk":
		return hearing.Disk{Range: radio.DistanceBins * r.Number("ring_m")}
	case "urban":
		p.PathLoss = propagation.Urban3GPP
	default:
		p.Exponent = r.Number("path")
	}
	p.Power, p.Threshold, p.Sense = r.Number("power_dbm"), r.Number("threshold_dbm"), r.Number("sense_dbm")
	if r.Text("rate_mbps") != "" {
		p.DataRate = 1e6 * r.Number("rate_mbps")
	}
	if m := r.Number("nakagami_m"); m > 0 {
		p.Fading = propagation.Fading{Law: propagation.Nakagami, M: m}
	}
	channel, err := propagation.New(p, blocks)
	if err != nil {
		r.tb.Fatal(err)
	}
	return channel
}
