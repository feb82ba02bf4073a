//go:build !amd64.v3

package propagation

import (
	"slices"
	"testing"
)

func TestVectorsGiveThePortableBytes(t *testing.T) {
	if !hasVectors {
		t.Skip("this processor has no AVX-512")
	}
	t.Cleanup(func() { hasVectors = true })
	c := openChannel(t)
	for count := 128; count <= 128+lanes; count++ {
		var links [2][]Link
		var heard [2][]uint64
		for k := range links {
			hasVectors = k == 0
			p := &Powers{Channel: c, Range: 100, RingReach: 400, Rings: count % 3 * 10}
			radios, places := scatter(count, 1500)
			places[0], places[2].X, places[2].Y = places[1], places[1].X+400, places[1].Y
			update(t, p, radios, places)
			for i := range places {
				places[i].X += float64(i % 5)
			}
			update(t, p, radios, places)
			for i := range int32(count) {
				links[k] = append(append(links[k], p.From(i)...), p.Counted(i)...)
			}
			heard[k] = p.matrix.heard
		}
		if len(heard[0]) == 0 || !slices.Equal(links[0], links[1]) || !slices.Equal(heard[0], heard[1]) {
			t.Errorf("with %d radios, the two ways differ", count)
		}
	}
}
