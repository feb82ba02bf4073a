package runfolder

import (
	"maps"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// vehicleTable sums each vehicle over the run. It keeps those that have left,
// since one that teleports or parks out of sight comes back to the same rows.
type vehicleTable struct {
	byID   map[string]*vehicleTotal
	bySlot []*vehicleTotal
}

type vehicleTotal struct {
	id, typeID  string
	first, last float64
	worst       PerClass
	rowSum
	packets *[edca.Classes]packetTotal // nil for an analytical model
	details *details                   // nil if the run has none
}

type packetTotal struct {
	delays    histogram
	freshness radio.Freshness
}

func (t *vehicleTable) add(s *bridge.Step, d *deliveries) {
	t.bySlot = grow(t.bySlot, s.Radio.Slots)
	packets := len(s.Result.Freshness) > 0
	for k := range s.Rows {
		row := &s.Rows[k]
		if row.Result == nil {
			continue
		}
		v := t.bySlot[row.Slot]
		if v == nil || v.id != row.ID {
			v = t.find(row.ID, s.Time, packets)
			t.bySlot[row.Slot], v.typeID = v, row.Type
		}
		v.last = s.Time
		v.add(row)
		if d.hasDetails() {
			if v.details == nil {
				v.details = new(details)
			}
			d.addRow(v.details, s, k)
		}
		for m := range v.worst {
			if packets {
				v.packets[m].freshness.Add(&s.Result.Freshness[row.Node][m])
			} else if ptd := row.Result.Class[m].PTD(); ptd > v.worst[m] {
				v.worst[m] = ptd
			}
		}
	}
	for _, p := range s.Result.Packets {
		t.bySlot[s.Radio.Nodes[p.Node].Slot].packets[p.Class].delays.add(p.Delay, coarseBits)
	}
}

func (t *vehicleTable) find(id string, now float64, packets bool) *vehicleTotal {
	v := t.byID[id]
	if v == nil {
		v = &vehicleTotal{id: id, first: now}
		if packets {
			v.packets = new([edca.Classes]packetTotal)
		}
		t.byID[id] = v
	}
	return v
}

func (t *vehicleTable) write(path string, d *deliveries) error {
	w, err := table.Create[VehicleRow](path)
	if err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(t.byID)) {
		for m := range edca.Classes {
			w.Row = t.byID[id].row(m, d)
			_ = w.Add() // Close returns it
		}
	}
	return w.Close()
}

func (v *vehicleTotal) row(m int, d *deliveries) VehicleRow {
	sum, p := &v.class[m], new(packetTotal)
	if v.packets != nil {
		p = &v.packets[m]
	}
	var own detail
	if v.details != nil {
		own = v.details[m]
	}
	return VehicleRow{
		Delivery: deliveryOf[float64](d, m, &v.rowSum, &own),
		Vehicle:  v.id, Type: v.typeID, Class: m, PDR: sum.PDR(), PTD: sum.PTD(), Service: sum.ServiceTime(),
		WorstPTD: orNaN(max(v.worst[m], p.delays.high), sum.Sent > 0),
		SameSlot: d.diskLoss(sum.SameSlot, sum), Hidden: d.diskLoss(sum.Hidden, sum), Queue: sum.Queue / sum.Addressed,
		Neighbors: v.meanNeighbors(), Busy: v.busy / v.rows, First: v.first, Last: v.last,
		Packets: orNaN(sum.Sent, v.packets != nil),
		P50:     p.delays.quantile(0.5, coarseBits), P95: p.delays.quantile(0.95, coarseBits), P99: p.delays.quantile(0.99, coarseBits),
		Gap: p.freshness.Gap(), MaxGap: orNaN(p.freshness.GapMax, p.freshness.Gaps > 0), Age: p.freshness.Age(),
	}
}
