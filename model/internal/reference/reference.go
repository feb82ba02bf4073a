// Package reference gives the models' tests the cases in model/testdata and a
// way to step a model on their parked or moving vehicles.
package reference

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Row is one row of a CSV file, by column name.
type Row struct {
	tb    testing.TB
	cells map[string]string
}

// Text returns a cell.
func (r Row) Text(column string) string { return r.cells[column] }

// Number returns a cell that holds a number.
func (r Row) Number(column string) float64 { return r.Numbers(column)[0] }

// Numbers returns a cell that holds numbers between spaces.
func (r Row) Numbers(column string) []float64 {
	var numbers []float64
	for field := range strings.SplitSeq(r.cells[column], " ") {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			r.tb.Fatalf("column %s: %v", column, err)
		}
		numbers = append(numbers, v)
	}
	return numbers
}

// params returns the radio parameters in a row of cases.csv.
func (r Row) params() edca.Params {
	p := edca.Paper()
	p.Airtime = r.Number("airtime_us") / 1e6
	for m := range p.Class {
		p.Class[m] = edca.Class{
			Rate: r.Numbers("rates")[m], AIFSN: int(r.Numbers("aifsn")[m]),
			CWMin: int(r.Numbers("cw_min")[m]), CWMax: int(r.Numbers("cw_max")[m]),
		}
	}
	return p
}

// Read returns the rows of a CSV file with a header.
func Read(tb testing.TB, path string) []Row {
	tb.Helper()
	file, err := os.Open(path)
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		tb.Fatalf("%s: %d lines, %v", path, len(records), err)
	}
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{tb, map[string]string{}}
		for k, cell := range record {
			rows[i].cells[records[0][k]] = cell
		}
	}
	return rows
}

// Places reads the x and y columns of a CSV file.
func Places(tb testing.TB, path string) []r2.Vec {
	tb.Helper()
	var places []r2.Vec
	for _, row := range Read(tb, path) {
		places = append(places, r2.Vec{X: row.Number("x"), Y: row.Number("y")})
	}
	return places
}

// Case is a set of parked vehicles and what ns-3 measured among them.
type Case struct {
	Name    string
	Params  edca.Params
	Range   float64
	Places  []r2.Vec
	Seconds float64               // that ns-3 counted
	NS3     [edca.Classes]Outcome // NaN for an unused class
}

// Outcome is the mean over the vehicles, for PDR over those with a receiver.
type Outcome struct{ PDR, Delay float64 }

// Cases reads a folder in the format of the ns-3 tool.
func Cases(tb testing.TB, folder string) []Case {
	tb.Helper()
	var cases []Case
	for _, row := range Read(tb, filepath.Join(folder, "cases.csv")) {
		c := Case{Name: row.Text("case"), Params: row.params(), Range: row.Number("range_m"), Seconds: row.Number("seconds")}
		c.Places = Places(tb, filepath.Join(folder, c.Name+".positions.csv"))
		var sums [edca.Classes]radio.Tally
		for _, v := range Read(tb, filepath.Join(folder, c.Name+".ns3.csv")) {
			sum := &sums[int(v.Number("ac"))]
			if v.Number("sent") > 0 {
				sum.Add(&radio.Tally{Sent: 1, Delay: v.Number("delay_s")})
			}
			if receivers := v.Number("receivers"); receivers > 0 {
				sum.Add(&radio.Tally{Addressed: 1, Delivered: v.Number("received") / (v.Number("offered") * receivers)})
			}
		}
		for m := range sums {
			c.NS3[m] = Outcome{PDR: sums[m].PDR(), Delay: sums[m].PTD()}
		}
		cases = append(cases, c)
	}
	return cases
}

// Parked returns the first frame of radios at the given places, 0.1 s a step.
func Parked(tb testing.TB, places []r2.Vec, rangeM float64) *radio.Frame {
	tb.Helper()
	f := &radio.Frame{Step: 0.1, Slots: len(places), Net: new(hearing.Network)}
	for i := range places {
		f.Nodes = append(f.Nodes, radio.Node{ID: fmt.Sprintf("v%07d", i), Slot: int32(i), Fresh: true})
	}
	if err := f.Net.Build(places, hearing.Disk{Range: rangeM}); err != nil {
		tb.Fatal(err)
	}
	return f
}

// Step evaluates f into out, and makes f the next frame of the same radios.
func Step(model radio.Model, f *radio.Frame, out *radio.Result) {
	out.Reset(f)
	model.Step(f, out)
	f.Time += f.Step
	for i := range f.Nodes {
		f.Nodes[i].Fresh = false
	}
}

// Near fails the test unless got is within a relative tolerance of want.
func Near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.8g, want %.8g", what, got, want)
	}
}
