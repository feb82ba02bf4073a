package hearing

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// View is the network as one sender sees it. Each goroutine needs its own, and
// the next Look overwrites its slices.
type View struct {
	Receivers []int32   // the other radios that the sender hears
	Distances []float64 // to each receiver, m
	Degrees   []int32   // the number of radios that each receiver hears

	net    *Network
	sender int32   // a rank
	ranks  []int32 // of the receivers
	// What the sender hears, over all ranks, by word and by byte. Each is filled
	// in for one query and emptied after it.
	heard      []uint64
	heardBytes []byte
}

// Look turns the view to the given sender.
func (v *View) Look(n *Network, sender int32) {
	v.net, v.sender = n, n.rank[sender]
	v.ranks = n.AppendRanks(v.ranks[:0], v.sender)
	v.Receivers = buffer.Resize(v.Receivers, len(v.ranks))
	v.Distances = buffer.Resize(v.Distances, len(v.ranks))
	v.Degrees = buffer.Resize(v.Degrees, len(v.ranks))
	from := n.at[v.sender]
	for k, r := range v.ranks {
		dx, dy := n.at[r].X-from.X, n.at[r].Y-from.Y
		v.Receivers[k], v.Degrees[k], v.Distances[k] = n.order[r], n.degree[r], math.Sqrt(dx*dx+dy*dy)
	}
}
