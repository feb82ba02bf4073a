// Package format writes numbers, plurals, lists and tables for people to read.
package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Undefined stands for a number that is NaN.
const Undefined = "-"

// Plural adds an s to a noun unless n is 1.
func Plural[N ~int | ~int64](n N, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// Count puts a number before a noun: "1 vehicle", "2 vehicles".
func Count[N ~int | ~int64](n N, noun string) string { return fmt.Sprint(n, " ", Plural(n, noun)) }

// Grouped writes a whole number in groups of three digits: "50,000".
func Grouped[N ~int | ~int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Fixed writes v with exactly that many decimals. What rounds to zero has no sign.
func Fixed[N ~float64](v N, decimals int) string {
	if math.IsNaN(float64(v)) {
		return Undefined
	}
	text := strconv.FormatFloat(float64(v), 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Exact writes v with all the digits that it needs, and no exponent.
func Exact[N ~float64](v N) string { return Fixed(v, -1) }

// Rounded is Fixed without trailing zeros after the decimal point.
func Rounded[N ~float64](v N, decimals int) string {
	if decimals == 0 {
		return Fixed(v, 0)
	}
	return strings.TrimSuffix(strings.TrimRight(Fixed(v, decimals), "0"), ".")
}

// Significant rounds v to that many significant digits, and writes no exponent.
func Significant[N ~float64](v N, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', digits, 64), 64)
	return Exact(rounded)
}

// Percent writes a share with that many decimals: 0.125 is "12.5%".
func Percent[N ~float64](share N, decimals int) string {
	if math.IsNaN(float64(share)) {
		return Undefined
	}
	return Fixed(100*share, decimals) + "%"
}

// List joins names with commas, and only counts those beyond the first few: "a, b and 3 more".
func List(names []string, few int) string {
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few)
	}
	return strings.Join(names, ", ")
}

// Table lays rows out for a terminal, with each column aligned to the right.
func Table(rows [][]string) string {
	var out strings.Builder
	columns := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		fmt.Fprintln(columns, strings.Join(row, "\t")+"\t")
	}
	_ = columns.Flush() // a Builder does not fail
	return out.String()
}
