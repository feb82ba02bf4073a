package compare

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/mdtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

func TestUsersTextStaysTextInMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"<img src=x> *a* [b](c)|d": `\<img src=x\> \*a\* \[b\](c)\|d`,
		"one\n# two":               "one # two",
		"@all #12 :x: &lt;":        `@&#8288;all #&#8288;12 :&#8288;x: \&lt;`,
		"Straße: 5 m/s², www.a.b":  "Straße: 5 m/s², www&#8288;.a.b",
	} {
		if got := plain(text); got != want {
			t.Errorf("plain(%q) is %q, want %q", text, got, want)
		}
	}
	if got := mdtext.Code("a``b\nc`"); got != "``` a``b c` ```" {
		t.Errorf("the code span is %q", got)
	}
	_, f := analyse(t, cruising, cruising)
	const tag = "<b>"
	f.Notes, f.Credit, f.Models[0].Verdict, f.Findings = []string{tag}, tag, tag, []Finding{{Text: tag}}
	if page := f.Markdown(); strings.Contains(page, tag) || strings.Count(page, `\<b\>`) != 4 {
		t.Errorf("the page is\n%s", page)
	}
}

func TestOpen(t *testing.T) {
	_, f := analyse(t, cruising, cruising)
	f.Dir, f.Format, f.Checks = t.TempDir(), Format, f.checks()
	if err := f.write(); err != nil {
		t.Fatal(err)
	}
	r, err := Open(f.Dir)
	if err != nil || !IsFolder(f.Dir) || r.Markdown() != f.Markdown() || r.Mobilities[sumo].Deviation.StopLine.Value.Defined() {
		t.Fatalf("read back %+v, %v", r, err)
	}
	if _, err := r.OpenRun("../elsewhere"); fault.Status(err) != fault.StatusBadInput {
		t.Errorf("a run outside the folder gives %v", err)
	}
	for text, want := range map[string]string{`{"format": 2, "checks": 1}`: "install a newer", `{}`: "did not write it", `{"format": 1,`: "restore the file"} {
		if err := os.WriteFile(r.path(ResultFile), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(f.Dir); fault.Status(err) != fault.StatusBadInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestFrameReaderKeepsStepsApart(t *testing.T) {
	run := &runfolder.Run{Dir: t.TempDir(), Settings: settings.Defaults()}
	rows := "time_s,vehicle\n0,a\n0,b\n0.1,b\n0.3,c\n"
	if err := os.WriteFile(filepath.Join(run.Dir, "metrics.csv"), []byte(rows), 0o666); err != nil {
		t.Fatal(err)
	}
	read := func(promised int64) (ids string, err error) {
		run.Summary.Steps, run.Summary.VehicleSteps = 5, promised
		r := newFrameReader(run)
		defer r.stop()
		for step := 0; step < 5 && err == nil; step++ {
			var rows frame
			rows, err = r.at(step)
			for _, row := range rows {
				ids += row.Vehicle
			}
			ids += "|"
		}
		return ids, err
	}
	if ids, err := read(4); ids != "ab|b||c||" || err != nil {
		t.Errorf("the steps are %q, %v", ids, err)
	}
	if _, err := read(5); err == nil {
		t.Error("a file that lacks a row is accepted")
	}
}

func TestBulletKeepsANumberWithItsUnit(t *testing.T) {
	long := strings.Repeat("x", 92)
	if got, want := bullet(long+" 21.2 m/s², 3 more 4 m"), "- "+long+"\n  21.2 m/s², 3 more 4 m\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
