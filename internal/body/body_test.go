package body

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func TestOverlappingBoundingBoxesAreNoContact(t *testing.T) {
	diagonal := func(x, y float64) Body { return Behind(r2.Vec{X: x, Y: y}, r2.Vec{X: x - 1, Y: y - 1}, 5, 1.4) }
	if diagonal(0, 0).Touches(diagonal(1.1, -1.1)) || !diagonal(0, 0).Touches(diagonal(0.9, -0.9)) {
		t.Error("cars side by side touch exactly if they are within a width")
	}
}

func TestACarTouchesTheTailOfALorry(t *testing.T) {
	lorry := Behind(r2.Vec{}, r2.Vec{X: -1}, 16, 2.5)
	for x, want := range map[float64]bool{-16.8: true, -17: false} {
		crossing := Behind(r2.Vec{X: x, Y: 1}, r2.Vec{X: x}, 5, CarWidth)
		if lorry.Touches(crossing) != want || crossing.Touches(lorry) != want {
			t.Errorf("at x = %g a touch is %t", x, !want)
		}
	}
}
