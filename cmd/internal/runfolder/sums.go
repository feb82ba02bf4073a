package runfolder

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// rowSum adds up what every model says of rows that have a radio.
type rowSum struct {
	rows, neighbors, busy float64
	class                 [edca.Classes]radio.Tally
}

func (p *rowSum) add(row *bridge.Row) {
	p.rows++
	p.neighbors += float64(row.Neighbors)
	p.busy += row.Result.Busy
	for m := range p.class {
		p.class[m].Add(&row.Result.Class[m])
	}
}

func (p *rowSum) merge(q *rowSum) {
	p.rows, p.neighbors, p.busy = p.rows+q.rows, p.neighbors+q.neighbors, p.busy+q.busy
	for m := range p.class {
		p.class[m].Add(&q.class[m])
	}
}

func (p *rowSum) meanNeighbors() float64 { return p.neighbors / p.rows }

func (p *rowSum) figures() (f Figures) {
	f.set(p.busy/p.rows, &p.class)
	return f
}

func (f *Figures) set(busy float64, classes *[edca.Classes]radio.Tally) {
	f.Busy = busy
	for m := range classes {
		t := &classes[m]
		f.Service[m], f.PTD[m], f.PDR[m] = t.ServiceTime(), t.PTD(), t.PDR()
	}
}

// sum is all that the measures of a vehicle, a step or a run are worked out from.
type sum struct {
	rowSum
	worst   [edca.Classes]worstDelay
	details *[edca.Classes]detail // nil until there are any, which keeps a plain run small
	bits    int                   // how fine the histograms are
}

type worstDelay struct {
	delay, time float64
	vehicle     string
}

func (w *worstDelay) keep(other worstDelay) {
	if other.delay > w.delay {
		*w = other
	}
}

// detail is what only some runs know of a class.
type detail struct {
	all radio.Delivery // to all radios in range, heard or not
	radio.Losses
	radio.Traffic
	radio.Freshness
	// These two are of single packets, and merge leaves them out.
	delays histogram
	late   float64
}

func (s *sum) detail(m int) *detail {
	if s.details == nil {
		s.details = new([edca.Classes]detail)
	}
	return &s.details[m]
}

// addRow adds row k of a step, which has a radio, to a sum.
func (a *aggregator) addRow(s *sum, step *bridge.Step, k int) {
	row, result := &step.Rows[k], &step.Result
	s.add(row)
	for _, m := range a.classes {
		if a.packets {
			s.detail(m).Freshness.Add(&result.Freshness[row.Node][m])
		} else {
			s.worst[m].keep(worstDelay{row.Result.Class[m].PTD(), step.Time, row.ID})
		}
		if a.near {
			s.detail(m).all.Add(a.rowsAll[k][m])
		}
		if a.sinr {
			s.detail(m).Losses.Add(&result.Losses[row.Node][m])
		}
		if a.messages {
			s.detail(m).Traffic.Add(&result.Traffic[row.Node][m])
		}
	}
}

func (a *aggregator) addPacket(s *sum, step *bridge.Step, p radio.Packet) {
	d := s.detail(int(p.Class))
	d.delays.add(p.Delay, s.bits)
	if p.Delay > a.limit {
		d.late++
	}
	if worst := &s.worst[p.Class]; p.Delay > worst.delay { // Few packets get as far as looking up their sender.
		*worst = worstDelay{p.Delay, step.Time, step.Radio.Nodes[p.Node].ID}
	}
}

func (s *sum) merge(other *sum) {
	s.rowSum.merge(&other.rowSum)
	for m := range s.worst {
		s.worst[m].keep(other.worst[m])
		d, e := s.detail(m), other.detail(m)
		d.all.Add(e.all)
		d.Losses.Add(&e.Losses)
		d.Traffic.Add(&e.Traffic)
		d.Freshness.Add(&e.Freshness)
	}
}

// orNaN is v where that is defined.
func orNaN(v float64, defined bool) float64 {
	if defined {
		return v
	}
	return math.NaN()
}
