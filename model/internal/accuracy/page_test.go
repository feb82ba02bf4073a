package accuracy

import (
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const pageFile = "../../../docs/theory/validation.md"

// table is a header and its rows.
type table [][]string

func (t table) markdown() string {
	var b strings.Builder
	for i, row := range t {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return b.String()
}

// checkPage compares or rewrites what stands between <!-- NAME --> and <!-- end -->.
func checkPage(t *testing.T, tables map[string]table) {
	text, err := os.ReadFile(pageFile)
	if err != nil {
		t.Fatal(err)
	}
	page := strings.ReplaceAll(string(text), "\r\n", "\n")
	for name, table := range tables {
		begin, end := "<!-- "+name+" -->\n", "<!-- end -->"
		before, rest, _ := strings.Cut(page, begin)
		old, after, found := strings.Cut(rest, end)
		if !found {
			t.Fatalf("%s has no place for the table %q", pageFile, name)
		}
		fresh := "\n" + table.markdown() + "\n"
		if !*update && !sameButRounding(old, fresh) {
			t.Errorf("the table %q in %s is out of date; run this test with -update to make it%s", name, pageFile, fresh)
		}
		page = before + begin + fresh + end + after
	}
	if *update {
		if err := os.WriteFile(pageFile, []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

var number = regexp.MustCompile(`[-+]?\d+(\.(\d+))?`)

// sameButRounding lets last digits differ by one, since processors round differently.
func sameButRounding(a, b string) bool {
	if number.ReplaceAllString(a, "0") != number.ReplaceAllString(b, "0") {
		return false
	}
	others := number.FindAllString(b, -1)
	for i, match := range number.FindAllStringSubmatch(a, -1) {
		x, errX := strconv.ParseFloat(match[0], 64)
		y, errY := strconv.ParseFloat(others[i], 64)
		if errX != nil || errY != nil || math.Abs(x-y) > 1.5*math.Pow10(-len(match[2])) {
			return false
		}
	}
	return true
}
