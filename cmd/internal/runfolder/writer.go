package runfolder

import (
	"cmp"
	"io"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Writer is the sink that fills a run folder. From Create on, the folder is a
// readable run that is not complete.
type Writer struct {
	// Projection, if it is set before the first step, ties the map to the globe.
	Projection *geo.Projection
	// Safety and Junction, if they are set before Close, go into the summary.
	Safety   *Safety
	Junction JunctionResults

	dir      string
	settings settings.Settings
	totaller *Totaller
	vehicles vehicleTable
	places   placeGrid
	extremes radioExtremes
	sinceRow sum // since the last row of the timeline

	open       []io.Closer
	metrics    *table.Writer[Metric]
	timeline   *table.Writer[Moment]
	links      *table.Writer[LinkRow]      // made for the first link
	lights     *table.Writer[LightChange]  // made for the first light
	receptions *table.Writer[ReceptionRow] // nil unless they were asked for
}

// Create starts a run in a folder that holds none of Names.
func Create(dir string, s settings.Settings, about About) (*Writer, error) {
	w := &Writer{
		dir: dir, settings: s, totaller: NewTotaller(s),
		vehicles: vehicleTable{byID: map[string]*vehicleTotal{}},
		places:   placeGrid{side: s.Output.Cell, cells: map[cell]*rowSum{}},
	}
	columns := slices.DeleteFunc(table.Fields[Metric](), func(f table.Field[Metric]) bool {
		return !s.Output.LonLat && (f.Name == "lon" || f.Name == "lat")
	})
	err := outdir.WriteFile(w.path(SettingsFile), []byte(s.TOML()))
	if err == nil {
		err = w.Describe(about)
	}
	if err == nil {
		w.metrics, err = create(w, metricsStem+s.Output.Format, columns...)
	}
	if err == nil {
		w.timeline, err = create[Moment](w, timelineFile)
	}
	if err == nil && s.Output.Receptions && w.totaller.aggregator.packets {
		w.receptions, err = create[ReceptionRow](w, receptionsFile)
	}
	if err != nil {
		_ = w.closeTables() // err says more
		return nil, err
	}
	return w, nil
}

func create[T any](w *Writer, name string, columns ...table.Field[T]) (*table.Writer[T], error) {
	t, err := table.Create(w.path(name), columns...)
	if err == nil {
		w.open = append(w.open, t)
	}
	return t, err
}

func (w *Writer) path(name string) string { return filepath.Join(w.dir, name) }

// Describe updates what the summary will say if the process is killed.
func (w *Writer) Describe(about About) error { return w.writeSummary(&Summary{About: about}) }

func (w *Writer) writeSummary(s *Summary) error {
	s.Format, s.Metrics, s.Totals = Format, metricsStem+w.settings.Output.Format, w.Totals()
	if s.Complete {
		s.Requirements = s.Check(w.settings.Require)
	}
	return outdir.WriteJSON(w.path(SummaryFile), s)
}

// Totals returns the figures so far.
func (w *Writer) Totals() Totals { return w.totaller.Totals() }

// Write implements bridge.Sink.
func (w *Writer) Write(s *bridge.Step) error {
	if err := w.totaller.Write(s); err != nil {
		return err
	}
	if w.totaller.counts {
		w.vehicles.add(s, &w.totaller.aggregator)
		w.places.add(s)
		w.extremes.add(s, w.totaller)
	}
	if err := w.writeReceptions(s); err != nil {
		return err
	}
	w.sinceRow.merge(&w.totaller.step)
	if s.Index%w.settings.RowEvery() != 0 {
		return nil
	}
	return cmp.Or(w.writeMetrics(s), w.writeMoment(s), w.writeLinks(s))
}

func (w *Writer) writeMetrics(s *bridge.Step) error {
	out := &w.metrics.Row
	out.Time = s.Time
	var noRadio [edca.Classes]radio.Tally
	for k := range s.Rows {
		row := &s.Rows[k]
		out.Vehicle, out.X, out.Y, out.Speed = row.ID, row.X, row.Y, row.Speed
		out.Neighbors = orNaN(float64(row.Neighbors), row.Result != nil)
		if row.Result != nil {
			out.set(row.Result.Busy, &row.Result.Class)
		} else {
			out.set(math.NaN(), &noRadio)
		}
		if w.settings.Output.LonLat {
			at := w.Projection.ToGlobe(r2.Vec{X: row.X, Y: row.Y})
			out.Lon, out.Lat = at.Lon, at.Lat
		}
		if err := w.metrics.Add(); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) writeMoment(s *bridge.Step) error {
	w.timeline.Row = Moment{Time: s.Time, Vehicles: w.totaller.present, Neighbors: w.sinceRow.meanNeighbors(), Figures: w.sinceRow.figures()}
	for m, tally := range w.sinceRow.class {
		w.timeline.Row.Packets[m] = orNaN(tally.Sent, w.totaller.aggregator.packets)
		w.timeline.Row.Rate[m] = w.totaller.aggregator.rate(&w.sinceRow, m)
	}
	w.sinceRow = sum{}
	return w.timeline.Add()
}

func (w *Writer) writeLinks(s *bridge.Step) (err error) {
	if w.links == nil && len(s.Links) > 0 {
		if w.links, err = create[LinkRow](w, linksFile); err != nil {
			return err
		}
	}
	for l, link := range s.Links {
		out, net, ends, result := &w.links.Row, s.Radio.Net, s.Radio.Links[l], &s.Result.Links[l]
		*out = LinkRow{Time: s.Time, Kind: link.Kind, Sender: link.From, Receiver: link.To, Distance: r2.Norm(r2.Sub(net.At(ends.From), net.At(ends.To)))}
		if s.InRange[l] {
			out.InRange = 1
		}
		for m := range out.PDR {
			out.PTD[m], out.PDR[m], out.Age[m] = s.Result.Nodes[ends.From].Class[m].PTD(), result.Class[m].PDR(), result.Freshness[m].Age()
		}
		if err := w.links.Add(); err != nil {
			return err
		}
	}
	return nil
}

// WriteLight records that a signal changed.
func (w *Writer) WriteLight(change LightChange) (err error) {
	if w.lights == nil {
		if w.lights, err = create[LightChange](w, lightsFile); err != nil {
			return err
		}
	}
	w.lights.Row = change
	return w.lights.Add()
}

// Close writes the aggregates of the steps so far. The run is complete if it
// had no failure and all is written; the error is the first of either.
func (w *Writer) Close(about About, failure error) (*Summary, error) {
	places := w.places.places(w.settings.Step)
	failure = cmp.Or(failure, w.closeTables(), w.vehicles.write(w.path(vehiclesFile), &w.totaller.aggregator),
		table.WriteAll(w.path(distanceFile), w.totaller.Rings(about)), table.WriteAll(w.path(placesFile), places),
		table.WriteAll(w.path(extremesFile), w.extremeRows()))
	if w.totaller.aggregator.packets {
		failure = cmp.Or(failure, table.WriteAll(w.path(gapsFile), w.totaller.aggregator.gapRows()))
	}
	if w.Projection != nil {
		failure = cmp.Or(failure, writeGeoJSON(w.path(geoJSONFile), places, w.places.side, w.Projection, about.Credit))
	}
	summary := &Summary{About: about, Complete: failure == nil, Safety: w.Safety, JunctionResults: w.Junction}
	if failure != nil {
		summary.Error = failure.Error()
	}
	return summary, cmp.Or(failure, w.writeSummary(summary))
}

func (w *Writer) closeTables() (err error) {
	for _, t := range w.open {
		err = cmp.Or(err, t.Close())
	}
	return err
}
