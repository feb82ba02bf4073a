package page

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/warnings"
)

// topNotes is how many notes stand among the verdicts. More would push the map off the first screen.
const topNotes = 2

// Notes is what to know before trusting the verdicts, in sentences.
type Notes struct {
	Shown []string // those that bear on the result
	// FoldedLine stands for the rest, and opens to Folded.
	FoldedLine string
	Folded     []string
	Credit     string // for the map's data
}

// SortNotes sorts the notes of a result.
func SortNotes(notes []string, credit string) Notes {
	shown, digest := warnings.Sort(notes)
	line := cmp.Or(digest.Minor(), "the model's limits in full")
	return Notes{Shown: sentences(shown), FoldedLine: Sentence(line), Folded: sentences(digest.Folded), Credit: credit}
}

// Top is the notes that stand among the verdicts.
func (n Notes) Top() []string { return n.Shown[:min(len(n.Shown), topNotes)] }

// Further is those that follow the first pictures.
func (n Notes) Further() []string { return n.Shown[len(n.Top()):] }

func sentences(notes []string) (list []string) {
	for _, note := range notes {
		list = append(list, Sentence(note))
	}
	return list
}

// Sentence gives a line of the log a capital and a full stop.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if word, _, _ := strings.Cut(text, " "); size > 0 && !strings.ContainsAny(word, "._/") {
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if strings.Contains(text[strings.LastIndex(text, " ")+1:], "://") { // a stop would join the address
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}
