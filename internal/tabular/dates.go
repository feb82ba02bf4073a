package tabular

import (
	"bytes"
	"strings"
	"time"
)

// dateReader reads the date in a time. Whether 01/02/2024 is in January or in
// February matters only if the file has a second date; it reads the day first
// until a date shows otherwise.
type dateReader struct {
	lastText []byte
	last     Micros

	ambiguous     string // the first date that can be read either way
	ambiguousLine int
	several       bool // there is a second such date
	dayFirst      bool // some date can only be read day first
}

// The layouts are for text in which spaces have replaced the punctuation.
var (
	plainLayouts      = []string{"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06", "Mon 2 Jan 2006"}
	dayFirstLayouts   = []string{"2 1 2006", "2 1 06"}
	monthFirstLayouts = []string{"1 2 2006", "1 2 06"}
)

func (d *dateReader) parse(text []byte, order string, cell []byte, line int) (Micros, error) {
	if len(text) > 0 && bytes.Equal(text, d.lastText) {
		return d.last, nil
	}
	words := strings.Join(strings.FieldsFunc(string(text), func(r rune) bool { return strings.ContainsRune("-/., ", r) }), " ")
	t, ok := parseDate(words, plainLayouts)
	if !ok {
		dmy, isDMY := parseDate(words, dayFirstLayouts)
		mdy, isMDY := parseDate(words, monthFirstLayouts)
		dotted := bytes.IndexByte(text, '.') >= 0 // nobody writes month.day.year
		switch {
		case !isDMY && !isMDY:
			return 0, notATime(cell, line)
		case order == "mdy" && isMDY:
			t = mdy
		case order == "mdy" || !isDMY:
			f := Refusef(line, "the date %s has day and month in another order than the other dates, or than trace.date_order says", Excerpt(text))
			if order == Auto && !d.dayFirst {
				f.Amend = func(format *Format) { format.DateOrder = "mdy" }
			}
			return 0, f
		case !isMDY || dotted:
			t, d.dayFirst = dmy, true
		case d.ambiguousLine == 0:
			t, d.ambiguous, d.ambiguousLine = dmy, string(text), line
		default:
			t, d.several = dmy, d.several || dmy != d.last
		}
	}
	d.last, d.lastText = t, append(d.lastText[:0], text...)
	return t, nil
}

func parseDate(words string, layouts []string) (Micros, bool) {
	for _, layout := range layouts {
		if t, err := time.Parse(layout, words); err == nil {
			return Micros(t.UnixMicro()), true
		}
	}
	return 0, false
}

func (d *dateReader) finish(order string) error {
	if order == Auto && d.several && !d.dayFirst {
		return Refusef(d.ambiguousLine, "in %s the day or the month may come first; set trace.date_order to dmy or mdy", Excerpt(d.ambiguous))
	}
	return nil
}
