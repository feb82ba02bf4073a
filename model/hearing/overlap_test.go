package hearing

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func TestOverlapMatchesCounting(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	places := make([]r2.Vec, 200)
	for i := range places {
		// Whole tens of metres put several radios on one spot, as twins.
		places[i] = r2.Vec{X: 10 * float64(rng.IntN(30)), Y: 80 * float64(rng.IntN(4))}
	}
	var n Network
	if err := n.Build(places, Disk{Range: 100}); err != nil {
		t.Fatal(err)
	}
	common := func(a, b int32) (count int32) {
		for _, c := range n.AppendNeighbors(nil, a) {
			if n.Hears(c, b) {
				count++
			}
		}
		return count
	}
	var view View
	var o Overlap
	for sender := int32(0); sender < 200; sender += 7 {
		view.Look(&n, sender)
		view.Overlap(&o)
		var between, pairs float64
		for k, receiver := range view.Receivers {
			var hidden int32
			for _, h := range n.AppendNeighbors(nil, receiver) {
				if h != sender && !n.Hears(sender, h) {
					hidden, pairs, between = hidden+1, pairs+1, between+float64(common(sender, h))
				}
			}
			if want := common(sender, receiver); o.Hidden[k] != hidden || o.Common[k] != want {
				t.Fatalf("%d to %d: %d hidden and %d in common, want %d and %d", sender, receiver, o.Hidden[k], o.Common[k], hidden, want)
			}
		}
		if want := between / max(pairs, 1); math.Abs(o.Between-want) > 1e-9 {
			t.Fatalf("sender %d: Between = %g, want %g", sender, o.Between, want)
		}
	}
}
