package figure

import (
	"bytes"
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"
)

// texts parses an SVG, and returns what it says.
func texts(t *testing.T, d *Drawing) []string {
	t.Helper()
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(d.SVG(), &svg); err != nil {
		t.Fatal(err)
	}
	return svg.Texts
}

func TestLabelsStayText(t *testing.T) {
	label := `</text><script>"a"&b</script>`
	f := Figure{Title: label, X: Axis{Label: "a\x00b\nc\xff"}, Y: Axis{Label: "車 😀 µs"}, Series: []Series{{Label: label, Style: Nth(0), X: []float64{0, 1}, Y: []float64{1, 2}}}}
	d := f.Draw()
	if got := texts(t, d); !slices.Contains(got, label) || !slices.Contains(got, "a b c\uFFFD") {
		t.Errorf("the SVG says %q", got)
	}
	if _, err := d.PDF(); err != nil {
		t.Error(err)
	}
}

func TestAxes(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   []string
	}{
		{Axis{}, []float64{0.853, 0.961}, []string{"0.84", "0.86", "0.88", "0.90", "0.92", "0.94", "0.96", "0.98"}},
		{Axis{Tight: true}, []float64{-0.5, 2.9}, []string{"−0.5", "0.0", "0.5", "1.0", "1.5", "2.0", "2.5"}},
		{Axis{Log: true}, []float64{0, 0.2, math.NaN(), 30, math.Inf(1)}, []string{"0.1", "1", "10", "100"}},
		{Axis{Log: true}, []float64{1e-4, 1e-4}, []string{"0.00001", "0.0001", "0.001"}},
		{Axis{}, []float64{0, 0}, []string{"0.0", "0.2", "0.4", "0.6", "0.8", "1.0"}},
		{Axis{}, []float64{1, 1}, []string{"0.990", "0.995", "1.000", "1.005", "1.010"}},
		{Axis{Include: []float64{0}}, []float64{3}, []string{"0.0", "0.5", "1.0", "1.5", "2.0", "2.5", "3.0"}},
	} {
		f := Figure{X: Axis{Names: []string{"x"}}, Y: c.axis, Series: []Series{{Style: Nth(0), X: make([]float64, len(c.values)), Y: c.values}}}
		d := f.Draw()
		if got := texts(t, d)[1:]; !slices.Equal(got, c.want) || bytes.Contains(d.SVG(), []byte("NaN")) {
			t.Errorf("%v has the ticks %q, want %q", c.values, got, c.want)
		}
	}
}

func TestSimplifyKeepsCornersAndGaps(t *testing.T) {
	line := []point{{0, 0, true}, {1, 0, false}, {2, 0, false}, {2, 5, false}, {2, 1, false}, {9, 9, true}}
	if got := simplify(slices.Clone(line)); !slices.Equal(got, slices.Delete(line, 1, 2)) {
		t.Errorf("got %v", got)
	}
}

func TestPDFIsWholeAndTimeless(t *testing.T) {
	f := Figure{X: Axis{Label: "Time (s)"}, Series: []Series{{Kind: LinePoints, Style: Nth(1), X: []float64{0, 1}, Y: []float64{1, 2}}}}
	pdf, err := f.Draw().PDF()
	if err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(pdf, []byte("Date")) || !bytes.Contains(pdf, []byte("/FontFile2")) || !bytes.Contains(pdf, []byte("+LiberationSans")) || !bytes.Contains(pdf, []byte(Signature)) || len(pdf) > 30_000 {
		t.Errorf("want a signed PDF with a part of its font and no date; got %d bytes", len(pdf))
	}
	entries := regexp.MustCompile(`(\d{10}) 00000 n`).FindAllSubmatch(pdf, -1)
	for k, entry := range entries {
		if at, _ := strconv.Atoi(string(entry[1])); !bytes.HasPrefix(pdf[at:], []byte(strconv.Itoa(k+1)+" 0 obj")) {
			t.Errorf("object %d is not at byte %d", k+1, at)
		}
	}
	if len(entries) < 5 {
		t.Errorf("only %d objects", len(entries))
	}
}
