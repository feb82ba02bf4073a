package table

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

type sample struct {
	Time  float64    `col:"time_s,time"`
	ID    string     `col:"id"`
	Class int        `col:"ac"`
	X     float64    `col:"x_m,millis"`
	Heard float64    `col:"heard,count"`
	PDR   [2]float64 `col:"pdr%d"`
}

func write(tb testing.TB, path string, rows []sample) *Writer[sample] {
	tb.Helper()
	w, err := Create[sample](path)
	if err != nil {
		tb.Fatal(err)
	}
	for _, w.Row = range rows {
		if err := w.Add(); err != nil {
			tb.Fatal(err)
		}
	}
	return w
}

func TestCSVText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	nan := math.NaN()
	if err := write(t, path, []sample{
		{0.1 + 0.2, "=cmd()", 3, -0.0004, nan, [2]float64{1, 1}},
		{1.7e9 + 0.1, `a,"b"`, 0, -1234.5678, 12, [2]float64{0.00017268571, math.Inf(1)}},
	}).Close(); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	want := "time_s,id,ac,x_m,heard,pdr0,pdr1\n0.3,'=cmd(),3,0.000,,1,1\n1700000000.1,\"a,\"\"b\"\"\",0,-1234.568,12,0.000172686,\n"
	if string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestNumbersMatchStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		v := math.Pow(10, 16*rng.Float64()-8) * float64(1-2*rng.IntN(2))
		text := string(Significant.Append(nil, v))
		if want := strconv.FormatFloat(v, 'g', 6, 64); text != want {
			t.Fatalf("%v gives %s, want %s", v, text, want)
		}
		if parsed, _ := strconv.ParseFloat(text, 64); Significant.Round(v) != parsed {
			t.Fatalf("%v rounds to %v, but reads back as %v", v, Significant.Round(v), parsed)
		}
	}
}

func manyRows(count int) []sample {
	rows := make([]sample, count)
	ids := []string{"car", "=1+1", "'@x", "Zoë;\n<b>", " pad "}
	for k := range rows {
		rows[k] = sample{float64(k) / 10, ids[k%len(ids)], k % 4, float64(k) / 8, float64(k % 7), [2]float64{0.25, math.NaN()}}
	}
	return rows
}

func TestEveryFormatReadsBackEvenBeforeClose(t *testing.T) {
	rows := manyRows(2*groupRows + 700)
	for _, name := range []string{"t.csv", "t.csv.gz", "t.parquet"} {
		path := filepath.Join(t.TempDir(), name)
		check := func(when string, atLeast int) {
			got, err := ReadAll[sample](path)
			if err != nil || len(got) < atLeast {
				t.Fatalf("%s %s: %d rows, %v; want at least %d", name, when, len(got), err, atLeast)
			}
			for k := 0; k < len(got); k += 997 {
				if diff := cmp.Diff(rows[k], got[k], cmpopts.EquateNaNs()); diff != "" {
					t.Fatalf("%s %s: row %d\n%s", name, when, k, diff)
				}
			}
		}
		w := write(t, path, nil)
		check("when empty", 0)
		for _, w.Row = range rows {
			_ = w.Add() // Close returns it
		}
		check("while open", len(rows)/2)
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		check("when closed", len(rows))
		var got []sample
		err := Skim(path, 1, func(s *sample) bool { return s.Time == 7000.3 }, func(s *sample) error { got = append(got, *s); return nil })
		if diff := cmp.Diff(rows[70_003:70_004], got, cmpopts.EquateNaNs()); err != nil || diff != "" {
			t.Errorf("%s skimmed: %v\n%s", name, err, diff)
		}
	}
}

func TestReadLeavesOutACutRowAndRefusesDamage(t *testing.T) {
	for text, want := range map[string]string{
		"time_s,id\n1,a\n2,b":        "",
		"time_s,id\n1,a\n2":          "",
		"time_s,id\n1,a\nsoon,b\n":   `t.csv:3: time_s is "soon"`,
		"time_s,id\n1,a\n2\n3,c\n":   "line 3: wrong number of fields",
		"time_s;id\n1;a\n2;b\n3;c\n": "not the header",
	} {
		path := filepath.Join(t.TempDir(), "t.csv")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		rows, err := ReadAll[sample](path)
		if want == "" && (err != nil || len(rows) != 1) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: %d rows, %v; want %q", text, len(rows), err, want)
		}
	}
}

func BenchmarkAdd(b *testing.B) {
	for _, name := range []string{"t.csv", "t.csv.gz", "t.parquet"} {
		b.Run(name, func(b *testing.B) {
			w, rows := write(b, filepath.Join(b.TempDir(), name), nil), manyRows(1000)
			defer w.Close()
			b.ReportAllocs()
			for k := 0; b.Loop(); k++ {
				w.Row = rows[k%200*5]
				if err := w.Add(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkNumber shows why numbers do not go through strconv.
func BenchmarkNumber(b *testing.B) {
	values := []float64{0.9873412345, 0.000412345678, 13.8912345, 1204.523456}
	for name, write := range map[string]func([]byte, float64) []byte{
		"significant/own":     Significant.Append,
		"significant/strconv": func(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'g', 6, 64) },
		"millis/own":          Millis.Append,
		"millis/strconv":      func(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'f', 3, 64) },
	} {
		b.Run(name, func(b *testing.B) {
			var text []byte
			for i := 0; b.Loop(); i++ {
				text = write(text[:0], values[i%4])
			}
		})
	}
}
