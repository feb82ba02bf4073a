package tabular

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Micros is a time in microseconds. Whole numbers keep equal times equal.
type Micros int64

// Lengths of time.
const (
	Second Micros = 1_000_000
	minute        = 60 * Second
	Hour          = 60 * minute
	Day           = 24 * Hour
)

// MaxTime is the latest time in s. As a Unix time it lies in the year 2286.
const MaxTime = 1e10

// Seconds returns t in s.
func (t Micros) Seconds() float64 { return float64(t) / float64(Second) }

// TimeKind is the way in which a file writes its times. All its times must be of one kind.
type TimeKind string

// The kinds of time.
const (
	AsNumber    TimeKind = "a number"
	AsClock     TimeKind = "a clock time"
	AsDate      TimeKind = "a date without a time zone"
	AsZonedDate TimeKind = "a date with a time zone"
)

// SecondsPer is the length of each unit of Format.TimeUnit.
var SecondsPer = map[string]float64{Auto: 1, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "days": 86400}

// Times reads times: numbers, clock times and dates.
type Times struct {
	Numbers   *Numbers
	Unit      string   // of numbers
	Order     string   // of day and month
	FrameRate float64  // if the numbers count frames
	Kind      TimeKind // of the times so far

	scale    float64
	lastCell []byte
	last     Micros
	hours    uint32 // a bit for each hour that a clock time named; bit 24 for any other
	dates    dateReader
}

// Parse returns the time in a cell.
func (r *Times) Parse(cell []byte, line int) (Micros, error) {
	if len(cell) == 0 {
		return 0, Refusef(line, "the time is empty")
	}
	if bytes.Equal(cell, r.lastCell) {
		return r.last, nil
	}
	t, kind, err := r.parseNew(cell, line)
	if err != nil {
		return 0, err
	}
	if r.FrameRate > 0 && kind != AsNumber {
		return 0, Refusef(line, "the frame %s is not a number; check trace.columns and trace.frame_hz", Excerpt(cell))
	}
	if r.Kind != "" && kind != r.Kind {
		return 0, Refusef(line, "the time %s is %s, but the first is %s; write all times alike", Excerpt(cell), kind, r.Kind)
	}
	if math.Abs(t.Seconds()) > MaxTime {
		return 0, Refusef(line, "the time %s is beyond the limit of %g s", Excerpt(cell), MaxTime)
	}
	r.Kind, r.last, r.lastCell = kind, t, append(r.lastCell[:0], cell...)
	return t, nil
}

func (r *Times) parseNew(cell []byte, line int) (Micros, TimeKind, error) {
	if len(cell) >= 15 && cell[8] == 'T' && isDigit(cell[11]) { // ISO 8601's basic form: 20240131T073000
		cell = fmt.Appendf(nil, "%s:%s:%s", cell[:11], cell[11:13], cell[13:])
	}
	colon := bytes.IndexByte(cell, ':')
	if colon < 0 {
		if v, ok := r.Numbers.Parse(cell, line); ok {
			t, err := r.fromNumber(v, cell, line)
			return t, AsNumber, err
		}
		t, err := r.dates.parse(cell, r.Order, cell, line)
		return t, AsDate, err
	}
	start := colon
	for start > 0 && isDigit(cell[start-1]) {
		start--
	}
	c, ok := parseClock(cell[start:])
	if !ok {
		return 0, "", notATime(cell, line)
	}
	date := bytes.TrimRight(cell[:start], " ,T_")
	if days, ok := elapsedDays(date); ok {
		t, err := r.fromClock(c, days, cell, line)
		return t, AsClock, err
	}
	t, err := r.dates.parse(date, r.Order, cell, line)
	if c.zoned {
		return t + c.time - c.offset, AsZonedDate, err
	}
	return t + c.time, AsDate, err
}

func (r *Times) fromNumber(v float64, cell []byte, line int) (Micros, error) {
	if r.scale == 0 {
		r.scale = SecondsPer[r.Unit]
	}
	v *= r.scale
	if r.FrameRate > 0 {
		v /= r.FrameRate
	}
	if math.Abs(v) > MaxTime {
		return 0, Refusef(line, "the time %s is beyond the limit of %g s; if it is not in seconds, set trace.time_unit (ms, us, ns)", Excerpt(cell), MaxTime)
	}
	if r.scale > 1 { // fractions of a day are not exact, and spreadsheets keep milliseconds
		return Micros(math.Round(v*1e3)) * 1000, nil
	}
	return Micros(math.Round(v * 1e6)), nil
}

func (r *Times) fromClock(c clock, days Micros, cell []byte, line int) (Micros, error) {
	if c.short {
		switch r.Unit {
		case "min":
			c.time /= 60
		case "h":
		default:
			return 0, Refusef(line, "the time %s may be hours:minutes or minutes:seconds; set trace.time_unit to h or min", Excerpt(cell))
		}
	}
	t := days + c.time - c.offset
	r.hours |= 1 << min(uint64(t/Hour), 24)
	return t, nil
}

