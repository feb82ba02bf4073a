package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

const undefined = "–"

// typeset gives a number a true minus sign, and an undefined one a dash.
func typeset(number string) string {
	if number == format.Undefined {
		return undefined
	}
	return strings.ReplaceAll(number, "-", "−")
}

func fixed[N ~float64](v N, decimals int) string { return typeset(format.Fixed(v, decimals)) }

// digits writes a number with three significant digits, or all before the point.
func digits[N ~float64](v N) string {
	switch size := math.Abs(float64(v)); {
	case size == 0:
		return "0"
	case size < 1e-4:
		return typeset(strconv.FormatFloat(float64(v), 'e', 1, 64))
	case size < 100:
		return fixed(v, 2-int(math.Floor(math.Log10(size))))
	}
	return fixed(v, 0)
}

// plain writes a time or a setting to the thousandth, without trailing zeros.
func plain[N ~float64](v N) string { return typeset(format.Rounded(v, 3)) }

func millis[N ~float64](seconds N) string { return digits(1e3 * seconds) }

func ratio[N ~float64](v N) string { return fixed(v, 4) }

func percent[N ~float64](share N) string { return typeset(format.Percent(share, 1)) }

// signed marks a difference that is above 0.
func signed(text string) string {
	if text[0] >= '0' && text[0] <= '9' && strings.Trim(text, "0.%") != "" {
		return "+" + text
	}
	return text
}

func counted(n int, noun string) string { return format.Grouped(n) + " " + format.Plural(n, noun) }

func sentence(text string) string { return page.Sentence(text) }
