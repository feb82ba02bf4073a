package mobility

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// The curves come from the paper's authors and may not be passed on.
func TestVehiclesInRangeMatchThePapersPlot(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name a folder with the paper's curves")
	}
	file, err := os.Open(filepath.Join(shared, "reference", "paper-vehicles-in-range.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	rows = rows[1:]
	for green, watched := range []string{Left: "N.left.1.1", Straight: "W.left.1.1", Right: "W.left.1.1"} {
		p := Defaults()
		p.FirstGreen = Turn(green)
		worst := 0.0
		for first := uint64(1); first < 100; first += 5 {
			sum := 0.0
			for k, mean := range meanInRange(t, p, watched, first, len(rows)) {
				want, _ := strconv.ParseFloat(rows[k][1+green], 64)
				sum += math.Abs(mean - want)
			}
			worst = max(worst, sum/float64(len(rows)))
			if first == 1 {
				t.Logf("%v: mean absolute error %.2f for seeds 1 to 5", p.FirstGreen, worst)
			}
		}
		t.Logf("%v: at worst %.2f over 20 sets of seeds", p.FirstGreen, worst)
		if worst > 1 {
			t.Errorf("%v: more than 1 vehicle off", p.FirstGreen)
		}
	}
}

// meanInRange counts the vehicles within 100 m of one, itself too, over five seeds.
func meanInRange(t *testing.T, p Params, watched string, firstSeed uint64, steps int) []float64 {
	mean := make([]float64, steps)
	for seed := firstSeed; seed < firstSeed+5; seed++ {
		r := start(t, p, Intersection(p), seed, 0.1)
		for k := range mean {
			own := r.state(watched)
			for i := range r.vehicles {
				if s := r.State(i); math.Hypot(s.X-own.X, s.Y-own.Y) <= 100 {
					mean[k] += 1.0 / 5
				}
			}
			r.Step()
		}
	}
	return mean
}
