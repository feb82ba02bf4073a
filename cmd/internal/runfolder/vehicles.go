package runfolder

import (
	"maps"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// VehicleColumns lists the columns of vehicles.csv.
func VehicleColumns() []table.Field[VehicleRow] {
	const released = "vehicle,ac,pdr,ptd_s,service_s,ptd_max_s,loss_same_slot,loss_hidden,loss_queue,neighbors,cbr,first_s,last_s," +
		"packets,ptd_p50_s,ptd_p95_s,ptd_p99_s,gap_s,gap_max_s,age_s," +
		"pdr_all,rate_hz,loss_weak,loss_busy,loss_noise,loss_interference,dcc_held,dcc_dropped,type"
	columns := slices.DeleteFunc(table.Fields[VehicleRow](), func(f table.Field[VehicleRow]) bool { return !f.In("vehicles") })
	SortColumns(columns, released, func(f table.Field[VehicleRow]) string { return f.Name })
	return columns
}

// vehicleTable sums each vehicle over the run. It keeps those that have left,
// since one that teleports or parks out of sight comes back to the same rows.
type vehicleTable struct {
	byID   map[string]*vehicleTotal
	bySlot []*vehicleTotal
}

type vehicleTotal struct {
	id, typeID  string
	first, last float64
	sum
}

func (t *vehicleTable) add(s *bridge.Step, a *aggregator) {
	t.bySlot = grow(t.bySlot, s.Radio.Slots)
	for k := range s.Rows {
		row := &s.Rows[k]
		if row.Result == nil {
			continue
		}
		v := t.bySlot[row.Slot]
		if v == nil || v.id != row.ID {
			if t.byID[row.ID] == nil {
				t.byID[row.ID] = &vehicleTotal{id: row.ID, first: s.Time, sum: sum{bits: coarseBits}}
			}
			v = t.byID[row.ID]
			t.bySlot[row.Slot], v.typeID = v, row.Type
		}
		v.last = s.Time
		a.addRow(&v.sum, s, k)
	}
	for _, p := range s.Result.Packets {
		a.addPacket(&t.bySlot[s.Radio.Nodes[p.Node].Slot].sum, s, p)
	}
}

func (t *vehicleTable) write(path string, a *aggregator) error {
	w, err := table.Create(path, VehicleColumns()...)
	if err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(t.byID)) {
		v := *t.byID[id] // a copy, so that empty details are not kept
		for m := range edca.Classes {
			w.Row = VehicleRow{
				Vehicle: id, Type: v.typeID, First: v.first, Last: v.last,
				Neighbors: v.meanNeighbors(), Busy: v.busy / v.rows, ClassSummary: a.measure(&v.sum, m),
			}
			_ = w.Add() // Close returns the error.
		}
	}
	return w.Close()
}
