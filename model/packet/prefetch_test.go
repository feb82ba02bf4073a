package packet

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/crosstalk-sim/crosstalk/model/radio"
)

func TestPrefetchingChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o := drawSettings(t)
		plain, ahead, road, w := newModel(t, p, o), newModel(t, p, o), drawRoad(t), &world{builder: drawBuilder(t)}
		ahead.prefetchFrom = 0
		step := seconds(max(1, ticks(min(0.3, 100/((plain.rate+10)*float64(road.size))))))
		var want, got radio.Result
		for k := range 5 {
			f := w.frame(t, road.move(), nil)
			f.Time, f.Step, f.Awareness = float64(k)*step, step, k%2 == 0
			want.Reset(f)
			got.Reset(f)
			plain.Step(f, &want)
			ahead.Step(f, &got)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("step %d differs", k)
			}
		}
	})
}
