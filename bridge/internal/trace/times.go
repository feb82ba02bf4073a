package trace

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// timeKind is the way in which a file writes its times. All its times must be of one kind.
type timeKind string

const (
	asNumber    timeKind = "a number"
	asClock     timeKind = "a clock time"
	asDate      timeKind = "a date without a time zone"
	asZonedDate timeKind = "a date with a time zone"
)

var secondsPer = map[string]float64{auto: 1, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "days": 86400}

// timeReader reads times: numbers, clock times and dates.
type timeReader struct {
	numbers   *numberReader
	unit      string // of numbers
	order     string // of day and month
	scale     float64
	frameRate float64 // if the numbers count frames

	kind     timeKind
	lastCell []byte
	last     micros
	hours    uint32 // a bit for each hour that a clock time named; bit 24 for any other
	dates    dateReader
}

func (r *timeReader) parse(cell []byte, line int) (micros, error) {
	if len(cell) == 0 {
		return 0, refusef(line, "the time is empty")
	}
	if bytes.Equal(cell, r.lastCell) {
		return r.last, nil
	}
	t, kind, err := r.parseNew(cell, line)
	if err != nil {
		return 0, err
	}
	if r.frameRate > 0 && kind != asNumber {
		return 0, refusef(line, "the frame %s is not a number; check trace.columns and trace.frame_hz", excerpt(cell))
	}
	if r.kind != "" && kind != r.kind {
		return 0, refusef(line, "the time %s is %s, but the first is %s; write all times alike", excerpt(cell), kind, r.kind)
	}
	if math.Abs(t.seconds()) > maxTime {
		return 0, refusef(line, "the time %s is beyond the limit of %g s", excerpt(cell), maxTime)
	}
	r.kind, r.last, r.lastCell = kind, t, append(r.lastCell[:0], cell...)
	return t, nil
}

func (r *timeReader) parseNew(cell []byte, line int) (micros, timeKind, error) {
	if len(cell) >= 15 && cell[8] == 'T' && isDigit(cell[11]) { // ISO 8601's basic form: 20240131T073000
		cell = fmt.Appendf(nil, "%s:%s:%s", cell[:11], cell[11:13], cell[13:])
	}
	colon := bytes.IndexByte(cell, ':')
	if colon < 0 {
		if v, ok := r.numbers.parse(cell, line); ok {
			t, err := r.fromNumber(v, cell, line)
			return t, asNumber, err
		}
		t, err := r.dates.parse(cell, r.order, cell, line)
		return t, asDate, err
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
		return t, asClock, err
	}
	t, err := r.dates.parse(date, r.order, cell, line)
	if c.zoned {
		return t + c.time - c.offset, asZonedDate, err
	}
	return t + c.time, asDate, err
}

func (r *timeReader) fromNumber(v float64, cell []byte, line int) (micros, error) {
	if r.scale == 0 {
		r.scale = secondsPer[r.unit]
	}
	v *= r.scale
	if r.frameRate > 0 {
		v /= r.frameRate
	}
	if math.Abs(v) > maxTime {
		return 0, refusef(line, "the time %s is beyond the limit of %g s; if it is not in seconds, set trace.time_unit (ms, us, ns)", excerpt(cell), maxTime)
	}
	if r.scale > 1 { // fractions of a day are not exact, and spreadsheets keep milliseconds
		return micros(math.Round(v*1e3)) * 1000, nil
	}
	return micros(math.Round(v * 1e6)), nil
}

func (r *timeReader) fromClock(c clock, days micros, cell []byte, line int) (micros, error) {
	if c.short {
		switch r.unit {
		case "min":
			c.time /= 60
		case "h":
		default:
			return 0, refusef(line, "the time %s may be hours:minutes or minutes:seconds; set trace.time_unit to h or min", excerpt(cell))
		}
	}
	t := days + c.time - c.offset
	r.hours |= 1 << min(uint64(t/hour), 24)
	return t, nil
}

// crossesMidnight reports whether clock times lie on both sides of midnight
// and keep clear of noon, so that the morning must be the next day's.
func (r *timeReader) crossesMidnight() bool {
	const sides, noonOrLater = 1<<0 | 1<<23, 1<<11 | 1<<12 | 1<<24
	return r.hours&sides == sides && r.hours&noonOrLater == 0
}

