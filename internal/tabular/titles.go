package tabular

import (
	"regexp"
	"slices"
	"strings"
)

// Field is something that a column may hold.
type Field struct {
	Name string // for messages
	// Titles are its column's names, without case and punctuation. Where a file has
	// several of them, the one listed first is used.
	Titles   []string
	Units    Units  // nil if it has none
	Examples string // of its units, for messages
}

// Unit is a unit that a header names.
type Unit struct {
	Name  string  // as the settings spell it; empty if no setting follows from it
	Scale float64 // to the SI unit
}

// Units holds units by their normalised spelling.
type Units map[string]Unit

// With adds a unit under each of its spellings.
func (t Units) With(name string, scale float64, spellings string) Units {
	for _, s := range strings.Fields(spellings) {
		t[s] = Unit{name, scale}
	}
	return t
}

// The units that several kinds of file share. The foot and the mile are the international ones.
var (
	timeUnits = Units{}.
			With("s", 1, "s sec secs second seconds").
			With("ms", 1, "ms msec millis millisecond milliseconds").
			With("us", 1, "us usec micros microsecond microseconds").
			With("ns", 1, "ns nsec nanos nanosecond nanoseconds").
			With("min", 1, "min mins minute minutes mmss").
			With("h", 1, "h hr hour hours hhmm").
			With("days", 1, "d day days").
			With("", 1, "utc gmt local iso iso8601 hhmmss hmmss hhmmsss hhmmsssss hhmmssfff unix posix epoch yyyymmddhhmmss")
	DegreeUnits = Units{}.With("degrees", 1, "deg degree degrees decimaldegrees dd wgs84 degn dege n e")
	LengthUnits = Units{}.
			With("metres", 1, "m metre metres meter meters utm").
			With("metres", 1e3, "km").
			With("metres", 1e-2, "cm").
			With("metres", 1e-3, "mm").
			With("metres", 0.3048, "ft feet foot").
			With("metres", 1609.344, "mi miles").
			With("degrees", 1, "deg degree degrees wgs84")
)

// The fields of a row's time. A date may have a column of its own.
var (
	TimeField = Field{
		Name: "time", Units: timeUnits, Examples: "s, ms, min, h",
		Titles: strings.Fields("timesteptime time t timestamp datetime simtime simulationtime elapsedtime elapsed " +
			"gpstime unixtime epoch ts seconds timestep zeit uhrzeit"),
	}
	DateField = Field{Name: "date", Titles: strings.Fields("date datum")}
)

var (
	bracketed = regexp.MustCompile(`[(\[{].*[)\]}]`)
	wordBreak = regexp.MustCompile(`([a-z])([A-Z])`)
	word      = regexp.MustCompile(`[\pL\pN]+`)
	// The single bytes are Windows-1252.
	symbols = strings.NewReplacer("°", " deg", "µ", "u", "μ", "u", "¹", "1", "\xb0", " deg", "\xb5", "u")
)

// Words splits a title into its words, in lower case.
func Words(text string) []string {
	return word.FindAllString(strings.ToLower(wordBreak.ReplaceAllString(symbols.Replace(text), "$1 $2")), -1)
}

// Normalise drops case and punctuation.
func Normalise(text string) string { return strings.Join(Words(text), "") }

// UnitIn finds the unit in any title: in brackets, or else as its last words.
func (f *Field) UnitIn(title string) string {
	if inBrackets := Normalise(bracketed.FindString(title)); inBrackets != "" {
		return inBrackets
	}
	parts := Words(title)
	for n := 1; n < len(parts); n++ {
		if _, known := f.Units[strings.Join(parts[n:], "")]; known {
			return strings.Join(parts[n:], "")
		}
	}
	return ""
}

// recognise finds the role of a title like "x", "Speed (km/h)" or "time_ms".
func recognise(fields []Field, title string) (Role, Column, bool) {
	const longest = 100
	if len(title) > longest {
		return 0, Column{}, false
	}
	inBrackets := Normalise(bracketed.FindString(title))
	parts := Words(bracketed.ReplaceAllString(title, " "))
	for n := len(parts); n > 0; n-- {
		name, suffix := strings.Join(parts[:n], ""), strings.TrimPrefix(strings.Join(parts[n:], " "), "in ")
		suffix = strings.ReplaceAll(suffix, " ", "")
		for r := range fields {
			_, isUnit := fields[r].Units[suffix]
			if rank := slices.Index(fields[r].Titles, name); rank >= 0 && (suffix == "" || isUnit) {
				return Role(r), Column{rank: rank, Unit: suffix + inBrackets}, true
			}
		}
	}
	return 0, Column{}, false
}
