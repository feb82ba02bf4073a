package tabular

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"
)

// FuzzNumber holds the fast path against the standard library.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-0.00", "1.234", "5.", ".5", "-", ".", "123456789.012345", "9007199254740993", "1e-3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		n := Numbers{Decimal: Auto}
		got, ok := n.Parse([]byte(cell), 1)
		if want, err := strconv.ParseFloat(cell, 64); ok && err == nil && got != want {
			t.Errorf("%q is read as %v, want %v", cell, got, want)
		}
	})
}

// BenchmarkNumber shows why plain decimals do not go through strconv.
func BenchmarkNumber(b *testing.B) {
	cells := [][]byte{[]byte("1204.52"), []byte("-877.10"), []byte("13.90"), []byte("44.494887")}
	b.Run("own", func(b *testing.B) {
		n := Numbers{Decimal: Auto}
		for i := 0; b.Loop(); i++ {
			n.Parse(cells[i%4], 1)
		}
	})
	b.Run("strconv", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			_, _ = strconv.ParseFloat(string(cells[i%4]), 64)
		}
	})
}

// BenchmarkCells shows why rows do not go through encoding/csv.
func BenchmarkCells(b *testing.B) {
	text := strings.Repeat("12.3,veh12,1204.52,877.10,13.90\n", 50_000)
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			in, err := OpenText(b.Context(), strings.NewReader(text), Auto, "", func() int { return 0 })
			for s := (splitter{separator: ','}); err == nil; {
				err = s.next(in)
			}
		}
	})
	b.Run("encoding-csv", func(b *testing.B) {
		for b.Loop() {
			r := csv.NewReader(strings.NewReader(text))
			r.ReuseRecord = true
			for err := error(nil); err == nil; {
				_, err = r.Read()
			}
		}
	})
}
