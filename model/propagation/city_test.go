package propagation

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// randomTown has houses of any size and direction on the square of scatter.
func randomTown(count int, side float64) (buildings []hearing.Building) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range count {
		centre := r2.Vec{X: side * (rng.Float64() - 0.5), Y: side * (rng.Float64() - 0.5)}
		var house hearing.Building
		for _, corner := range cornerBlock(7 * rng.Float64()).Outline {
			house.Outline = append(house.Outline, r2.Add(centre, r2.Scale(0.03+0.05*rng.Float64(), corner)))
		}
		buildings = append(buildings, house)
	}
	return buildings
}

func TestPowersInATownMatchEveryPair(t *testing.T) {
	for _, law := range []PathLoss{Urban3GPP, Highway3GPP, WinnerB1, LogDistance} {
		c := channelOf(t, func(p *Params) { p.PathLoss = law }, randomTown(500, 2500)...)
		p := &Powers{Channel: c, Range: 100, RingReach: 400, Rings: 20}
		checkEveryPair(t, p)
		if p.viewed != c.gain.bySight() {
			t.Errorf("%s: whether the pairs were viewed is %t", law, p.viewed)
		}
	}
}

// Tracing every pair must give the same links, with their shadowing, and so must any number of threads.
func TestViewsChangeNoLink(t *testing.T) {
	run := func(views bool, workers int) (lists [][]Link) {
		c := channelOf(t, func(p *Params) { p.PathLoss, p.Shadowing = Urban3GPP, [2]float64{3, 4} }, randomTown(600, 2500)...)
		if !views {
			c.views = nil
		}
		p := &Powers{Channel: c, Range: 100, RingReach: 200, Rings: 20, Workers: workers}
		radios, places := scatter(1100, 2500)
		for step := range 3 {
			for i := range places {
				places[i].X += float64(i % (3 + step))
			}
			update(t, p, radios, places)
		}
		for i := range int32(len(radios)) {
			var links []Link
			for _, l := range p.From(i) {
				links = append(links, l.WithRank(p.To(l)))
			}
			lists = append(lists, links)
		}
		return lists
	}
	viewed, traced := run(true, 1), run(false, 2)
	if !slices.EqualFunc(viewed, run(true, 3), slices.Equal) {
		t.Error("the links depend on the threads")
	}
	byRadio := func(a, b Link) int { return int(a.Rank() - b.Rank()) }
	for i := range viewed {
		slices.SortFunc(viewed[i], byRadio)
		slices.SortFunc(traced[i], byRadio)
		if len(traced[i]) == 0 || !slices.Equal(viewed[i], traced[i]) {
			t.Fatalf("radio %d has %d links by its view and %d by tracing, or they differ", i, len(viewed[i]), len(traced[i]))
		}
	}
}