func (r *timeReader) finish() error { return r.dates.finish(r.order) }

// describe writes a time for a message, much as the file does.
func (r *timeReader) describe(t micros) string {
	at := time.UnixMicro(int64(t)).UTC()
	switch {
	case r.kind == asDate:
		return at.Format("2006-01-02 15:04:05.999999")
	case r.kind == asZonedDate:
		return at.Format("2006-01-02 15:04:05.999999 UTC")
	case r.kind == asClock && t >= 0 && t < day:
		return at.Format("15:04:05.999999")
	}
	return format.Exact(t.seconds()) + " s"
}

func notATime(cell []byte, line int) error {
	return refusef(line, "the time %s is not a number, a clock time like 07:30:00.5 or a date like 2024-01-31T07:30:00", excerpt(cell))
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// leadingInt splits off up to six digits, and says how many there were.
func leadingInt(text []byte) (v micros, digits int, rest []byte) {
	for digits < min(len(text), 6) && isDigit(text[digits]) {
		v = v*10 + micros(text[digits]-'0')
		digits++
	}
	return v, digits, text[digits:]
}

// elapsedDays reads the text before a clock time, if that text is not a date: nothing,
// or the "2 days" of pandas.
func elapsedDays(text []byte) (micros, bool) {
	n, digits, rest := leadingInt(text)
	return n * day, len(text) == 0 || digits > 0 && (string(rest) == " days" || string(rest) == " day")
}

type clock struct {
	time, offset micros
	zoned        bool
	short        bool // two parts, read as hours and minutes, which may be wrong
}

// parseClock reads h:m, m:s.f, h:m:s[.f] and SUMO's d:h:m:s[.f], followed by
// AM or PM and a time zone if there are any.
func parseClock(text []byte) (c clock, ok bool) {
	var parts [4]micros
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
		c.time = parts[0]*minute + parts[1]*second
	case n == 4 && parts[1] < 24:
		c.time = parts[0]*day + parts[1]*hour + parts[2]*minute + parts[3]*second
	case n == 2 || n == 3:
		c.time, c.short = parts[0]*hour+parts[1]*minute+parts[2]*second, n == 2
	default:
		return c, false
	}
	c.time += fraction
	text = bytes.TrimSpace(text)
	if len(text) >= 2 && text[1]|' ' == 'm' && (text[0]|' ' == 'a' || text[0]|' ' == 'p') && c.time < 13*hour {
		c.time, c.short = c.time%(12*hour), false
		if text[0]|' ' == 'p' {
			c.time += 12 * hour
		}
		text = bytes.TrimSpace(text[2:])
	}
	c.zoned = len(text) > 0
	c.offset, ok = parseZone(text)
	return c, ok
}

func leadingFraction(text []byte) (fraction micros, found bool, rest []byte) {
	if len(text) < 2 || text[0] != '.' && text[0] != ',' || !isDigit(text[1]) {
		return 0, false, text
	}
	fraction, digits, rest := leadingInt(text[1:])
	fraction *= micros(powersOfTen[6-digits])
	if len(rest) > 0 && rest[0] >= '5' && rest[0] <= '9' {
		fraction++
	}
	return fraction, true, bytes.TrimLeft(rest, "0123456789")
}

// parseZone reads nothing, Z, UTC, GMT, +01, +0100 or +01:00.
func parseZone(text []byte) (offset micros, ok bool) {
	for _, name := range [...]string{"Z", "z", "UTC", "GMT"} {
		text = bytes.TrimPrefix(text, []byte(name))
	}
	if len(text) == 0 {
		return 0, true
	}
	h, digits, rest := leadingInt(text[1:])
	var m micros
	if digits == 4 {
		h, m = h/100, h%100
	} else if len(rest) == 3 && rest[0] == ':' {
		m, _, rest = leadingInt(rest[1:])
	}
	offset = h*hour + m*minute
	if text[0] == '-' {
		offset = -offset
	}
	return offset, (text[0] == '+' || text[0] == '-') && digits > 0 && h <= 14 && m < 60 && len(rest) == 0
}
