package compare

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// digits writes n to so many significant digits, without an exponent, or "-".
func digits(n Number, significant int) string {
	if !n.Defined() {
		return "-"
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(n), 'g', significant, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// fixed writes n by a format, or "-".
func fixed(format string, n Number) string {
	if !n.Defined() {
		return "-"
	}
	return fmt.Sprintf(format, n)
}

func length(metres Number) string {
	switch metres = abs(metres); {
	case metres < 0.01:
		return digits(1e3*metres, 2) + " mm"
	case metres < 1:
		return digits(100*metres, 2) + " cm"
	}
	return digits(metres, 3) + " m"
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// some counts vehicles, and names the first few.
func some(ids []string) string {
	const few = 3
	switch {
	case len(ids) == 0:
		return "none"
	case len(ids) > few:
		return fmt.Sprintf("%d vehicles (%s and others)", len(ids), strings.Join(ids[:few], ", "))
	}
	return fmt.Sprintf("%s (%s)", count(len(ids), "vehicle"), strings.Join(ids, ", "))
}

func bySign(n Number, positive, negative string) string {
	if n < 0 {
		return negative
	}
	return positive
}

func modelTitle(name string) string { return models.Named(name).Title }
