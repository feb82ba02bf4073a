package report

import (
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

func TestTouchesWithinTheBackgroundAreOnlyAWarning(t *testing.T) {
	for platoons, want := range []page.Level{page.Warning, page.Bad} {
		r := &run{Run: new(runfolder.Run)}
		r.Summary.Safety = &runfolder.Safety{
			Law: "acc", Background: 2, Touches: new(1), BackgroundTouches: 1 - platoons, TouchList: []runfolder.Touch{{Platoons: platoons}},
		}
		got := (&view{runs: []*run{r}}).safetyVerdicts()[0]
		if got.Level != want || strings.Contains(got.Text, "all in the background") != (platoons == 0) {
			t.Errorf("with %d of a platoon, the verdict is %+v", platoons, got)
		}
	}
}
