package format

import (
	"math"
	"testing"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Count(1, "car"), "1 car"},
		{Count(0, "car"), "0 cars"},
		{Grouped(-123456), "-123,456"},
		{Fixed(-0.001, 2), "0.00"},
		{Fixed(math.NaN(), 2), "-"},
		{Exact(1e-7), "0.0000001"},
		{Rounded(100.0, 3), "100"},
		{Rounded(210.0, 0), "210"},
		{Rounded(-1e-12, 9), "0"},
		{Significant(12345.0, 2), "12000"},
		{Significant(math.NaN(), 2), "-"},
		{Percent(0.125, 1), "12.5%"},
		{List([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
