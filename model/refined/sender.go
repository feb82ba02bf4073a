package refined

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/traffic"
)

// neighborhood is what a sender's channel access depends on. It counts reference
// radios (see traffic.Mix), which with fixed rates are the radios themselves.
type neighborhood struct {
	neighbors   float64
	hiddenShare float64 // This share of the pairs of neighbours do not hear each other.
	// These are means over the neighbours. hidden counts the radios that a neighbour hears
	// and the sender does not, and hiddenFromOne the other neighbours that it does not hear.
	hidden, hiddenFromOne float64
	between               float64 // See hearing.Overlap.Between.
	// A neighbour that shares more radios with the sender is more often synchronized with
	// it, and is also heard by more of its receivers. This factor weighs the collisions so.
	weighting float64
}

// worker evaluates one radio at a time.
type worker struct {
	tableFor func(edca.Params) *table
	classes  []int     // These are the classes in use.
	readers  []*reader // They are indexed by the traffic mix.

	// These belong to the sender that contend was last called for.
	*reader
	access  solution
	service byClass // This is the mean service time in s.
	between int     // This is the index in sizes that is nearest to neighborhood.between.

	diskScratch
	physicalScratch
}

// contend reads a station's channel access from the table of its traffic mix.
func (w *worker) contend(station *traffic.Station, n *neighborhood) {
	mix := station.Mix
	if w.readers = buffer.Resize(w.readers, max(len(w.readers), mix.Index+1)); w.readers[mix.Index] == nil {
		w.readers[mix.Index] = &reader{table: w.tableFor(mix.Params), length: mix.Length}
	}
	w.reader = w.readers[mix.Index]
	w.readBetween(&w.access, min(n.neighbors, maxCount), n.hiddenShare)
	for _, m := range w.classes {
		w.service[m] = math.Exp(w.access.class[m].logService)
		w.access.class[m].collisionExponent *= n.weighting
	}
	w.between = nearest(min(max(n.between-1, 0), maxCount))
	if n.hidden > 0 {
		w.addSendsDuringHiddenFrames(min(n.hidden, maxCount), min(n.hiddenFromOne, maxCount))
	}
}

// ownBusy corrects the busy ratio of a reference radio for a station that sends more or
// less. The difference takes idle time, as a further independent sender would.
func ownBusy(busy float64, station *traffic.Station) float64 {
	surplus := station.Airtime - 1/station.Mix.PerAirtime
	return min(max(busy+surplus*(1-busy), 0), 1)
}

// addSendsDuringHiddenFrames allows for frames that stop the sender's neighbours but not the
// sender, whose waiting packet then leaves without a collision. With u the busy ratio of a
// receiver's hidden radios, the wait and the collision exponent are divided by
//
//	x = 1 + min(u·(overlapBefore − 1), u·wait/T)
//
// The second term allows one send for each hidden frame. The table's solution already
// assumes hiddenFromOne hidden radios, so the x of that number is taken out again.
func (w *worker) addSendsDuringHiddenFrames(hidden, hiddenFromOne float64) {
	airtime, actual, assumed := w.table.params.Airtime, w.busy(hidden), w.busy(hiddenFromOne)
	between := w.column(sizes[w.between], 0)
	for _, m := range w.classes {
		wait := max(w.service[m]-airtime, 0)
		gain := max(min(between.class[m].overlapBefore-1, wait/airtime), 0)
		x := (1 + actual*gain) / (1 + assumed*gain)
		w.service[m] = airtime + wait/x
		w.access.class[m].collisionExponent /= x
	}
}
