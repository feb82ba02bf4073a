package trace

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf8"
)

func FuzzCSV(f *testing.F) {
	fuzzTrace(f, csvForms(), resaved(cleanCSV), map[string]string{
		"person first": lines(ownHeader("person_") + " / 0;p;1;2;90;kid;1;5;;e;0 / 1;v;50;9;90;bus;0;5;e_0;;0 / 1;p;2;2;90;;1;5;;e;0;kid"),
		"no header":    tDrive,
		"other titles": ngsim,
		"degrees":      lines("time,id,lat,lon / 0,a,50.1,9.7 / 1,a,50.1001,9.7"),
	})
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
		o := Options{Step: 0.5, Duration: 20}
		if len(text)%3 == 0 {
			o.Persons = func(string) bool { return true }
		}
		if len(text)%4 == 0 && !strings.ContainsAny(text, "<$") {
			o.Columns = columns("time,id,x,y")
		}
		p, err := open(t, text, o)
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
