package control_test

import (
	"compress/gzip"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

var engineLaws = []control.Law{control.ACC, control.PATH, control.Ploeg}

// row is one line of a table in testdata, by column.
type row map[string]string

// number reads an empty cell as 0.
func (r row) number(column string) float64 {
	v, _ := strconv.ParseFloat(r[column], 64)
	return v
}

func (r row) whole(column string) int { return int(r.number(column)) }

func readTable(t *testing.T, name string) (rows []row) {
	t.Helper()
	file, err := os.Open(filepath.Join("testdata", name))
	must(t, err)
	defer file.Close()
	var text io.Reader = file
	if filepath.Ext(name) == ".gz" {
		text, err = gzip.NewReader(file)
		must(t, err)
	}
	records, err := csv.NewReader(text).ReadAll()
	must(t, err)
	for _, record := range records[1:] {
		r := row{}
		for k, column := range records[0] {
			r[column] = record[k]
		}
		rows = append(rows, r)
	}
	return rows
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// plexePlatoon is the eight cars at 100 km/h of Plexe's examples.
func plexePlatoon() mobility.Params {
	m := mobility.Defaults()
	m.PlatoonSize, m.Length, m.CruiseSpeed, m.MaxSpeed = 8, 4, 27.7778, 40
	return m
}

func ideal(law control.Law, event control.Event) control.Params {
	p := control.Defaults(law)
	p.Ideal, p.Event = true, event
	return p
}

func straight(t testing.TB, p control.Params, m mobility.Params) *control.Sim {
	t.Helper()
	_, vehicles := control.Straight(p, m, 200)
	sim, err := control.NewSim(p, m, vehicles)
	must(t, err)
	return sim
}

func runUntil(sim *control.Sim, time float64) {
	for sim.Time() < time-control.Step/2 {
		sim.Step()
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g ± %.2g", what, got, want, tolerance)
	}
}
