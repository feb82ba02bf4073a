package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// Pairs of cars drive at the distance where the mean power meets the threshold, so half of
// the links are in a fade. Were that drawn anew for each packet, awareness would be 0.99.
func TestASlowFadeLowersAwarenessInEveryModel(t *testing.T) {
	text := "time,id,x,y\n"
	for _, time := range []int{0, 3} {
		for pair := range 300 {
			text += fmt.Sprintf("%d,a%d,%d,%d\n%[1]d,b%[2]d,%[5]d,%[4]d\n", time, pair, 10*time, 12_000*pair, 10*time+424)
		}
	}
	trace := filepath.Join(t.TempDir(), "pairs.csv")
	if err := os.WriteFile(trace, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, model := range []string{"paper", "refined", "packet"} {
		s, err := settings.Defaults().With(settings.Assignment{Key: "radio.preset", Value: "its-g5"})
		if err != nil {
			t.Fatal(err)
		}
		s.Model, s.Hearing.Rule, s.Hearing.PathLoss = model, "sinr", "two-slope"
		s.Hearing.Shadowing, s.Hearing.Decorrelation = [2]float64{12, 12}, [2]float64{5000, 5000}
		if got := awarenessAt(t, trace, s, 424); !(math.Abs(got-0.5) < 0.1) {
			t.Errorf("the %s model has an awareness of %.2f, want about a half", model, got)
		}
	}
}

// awarenessAt runs a trace, and returns the awareness of CAMs at a distance.
func awarenessAt(t *testing.T, trace string, s settings.Settings, distance float64) (awareness float64) {
	t.Helper()
	st, err := Open(trace, s, Env{})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if _, err := st.Run(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	run, err := runfolder.Open(dir)
	if err == nil {
		err = run.Distance(func(r *runfolder.Ring) error {
			if r.Class == 2 && r.From <= distance && distance < r.To {
				awareness = r.Awareness
			}
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return awareness
}