// CrossesMidnight reports whether clock times lie on both sides of midnight
// and keep clear of noon, so that the morning must be the next day's.
func (r *Times) CrossesMidnight() bool {
	const sides, noonOrLater = 1<<0 | 1<<23, 1<<11 | 1<<12 | 1<<24
	return r.hours&sides == sides && r.hours&noonOrLater == 0
}

// Finish reports dates whose order of day and month the file has not settled.
func (r *Times) Finish() error { return r.dates.finish(r.Order) }

// Describe writes a time for a message, much as the file does.
func (r *Times) Describe(t Micros) string {
	at := time.UnixMicro(int64(t)).UTC()
	switch {
	case r.Kind == AsDate:
		return at.Format("2006-01-02 15:04:05.999999")
	case r.Kind == AsZonedDate:
		return at.Format("2006-01-02 15:04:05.999999 UTC")
	case r.Kind == AsClock && t >= 0 && t < Day:
		return at.Format("15:04:05.999999")
	}
	return format.Exact(t.Seconds()) + " s"
}

func notATime(cell []byte, line int) error {
	return Refusef(line, "the time %s is not a number, a clock time like 07:30:00.5 or a date like 2024-01-31T07:30:00", Excerpt(cell))
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// leadingInt splits off up to six digits, and says how many there were.
func leadingInt(text []byte) (v Micros, digits int, rest []byte) {
	for digits < min(len(text), 6) && isDigit(text[digits]) {
		v = v*10 + Micros(text[digits]-'0')
		digits++
	}
	return v, digits, text[digits:]
}

// elapsedDays reads the text before a clock time, if that text is not a date: nothing,
// or the "2 days" of pandas.
func elapsedDays(text []byte) (Micros, bool) {
	n, digits, rest := leadingInt(text)
	return n * Day, len(text) == 0 || digits > 0 && (string(rest) == " days" || string(rest) == " day")
}

type clock struct {
	time, offset Micros
	zoned        bool
	short        bool // two parts, read as hours and minutes, which may be wrong
}

// parseClock reads h:m, m:s.f, h:m:s[.f] and SUMO's d:h:m:s[.f], followed by
// AM or PM and a time zone if there are any.
func parseClock(text []byte) (c clock, ok bool) {
	var parts [4]Micros
	n := 0
	for more := true; more; n++ {
		v, digits, rest := leadingInt(text)
		if digits == 0 || n == len(parts) || n > 0 && (digits > 2 || v > 60) {
			return c, false
		}
		parts[n] = v
		text, more = bytes.CutPrefix(rest, []byte{':'})
	}
	fraction, hasFraction, text := leadingFraction(text)
	switch {
	case n == 2 && hasFraction:
		c.time = parts[0]*minute + parts[1]*Second
	case n == 4 && parts[1] < 24:
		c.time = parts[0]*Day + parts[1]*Hour + parts[2]*minute + parts[3]*Second
	case n == 2 || n == 3:
		c.time, c.short = parts[0]*Hour+parts[1]*minute+parts[2]*Second, n == 2
	default:
		return c, false
	}
	c.time += fraction
	text = bytes.TrimSpace(text)
	if len(text) >= 2 && text[1]|' ' == 'm' && (text[0]|' ' == 'a' || text[0]|' ' == 'p') && c.time < 13*Hour {
		c.time, c.short = c.time%(12*Hour), false
		if text[0]|' ' == 'p' {
			c.time += 12 * Hour
		}
		text = bytes.TrimSpace(text[2:])
	}
	c.zoned = len(text) > 0
	c.offset, ok = parseZone(text)
	return c, ok
}

func leadingFraction(text []byte) (fraction Micros, found bool, rest []byte) {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' || !isDigit(text[1]) {
		return 0, false, text
	}
	fraction, digits, rest := leadingInt(text[1:])
	fraction *= Micros(powersOfTen[6-digits])
	if len(rest) > 0 && rest[0] >= '5' && rest[0] <= '9' {
		fraction++
	}
	return fraction, true, bytes.TrimLeft(rest, "0123456789")
}

// parseZone reads nothing, Z, UTC, GMT, +01, +0100 or +01:00.
func parseZone(text []byte) (offset Micros, ok bool) {
	for _, name := range [...]string{"Z", "z", "UTC", "GMT"} {
		text = bytes.TrimPrefix(text, []byte(name))
	}
	if len(text) == 0 {
		return 0, true
	}
	h, digits, rest := leadingInt(text[1:])
	var m Micros
	if digits == 4 {
		h, m = h/100, h%100
	} else if len(rest) == 3 && rest[0] == ':' {
		m, _, rest = leadingInt(rest[1:])
	}
	offset = h*Hour + m*minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, (text[0] == '+' || text[0] == '-') && digits > 0 && h <= 14 && m < 60 && len(rest) == 0
}
