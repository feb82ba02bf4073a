package report

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const undefined = "–"

// fixed writes a number with so many decimals.
func fixed[N ~float64](v N, decimals int) string {
	if math.IsNaN(float64(v)) {
		return undefined
	}
	text := strconv.FormatFloat(float64(v), 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return strings.Replace(text, "-", "−", 1)
}

// digits writes a number with three significant digits, or all before the point.
func digits[N ~float64](v N) string {
	switch size := math.Abs(float64(v)); {
	case size == 0:
		return "0"
	case size < 1e-4:
		return strings.ReplaceAll(strconv.FormatFloat(float64(v), 'e', 1, 64), "-", "−")
	case size < 100:
		return fixed(v, 2-int(math.Floor(math.Log10(size))))
	}
	return fixed(v, 0)
}

// plain writes a time or a setting to the thousandth, without trailing zeros.
func plain[N ~float64](v N) string {
	return strings.TrimSuffix(strings.TrimRight(fixed(v, 3), "0"), ".")
}

func millis[N ~float64](seconds N) string { return digits(1e3 * seconds) }

func ratio[N ~float64](v N) string { return fixed(v, 4) }

func percent[N ~float64](share N) string {
	if math.IsNaN(float64(share)) {
		return undefined
	}
	return fixed(100*share, 1) + "%"
}

// signed marks a difference that is above 0.
func signed(text string) string {
	if text[0] >= '0' && text[0] <= '9' && strings.Trim(text, "0.%") != "" {
		return "+" + text
	}
	return text
}

// count writes a whole number in groups of three digits.
func count[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// counted writes a number of things whose plural takes an s.
func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return count(n) + " " + thing + "s"
}

// sentence gives a line of the log a capital and a full stop.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if word, _, _ := strings.Cut(text, " "); size > 0 && !strings.ContainsAny(word, "._/") {
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if strings.Contains(text[strings.LastIndex(text, " ")+1:], "://") { // a stop would join the address
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}
