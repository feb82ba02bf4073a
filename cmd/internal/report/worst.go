package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

const (
	worstCount = runfolder.WorstVehicles
	// A vehicle or a place that was seen for under minSeconds ranks last, because its
	// means are those of a few packets.
	minSeconds = 5
)

// entry is a vehicle, a place or a moment, over all classes.
type entry struct {
	at                                 [2]float64 // a place's x and y, or a moment's start and end
	name                               string
	seconds, neighbors, pdr, ptd, busy float64
	rank                               float64 // the lower the worse
	moment                             *page.Moment
}

// ranking is the worst few entries so far, the worst first.
type ranking []entry

type worstOf struct{ delivery, delay, places, moments ranking }

func (r *run) entry(name string, seconds, neighbors float64, f runfolder.Figures) entry {
	return entry{name: name, seconds: seconds, neighbors: neighbors, pdr: r.overClasses(f.PDR), ptd: r.overClasses(f.PTD), busy: f.Busy}
}

func (list *ranking) note(e entry, rank float64) {
	at := len(*list)
	for at > 0 && rank < (*list)[at-1].rank {
		at--
	}
	if at < worstCount && !math.IsNaN(rank) {
		e.name, e.rank = strings.Clone(e.name), rank
		*list = slices.Insert(*list, at, e)[:min(len(*list)+1, worstCount)]
	}
}

func (e entry) byDelivery() float64 {
	if e.seconds < minSeconds {
		return 2 + e.pdr
	}
	return e.pdr
}

func (w *worstOf) noteVehicle(e entry, worstPTD float64) {
	w.delivery.note(e, e.byDelivery())
	if worstPTD > 0 {
		w.delay.note(e, -worstPTD)
	}
}

// readVehicles ranks vehicles.csv, in which a vehicle's classes follow each other.
func (r *run) readVehicles() error {
	var f runfolder.Figures
	var worstPTD float64
	return r.Vehicles(func(row *runfolder.VehicleRow) error {
		if row.Class < 0 || row.Class >= len(f.PDR) {
			return nil
		}
		f.PDR[row.Class], f.PTD[row.Class], f.Busy = float64(row.PDR), float64(row.PTD), row.Busy
		if worst := float64(row.WorstPTD); worst > worstPTD {
			worstPTD = worst
		}
		if row.Class == len(f.PDR)-1 {
			if !r.Settings.Radio.IsUnit(row.Vehicle) {
				r.worst.noteVehicle(r.entry(row.Vehicle, row.Last-row.First, row.Neighbors, f), worstPTD)
			}
			worstPTD = 0
		}
		return nil
	})
}

func (r *run) notePlaces(places []runfolder.Place) {
	for _, p := range places {
		e := r.entry(plain(p.X)+", "+plain(p.Y), p.Seconds, p.Neighbors, p.Figures)
		e.at = [2]float64{p.X, p.Y}
		r.worst.places.note(e, e.byDelivery())
	}
}

// nameByLanes names each place by the lane that is nearest to its centre.
func (list ranking) nameByLanes(lanes []runfolder.Lane, within float64) {
	nearest := slices.Repeat([]float64{within}, len(list))
	names := make([]string, len(list))
	for _, lane := range lanes {
		curve := curveOf(lane.Line)
		for k, e := range list {
			if _, off := curve.Project(e.at[0], e.at[1]); off < nearest[k] && lane.ID != "" {
				nearest[k], names[k] = off, cmp.Or(lane.Street, "lane "+lane.ID)+" at "
			}
		}
	}
	for k := range list {
		list[k].name = names[k] + list[k].name
	}
}

// worstMoments ranks whole seconds, or the trend's bins if those are longer.
func (r *run) worstMoments() (list ranking) {
	t := &r.mean
	per := max(1, int(math.Round(1/t.span())))
	for k := 0; k < len(t.bins); k += per {
		if k > 0 && k+per > len(t.bins) {
			break // a shorter rest would stand out by chance
		}
		all, from := pooled(t.bins[k:min(k+per, len(t.bins))]), t.start+float64(k)*t.span()
		to := min(from+float64(per)*t.span(), r.Summary.End)
		e := r.entry(plain(from)+" to "+plain(max(from, to)), 0, all[qNeighbors].value(), all.figures())
		e.at = [2]float64{from, to}
		list.note(e, e.pdr)
	}
	return list
}

func worst(s *page.Section, runs []*run) {
	for _, r := range runs {
		if len(r.worst.delivery)+len(r.worst.delay) == 0 {
			continue
		}
		if len(runs) > 1 {
			s.Heading(r.label)
		}
		s.Table(r.extremeTable())
		s.Table(r.worst.delivery.table("Vehicles with the lowest PDR", "Vehicle", "Seen for (s)", func(e entry) string { return fixed(e.seconds, 1) }))
		s.Table(r.worst.delay.table("Vehicles with the longest delay", "Vehicle", "Worst PTD (ms)", func(e entry) string { return millis(-e.rank) }))
		s.Table(r.worst.places.table("Places with the lowest PDR", "Place, x, y (m)", "Vehicle time (s)", func(e entry) string { return fixed(e.seconds, 1) }))
		s.Table(r.worst.moments.table("Moments with the lowest PDR", "Time (s)", "Channel busy", func(e entry) string { return percent(e.busy) }))
	}
	if len(s.Blocks) > 0 {
		s.Text("PDR and PTD are the sender's means, with each class weighed by its rate. Vehicles and places seen for under %d s rank last by PDR. "+
			"A row with a low PDR leads to the lowest that the map has for it.%s", minSeconds, (&view{runs: runs}).heardOnly())
	}
}

func (list ranking) table(title, what, extra string, cell func(entry) string) page.Table {
	t := page.Table{Title: title, Columns: []string{what, "PDR", "PTD (ms)", "Neighbours", extra, "On the map"}}
	for _, e := range list {
		t.AddAt(e.moment, e.name, ratio(e.pdr), millis(e.ptd), fixed(e.neighbors, 1), cell(e))
	}
	return t
}
