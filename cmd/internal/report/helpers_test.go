package report

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func loadSettings(t testing.TB, sets ...string) settings.Settings {
	t.Helper()
	var assignments []settings.Assignment
	for _, set := range sets {
		a, err := settings.ParseAssignment("--set", set)
		must(t, err)
		assignments = append(assignments, a)
	}
	s, _, err := settings.Load("", assignments...)
	must(t, err)
	return s
}

// makeRun runs a trace, or without one 3 s of the paper's platoons, with no SUMO.
func makeRun(t testing.TB, trace string, sets ...string) string {
	t.Helper()
	if trace == "" {
		sets = append([]string{"mobility=paper", "duration_s=3"}, sets...)
	}
	st, err := study.Open(trace, loadSettings(t, sets...), study.Env{Log: zerolog.Nop()})
	must(t, err)
	dir := t.TempDir()
	_, err = st.Run(t.Context(), dir)
	must(t, err)
	return dir
}

// convoy writes a trace of vehicles that drive east at 10 m/s for 4 s, 80 m apart,
// so that each hears only the next.
func convoy(t testing.TB, start float64, ids ...string) string {
	t.Helper()
	text := "time,id,x,y\n"
	for second := range 5 {
		for k, id := range ids {
			text += fmt.Sprintf("%.1f,\"%s\",%d,500\n", start+float64(second), strings.ReplaceAll(id, `"`, `""`), 1000+80*k+10*second)
		}
	}
	path := filepath.Join(t.TempDir(), "convoy.csv")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

// writeReport returns the folder that it wrote the report into.
func writeReport(t testing.TB, dirs ...string) string {
	t.Helper()
	out := t.TempDir()
	must(t, Write(t.Context(), dirs, Options{Target: page.In(out)}))
	return out
}

var (
	unseen = regexp.MustCompile(`(?s)<script.*?</script>|<style.*?</style>|<pre>.*?</pre>|href="data:[^"]*"`)
	tag    = regexp.MustCompile(`(\s*<[^>]*>\s*)+`)
)

// shownText is what a reader sees of the report of some folders, with a bar in
// place of the tags. It fails the test if a number in it went wrong.
func shownText(t testing.TB, dirs ...string) string {
	t.Helper()
	shown := unseen.ReplaceAllString(readFile(t, writeReport(t, dirs...), runfolder.ReportFile), "")
	if wrong := regexp.MustCompile(`.{0,60}(NaN|Inf\b|%!|ZgotmplZ).{0,20}`).FindString(shown); wrong != "" {
		t.Errorf("the page holds %q", wrong)
	}
	return html.UnescapeString(tag.ReplaceAllString(shown, "|"))
}

// expect checks that the text holds each phrase, or lacks it if it starts with "!".
func expect(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if bare, unwanted := strings.CutPrefix(phrase, "!"); strings.Contains(text, bare) == unwanted {
			t.Errorf("want %q in the page, which starts:\n%.900s", phrase, text)
		}
	}
}

func digest(t testing.TB, dir string) *run {
	t.Helper()
	runs, err := openRuns([]string{dir})
	must(t, err)
	must(t, load(t.Context(), runs, ""))
	return runs[0]
}
