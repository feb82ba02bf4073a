package trace

import (
	"errors"
	"math"
	"strconv"
	"testing"
	"unicode/utf8"
)

func FuzzCSV(f *testing.F) {
	fuzzTrace(f, csvForms(), resaved(cleanCSV), map[string]string{"degrees": lines("time,id,lat,lon / 0,a,50.1,9.7 / 1,a,50.1001,9.7")})
}

func FuzzFCD(f *testing.F) { fuzzTrace(f, fcdForms(), resaved(cleanFCD)) }

// fuzzTrace checks that any file is either refused or gives sound frames.
func fuzzTrace(f *testing.F, seeds ...map[string]string) {
	for _, forms := range seeds {
		for _, text := range forms {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := open(t, text, Options{Step: 0.5, Duration: 20})
		if err != nil {
			if !errors.Is(err, ErrBad) || len(err.Error()) > 2000 {
				t.Fatal(err)
			}
			return
		}
		for advance(t, p) {
			before := ""
			for i := range p.Len() {
				id, x, y, speed := p.Vehicle(i)
				if sum := x + y + speed; id <= before || !utf8.ValidString(id) || math.IsNaN(sum) || math.IsInf(sum, 0) || speed < 0 {
					t.Fatalf("at %v s, after %q: %q at %v, %v with %v m/s", p.Time(), before, id, x, y, speed)
				}
				before = id
			}
		}
	})
}

// FuzzNumber holds the fast path against the standard library.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-0.00", "1.234", "5.", ".5", "-", ".", "123456789.012345", "9007199254740993", "1e-3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		n := numberReader{decimal: auto}
		got, ok := n.parse([]byte(cell), 1)
		if want, err := strconv.ParseFloat(cell, 64); ok && err == nil && got != want {
			t.Errorf("%q is read as %v, want %v", cell, got, want)
		}
	})
}
