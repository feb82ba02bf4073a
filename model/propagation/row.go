package propagation

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/branchless"
	"github.com/crosstalk-sim/crosstalk/model/internal/logtable"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// lanes is the number of links that vector instructions work out at once.
const lanes = 8

// row is the work on the links of one radio of a matrix.
type row struct {
	columns
	describer
	rank             int
	gain             logtable.Table
	normal           *Quantiles
	power, deviation float64
	floor, threshold float32
	lastZ            []float32

	// These are filled in. The two lists need room for every rank, and for one set of lanes more.
	z               []float32
	heard           []uint64 // It is 0 at the start.
	counted, others []Link
}

// fillPortably returns the numbers of counted and of other links that it has listed.
func (r *row) fillPortably() (counted, others int) {
	at, key, kept := r2.Vec{X: r.x[r.rank], Y: r.y[r.rank]}, r.key[r.rank], r.kept[r.rank]
	// Three short loops run quicker than one long one.
	for k := range r.z {
		stream := random.Stream(key + r.key[k])
		r.z[k] = follow(r.lastZ[r.lastRank[k]], kept*r.kept[k], r.normal.Draw(stream.Next()))
	}
	links := r.others[:len(r.z)]
	for k := range links {
		squared := r2.Norm2(r2.Sub(r2.Vec{X: r.x[k], Y: r.y[k]}, at))
		links[k] = Link{float32(r.power * r.gain.At(squared)), uint32(k)<<rankShift | r.describe(squared)}
	}
	for k, l := range links {
		if k == r.rank {
			continue
		}
		l.Power *= float32(quickFromDB(r.deviation * float64(r.z[k])))
		strong := uint32(branchless.Bit(l.Power >= r.floor))
		l.Power *= float32(strong)
		r.heard[k/64] |= branchless.Bit(l.Power >= r.threshold) << (k % 64)
		r.counted[counted], links[others] = l, l
		counted, others = counted+int(l.counted()), others+int(strong&^l.counted())
	}
	return counted, others
}
