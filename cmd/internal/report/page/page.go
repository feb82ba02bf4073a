// Package page is the shell of crosstalk's reports: one HTML file that needs no
// network, with a verdict on top and sections of text, tables and figures below.
// All text is escaped, so users' names may be passed as they are.
package page

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
)

// Page is a whole report.
type Page struct {
	Title, Subtitle string
	// Subject names what the page was made of, where the same place could hold the
	// page of something else. Write replaces only a page of the same subject.
	Subject string
	// The first screen has the key figures, the verdicts' first lines, and the map
	// beside one chart. Any of them may be missing.
	KeyFigures []KeyFigure
	Verdicts   []Verdict
	Map        Section
	Chart      Section

	Terms    []Term // those that the page goes on to use
	Notes    Notes
	Sections []*Section
}

// KeyFigure is one of the few numbers at the top.
type KeyFigure struct {
	Label, Value string
	Moment       *Moment // optional
}

// Term is a word of the field with its meaning.
type Term struct{ Name, Meaning string }

// Explain adds a term, unless the page has it.
func (p *Page) Explain(name, meaning string) {
	if !slices.Contains(p.Terms, Term{name, meaning}) {
		p.Terms = append(p.Terms, Term{name, meaning})
	}
}

// Level is whether a result is good, bad or a warning.
type Level string

// The levels. Each has a sign as well as a colour.
const (
	Neutral Level = ""
	Good    Level = "good"
	Warning Level = "warning"
	Bad     Level = "bad"
)

// Verdict is one of the answers at the top.
type Verdict struct {
	Level        Level
	Text, Detail string
	// Inline keeps the detail at the top, where Text alone would mislead. Other
	// details follow the first pictures.
	Inline bool
	Moment *Moment // optional
}

// Details lists the verdicts whose detail is not at the top.
func (p *Page) Details() []Verdict {
	return slices.DeleteFunc(slices.Clone(p.Verdicts), func(v Verdict) bool { return v.Inline || v.Detail == "" })
}

// Section is a heading and what stands under it. One that is empty is left out.
type Section struct {
	Title  string
	Blocks []Block
}

// Block is one piece of a section, made by one of Section's methods.
type Block struct {
	Heading, Text string
	List          []string
	Tables        []*Table
	Figures       []*NumberedFigure
	Code          string
	Summary       string // folds Code away under this line
	Widget        template.HTML
}

// Table is rows of text. Columns that hold only numbers are set flush right.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]string
	Levels  []Level  // of each row; optional
	Inner   []*Table // the table that each row opens to; optional
	Note    string

	moments map[int]*Moment // by row
}

// NumberedFigure is a figure with its place in the page.
type NumberedFigure struct {
	*figure.Figure
	Number    int
	File      string // its PDF, from the page's folder
	SVG       template.HTML
	Downloads []Download
	pdf       []byte
}

// Section appends a section.
func (p *Page) Section(title string) *Section {
	p.Sections = append(p.Sections, &Section{Title: InWords(title)})
	return p.Sections[len(p.Sections)-1]
}

// Heading appends a subheading.
func (s *Section) Heading(text string) { s.add(Block{Heading: text}) }

// Text appends a paragraph.
func (s *Section) Text(format string, args ...any) { s.add(Block{Text: fmt.Sprintf(format, args...)}) }

// List appends a list, unless it is empty.
func (s *Section) List(items ...string) {
	if len(items) > 0 {
		s.add(Block{List: items})
	}
}

// Table appends a table, unless it has no rows.
func (s *Section) Table(t Table) { s.Tables(t) }

// Tables appends narrow tables two to a row, except those without rows.
func (s *Section) Tables(tables ...Table) {
	var filled []*Table
	for _, t := range tables {
		if len(t.Rows) > 0 {
			t.Columns = headingsInWords(t.Columns)
			filled = append(filled, &t)
		}
	}
	if len(filled) > 0 {
		s.add(Block{Tables: filled})
	}
}

// Figures appends a grid of the figures that are not empty. Settings' keys in them become
// words, and shares against distance get their 90% line.
func (s *Section) Figures(figures ...figure.Figure) {
	var numbered []*NumberedFigure
	for _, f := range figures {
		if !f.Empty() {
			f = figureInWords(f)
			f.MarkReach()
			numbered = append(numbered, &NumberedFigure{Figure: &f})
		}
	}
	if len(numbered) > 0 {
		s.add(Block{Figures: numbered})
	}
}

// Code appends commands or a file. A summary folds it away under that line.
func (s *Section) Code(summary, code string) { s.add(Block{Summary: summary, Code: code}) }

// Widget appends HTML that the caller has made safe.
func (s *Section) Widget(html template.HTML) { s.add(Block{Widget: html}) }

func (s *Section) add(b Block) { s.Blocks = append(s.Blocks, b) }

// ID is the section's anchor.
func (s *Section) ID() string { return strings.ToLower(strings.ReplaceAll(s.Title, " ", "-")) }

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Folded tells whether the table is so long that it starts closed. One with a bad
// row stays open.
func (t *Table) Folded() bool {
	const mostOpenRows = 10
	return len(t.Rows) > mostOpenRows && !slices.Contains(t.Levels, Bad)
}

// Level is the level of a row.
func (t *Table) Level(row int) Level {
	if row < len(t.Levels) {
		return t.Levels[row]
	}
	return Neutral
}

// Kinds is the CSS class of each column: numbers stand flush right, only prose is wrapped,
// and the columns that name the rows stay in view.
func (t *Table) Kinds() []string {
	const longestName = 30
	kinds := slices.Repeat([]string{"number"}, len(t.Columns))
	for _, row := range t.Rows {
		for c, cell := range row {
			if c == len(kinds) {
				kinds = append(kinds, "number")
			}
			if utf8.RuneCountInString(cell) > longestName {
				kinds[c] = "prose"
			} else if kinds[c] == "number" && strings.Trim(cell, "0123456789.,-+−–±%e ") != "" {
				kinds[c] = "name"
			}
		}
	}
	for c := range min(t.namingColumns(), len(kinds)) {
		kinds[c] += " row-name"
	}
	return kinds
}

// namingColumns is how many of the first columns it takes to tell the rows apart. It is 1 if nothing does.
func (t *Table) namingColumns() int {
	for count := 1; count < len(t.Columns); count++ {
		names := map[string]bool{}
		for _, row := range t.Rows {
			names[strings.Join(row[:min(count, len(row))], "\n")] = true
		}
		if len(names) == len(t.Rows) {
			return count
		}
	}
	return 1
}

// RadioTerms is the terms that every report uses.
func RadioTerms(sidelink bool) []Term {
	terms := []Term{
		{"PDR", "packet delivery ratio, the share of a packet's intended receivers that get it. A point is 0.01."},
		{"PTD", "packet transmission delay, from a packet's arrival in the queue to the end of its frame."},
		{"AC0 to AC3", "the access categories, or classes, of 802.11p: four queues from the highest priority to the lowest. Awareness messages (CAMs) use AC2."},
	}
	if sidelink {
		terms = append(terms[:2],
			Term{"Class 0 to 3", "a station's four streams of packets. Awareness messages (CAMs) use class 2. In a sidelink each has its own reservation, and none has priority."},
			Term{"Sidelink", "the cellular radio from vehicle to vehicle, LTE-V2X or NR-V2X. A sender reserves some subchannels of one slot, for a while, by what it has sensed."},
			Term{"Half duplex", "a radio hears nothing in the slot in which it sends."},
			Term{"MCS", "the modulation and coding scheme. A higher one packs more bytes into a subchannel, and needs a stronger signal."})
	}
	return terms
}
