package table

import (
	"math"
	"strconv"
)

// Style is how many digits a column keeps.
type Style uint8

// The styles, with their names in a struct tag.
const (
	Significant Style = iota // six significant digits; the default
	Millis                   // "millis": three decimals, for positions
	Time                     // "time": up to six decimals, without trailing zeros
	Count                    // "count": a whole number
	Degrees                  // "degrees": eight decimals, which is a millimetre
)

var styleNames = map[string]Style{"": Significant, "millis": Millis, "time": Time, "count": Count, "degrees": Degrees}

var powers = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}

// split writes |v| as digits·10^−decimals. It leaves the rare values that need
// an exponent to strconv, which is too slow for the rest (see BenchmarkNumber).
func (s Style) split(v float64) (digits uint64, decimals int, ok bool) {
	v = math.Abs(v)
	switch s {
	case Millis:
		decimals = 3
	case Time:
		decimals = 6
	case Degrees:
		decimals = 8
	case Significant:
		if v == 0 {
			return 0, 0, true
		}
		if v < 1e-4 || v >= 999_999 {
			return 0, 0, false
		}
		for decimals = 9; v*powers[decimals] >= 1e6; {
			decimals--
		}
	}
	scaled := v*powers[decimals] + 0.5
	return uint64(int64(scaled)), decimals, scaled < 1<<53
}

// Append formats v. NaN and the infinities are undefined, and add nothing.
func (s Style) Append(dst []byte, v float64) []byte {
	if v-v != 0 {
		return dst
	}
	digits, decimals, ok := s.split(v)
	if !ok {
		return strconv.AppendFloat(dst, v, 'g', s.precision(), 64)
	}
	if v < 0 && digits > 0 {
		dst = append(dst, '-')
	}
	for (s == Significant || s == Time) && decimals > 0 && digits%10 == 0 {
		digits, decimals = digits/10, decimals-1
	}
	var text [24]byte
	at := len(text)
	if decimals > 0 {
		for ; decimals >= 2; decimals -= 2 {
			at -= 2
			text[at], text[at+1], digits = pairs[digits%100*2], pairs[digits%100*2+1], digits/100
		}
		if decimals == 1 {
			at--
			text[at], digits = '0'+byte(digits%10), digits/10
		}
		at--
		text[at] = '.'
	}
	for more := true; more; more = digits > 0 {
		at--
		text[at], digits = '0'+byte(digits%10), digits/10
	}
	return append(dst, text[at:]...)
}

const pairs = "00010203040506070809101112131415161718192021222324252627282930313233343536373839" +
	"40414243444546474849505152535455565758596061626364656667686970717273747576777879" +
	"8081828384858687888990919293949596979899"

func (s Style) precision() int {
	if s == Significant {
		return 6
	}
	return -1
}

// Round returns the number that Append's text stands for.
func (s Style) Round(v float64) float64 {
	if v-v != 0 {
		return math.NaN()
	}
	digits, decimals, ok := s.split(v)
	if !ok {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', s.precision(), 64), 64)
		return v
	}
	if digits == 0 {
		return 0
	}
	return math.Copysign(float64(digits)/powers[decimals], v)
}
