package propagation

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// openChannel has links under the threshold and under the floor within 2 km.
func openChannel(t *testing.T) *Channel {
	return channelOf(t, func(p *Params) { p.PathLoss, p.Power, p.Shadowing = Urban3GPP, 0, [2]float64{8, 4} })
}

// linksByRadio is one radio's links, with the other end's index in place of its rank.
func linksByRadio(p *Powers, i int32) []Link {
	var links []Link
	for k, l := range p.From(i) {
		if (l.counted() == 1) != (k < len(p.Counted(i))) {
			return nil
		}
		links = append(links, l.WithRank(p.To(l)))
	}
	slices.SortFunc(links, func(a, b Link) int { return cmp.Compare(a.Rank(), b.Rank()) })
	return links
}

func TestMatrixGivesTheLinksOfTheLists(t *testing.T) {
	c, rng := openChannel(t), rand.New(rand.NewPCG(3, 4))
	byMatrix := &Powers{Channel: c, Range: 500, RingReach: 400, Rings: 20, Workers: 3}
	byLists := &Powers{Channel: c, Range: 500, RingReach: 400, Rings: 20}
	radios, places := scatter(205, 1500)
	var used string
	for step, count := range []int{90, 131, 205, 192, 192, 192, 192, 60, 128} {
		for i := range radios {
			radios[i].Fresh = radios[i].Fresh || i >= count || rng.IntN(20) == 0
			places[i] = r2.Add(places[i], r2.Vec{X: float64(rng.IntN(4))})
		}
		places[7] = r2.Vec{}
		if step == 4 {
			places[7].X = 2 * Horizon
		}
		byLists.matrix.spread = true
		want := update(t, byLists, slices.Clone(radios[:count]), places[:count])
		got := update(t, byMatrix, radios[:count], places[:count])
		used += fmt.Sprint(byMatrix.matrix.inUse)[:1]
		for i := range int32(count) {
			if links := linksByRadio(byMatrix, i); !slices.Equal(links, linksByRadio(byLists, i)) {
				t.Fatalf("in step %d, radio %d has the links %v, want %v", step, i, links, linksByRadio(byLists, i))
			}
			if !slices.Equal(neighbors(got, i), neighbors(want, i)) || got.Degree(i) != want.Degree(i) {
				t.Fatalf("in step %d, radio %d hears %v, want %v", step, i, neighbors(got, i), neighbors(want, i))
			}
		}
	}
	if want := "ftttfftft"; used != want {
		t.Errorf("the steps used the matrix as in %q, want %q", used, want)
	}
}

func neighbors(net *hearing.Network, i int32) []int32 {
	return slices.Sorted(slices.Values(net.AppendNeighbors(nil, i)))
}
