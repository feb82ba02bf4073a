package trace

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"
)

// BenchmarkNumber shows why plain decimals do not go through strconv.
func BenchmarkNumber(b *testing.B) {
	cells := [][]byte{[]byte("1204.52"), []byte("-877.10"), []byte("13.90"), []byte("44.494887")}
	b.Run("own", func(b *testing.B) {
		n := numberReader{decimal: auto}
		for i := 0; b.Loop(); i++ {
			n.parse(cells[i%4], 1)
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
			in, err := openText(b.Context(), strings.NewReader(text), auto, new(spillList[row]))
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
