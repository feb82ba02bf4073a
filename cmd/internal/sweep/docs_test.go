package sweep

import (
	"flag"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

var update = flag.Bool("update", false, "rewrite the lists of columns in the docs")

// documented is a column's name and its `doc` tag.
type documented struct{ name, meaning string }

func documentedIn[T any](fields []table.Field[T]) (columns []documented) {
	for _, f := range fields {
		columns = append(columns, documented{strings.ReplaceAll(f.Name, "%d", "N"), f.Meaning})
	}
	return columns
}

func namesOf(columns []column) (named []documented) {
	for _, c := range columns {
		named = append(named, documented{name: c.name})
	}
	return named
}

func columnList(file string, columns []documented) string {
	var names []string
	for _, c := range columns {
		names = append(names, "`"+c.name+"`")
	}
	return "- **" + file + "**: " + strings.Join(names, ", ") + "\n"
}

var codeWord = regexp.MustCompile(`\b([a-z]+[_.][a-z_]*[a-z]|sinr|pdr)\b`)

// meaningTable has a row for each column with a meaning. One whose meaning is "Likewise." joins the row before.
func meaningTable(columns ...[]documented) string {
	var rows []documented
	var seen []string
	for _, c := range slices.Concat(columns...) {
		if c.meaning == "" || slices.Contains(seen, c.name) {
			continue
		}
		seen = append(seen, c.name)
		if c.meaning == "Likewise." {
			rows[len(rows)-1].name += "`, `" + c.name
		} else {
			rows = append(rows, c)
		}
	}
	text := "| Name | Meaning |\n|---|---|\n"
	for _, row := range rows {
		text += "| `" + row.name + "` | " + codeWord.ReplaceAllString(row.meaning, "`$1`") + " |\n"
	}
	return text
}

// keepCurrent compares the parts of a page between <!-- generated --> and <!-- end --> with the given ones.
func keepCurrent(t *testing.T, page string, parts ...string) {
	t.Helper()
	path := "../../../docs/" + page
	stored, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	generated := regexp.MustCompile(`(?s)<!-- generated -->.*?<!-- end -->`)
	if found := len(generated.FindAll(stored, -1)); found != len(parts) {
		t.Fatalf("%s has %d generated parts, want %d", page, found, len(parts))
	}
	want := generated.ReplaceAllStringFunc(string(stored), func(string) string {
		part := parts[0]
		parts = parts[1:]
		return "<!-- generated -->\n" + part + "\n<!-- end -->"
	})
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want, string(stored)); diff != "" {
		t.Errorf("%s is out of date; run `make generate`:\n%s", page, diff)
	}
}

func TestDocsListTheColumns(t *testing.T) {
	var lists string
	columns := [][]documented{documentedIn(table.Fields[runfolder.ClassSummary]())}
	add := func(file string, own []documented) {
		lists, columns = lists+columnList(file, own), append(columns, own)
	}
	add("metrics.csv", documentedIn(table.Fields[runfolder.Metric]()))
	add("vehicles.csv", documentedIn(runfolder.VehicleColumns()))
	add("timeline.csv", documentedIn(table.Fields[runfolder.Moment]()))
	add("distance.csv", documentedIn(table.Fields[runfolder.Ring]()))
	add("gaps.csv", documentedIn(table.Fields[runfolder.GapRow]()))
	add("receptions.csv", documentedIn(table.Fields[runfolder.ReceptionRow]()))
	add("links.csv", documentedIn(table.Fields[runfolder.LinkRow]()))
	add("places.csv", documentedIn(table.Fields[runfolder.Place]()))
	add("extremes.csv", documentedIn(table.Fields[runfolder.Extreme]()))
	add("lights.csv", documentedIn(table.Fields[runfolder.LightChange]()))
	keepCurrent(t, "outputs.md", lists, meaningTable(columns...))

	var r Results
	keepCurrent(t, "sweep.md", columnList(ResultsFile, namesOf(r.runColumns()))+
		columnList(meansFile, namesOf(r.meanColumns()))+columnList(safetyFile, namesOf(r.safetyColumns())))
}

func TestEveryMeasureHasAMeaning(t *testing.T) {
	for _, f := range table.Fields[runfolder.ClassSummary]() {
		if f.Meaning == "" {
			t.Errorf("%s has no doc tag", f.Name)
		}
	}
}
