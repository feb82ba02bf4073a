package figure

import (
	"bytes"
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// texts parses an SVG, and returns what it says.
func texts(t *testing.T, d []byte) []string {
	t.Helper()
	var svg struct {
		Upright []string `xml:"g>text"`
		Rotated []string `xml:"g>g>text"`
	}
	if err := xml.Unmarshal(d, &svg); err != nil {
		t.Fatal(err)
	}
	return append(svg.Upright, svg.Rotated...)
}

func TestLabelsStayText(t *testing.T) {
	label := `</text><script>"a"&b</script>`
	f := Figure{Title: label, X: Axis{Label: "a\x00b\nc\xff"}, Y: Axis{Label: "車 😀 µs"}, Series: []Series{{Label: label, Style: Nth(0), X: []float64{0, 1}, Y: []float64{1, 2}}}}
	d, _, err := f.Draw()
	if got := texts(t, d); !slices.Contains(got, label) || !slices.Contains(got, "a b c\uFFFD") {
		t.Errorf("the SVG says %q", got)
	}
	if svg := d; bytes.Count(svg, []byte("font-family")) != 1 || !bytes.HasPrefix(svg, []byte("<svg ")) {
		t.Errorf("want an SVG that can stand in a page and names its fonts once; got\n%s", svg)
	}
	if err != nil {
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
		d, _, _ := f.Draw()
		if got := texts(t, d)[1:]; !slices.Equal(got, c.want) || bytes.Contains(d, []byte("NaN")) {
			t.Errorf("%v has the ticks %q, want %q", c.values, got, c.want)
		}
	}
}

func TestSimplifyKeepsCornersAndGaps(t *testing.T) {
	var line vg.Path
	line.Move(vg.Point{})
	for _, p := range []vg.Point{{X: 1}, {X: 2}, {X: 2, Y: 5}, {X: 2, Y: 1}} {
		line.Line(p)
	}
	line.Move(vg.Point{X: 9, Y: 9})
	if diff := cmp.Diff(slices.Delete(slices.Clone(line), 1, 2), simplify(line)); diff != "" {
		t.Error(diff)
	}
}

func TestPDFIsValidAndHasNoDate(t *testing.T) {
	f := Figure{X: Axis{Label: "Time (s)"}, Series: []Series{{Kind: LinePoints, Style: Nth(1), X: []float64{0, 1}, Y: []float64{1, 2}}}}
	_, pdf, err := f.Draw()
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

// BenchmarkPDF writes one label with pdfCanvas and with gonum/plot's own canvas.
func BenchmarkPDF(b *testing.B) {
	const label = "Acceleration (m/s²), from −1"
	face := font.DefaultCache.Lookup(sans, fontSize)
	for name, write := range map[string]func() ([]byte, error){
		"pdfCanvas": func() ([]byte, error) {
			canvas := newPDFCanvas(plotHeight)
			canvas.FillString(face, vg.Point{X: 10, Y: 10}, label)
			return canvas.file()
		},
		"vgpdf": func() ([]byte, error) {
			var out bytes.Buffer
			canvas := vgpdf.New(width, plotHeight)
			canvas.FillString(face, vg.Point{X: 10, Y: 10}, label)
			_, err := canvas.WriteTo(&out)
			return out.Bytes(), err
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				file, err := write()
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(len(file)), "file-bytes")
			}
		})
	}
}
