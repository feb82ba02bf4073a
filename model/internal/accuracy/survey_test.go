package accuracy

import (
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
)

var (
	update   = flag.Bool("update", false, "rewrite the page and the analytical models' answers to the random cases")
	simulate = flag.Bool("survey", false, "with -update, simulate the random cases again")
)

const (
	surveyFile  = "testdata/survey.csv"
	surveyCases = 350
	// spotCheck is prime to the number of layouts, so that it meets them all.
	spotCheck = 20
)

// trial is one case with the truth and the analytical models' answers.
type trial struct {
	layout                string
	load                  float64
	truth, paper, refined means
}

func (tr *trial) columns() []column {
	return []column{{"packet", &tr.truth}, {"paper", &tr.paper}, {"refined", &tr.refined}}
}

type column struct {
	model string
	means *means
}

// survey returns the random cases, whose truth is the packet model. They take
// minutes, so the answers are stored, and a sample shows that they still hold.
func survey(t *testing.T) []trial {
	trials := make([]trial, surveyCases)
	if !*update || !*simulate {
		readSurvey(t, trials)
	}
	for n := range trials {
		tr := &trials[n]
		c, load := randomCase(n)
		tr.layout, tr.load = c.Name, load
		switch {
		case *update:
			if *simulate {
				tr.truth = runPacket(t, c)
			}
			tr.paper, tr.refined = runPaper(t, c), runRefined(t, c)
		case n%spotCheck == 0:
			same := gap{pdr: 0.05, delay: 1}
			if !worst(runPaper(t, c).class, tr.paper.class).within(same) || !worst(runRefined(t, c).class, tr.refined.class).within(same) {
				t.Errorf("random case %d has another answer than in %s; run this test with -update", n, surveyFile)
			}
		}
	}
	if *update {
		writeSurvey(t, trials)
		readSurvey(t, trials) // so that the page is made from the rounded numbers
	}
	return trials
}

func readSurvey(t *testing.T, trials []trial) {
	rows := reference.Read(t, surveyFile)
	if len(rows) != len(trials) {
		t.Fatalf("%s has %d cases, want %d; run this test with -update -survey", surveyFile, len(rows), len(trials))
	}
	for n, row := range rows {
		for _, c := range trials[n].columns() {
			c.means.busy = row.Number(c.model + "_busy")
			pdr, delay := row.Numbers(c.model+"_pdr"), row.Numbers(c.model+"_delay_s")
			for ac := range c.means.class {
				c.means.class[ac] = reference.Outcome{PDR: pdr[ac], Delay: delay[ac]}
			}
		}
	}
}

func writeSurvey(t *testing.T, trials []trial) {
	var b strings.Builder
	b.WriteString("case")
	for _, c := range new(trial).columns() {
		fmt.Fprintf(&b, ",%[1]s_busy,%[1]s_pdr,%[1]s_delay_s", c.model)
	}
	for n := range trials {
		fmt.Fprintf(&b, "\n%d", n)
		for _, c := range trials[n].columns() {
			var pdr, delay []string
			for _, o := range c.means.class {
				pdr, delay = append(pdr, fmt.Sprintf("%.4f", o.PDR)), append(delay, fmt.Sprintf("%.4g", o.Delay))
			}
			fmt.Fprintf(&b, ",%.4f,%s,%s", c.means.busy, strings.Join(pdr, " "), strings.Join(delay, " "))
		}
	}
	if err := os.WriteFile(surveyFile, []byte(b.String()+"\n"), 0o644); err != nil {
		t.Fatal(err)
	}
}

func (tr *trial) paperAgrees() bool {
	return math.Abs(worst(tr.paper.class, tr.truth.class).pdr) <= refinedTarget.pdr
}

// paperLimit is the last multiple of 0.05 of the paper model's busy ratio up to
// which it agrees in every case.
func paperLimit(trials []trial) float64 {
	first := 1.0
	for i := range trials {
		if !trials[i].paperAgrees() {
			first = min(first, trials[i].paper.busy)
		}
	}
	return math.Floor(first*20) / 20
}
