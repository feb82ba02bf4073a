package runfolder

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// rowSum sums rows that have a radio: those of a vehicle, a step or a place.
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

// orNaN is v where that is defined.
func orNaN(v float64, defined bool) float64 {
	if defined {
		return v
	}
	return math.NaN()
}
