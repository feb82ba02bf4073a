package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

func wantRefusal(t *testing.T, text string, o Options, parts ...string) {
	t.Helper()
	_, err := open(t, text, o)
	if !errors.Is(err, ErrBad) {
		t.Fatalf("got %v, want a refusal", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

func TestBadFilesAreRefusedWithThePlace(t *testing.T) {
	zipped := gzipped(cleanFCD)
	for _, c := range []struct{ name, text, place, cause string }{
		{"empty", "", "f: ", "empty"},
		{"header only", "time,id,x,y\n", "f:1: ", "no rows"},
		{"no header", "0,a,1,2\n", "f:1: ", "no header"},
		{"missing column", "A title\n" + headed("time,id,x,height,speed"), "f:2: ", "no column for y"},
		{"missing longitude", lines("time,id,lat / 0,a,50"), "f:1: ", "no column for longitude"},
		{"doubled column", headed("time,id,x,y,X"), "f:1: ", "rename one"},
		{"unknown unit", headed("time,id,x,y,speed (furlongs)"), "f:1: ", "unknown unit"},
		{"unknown unit below", headed("time,id,x,y,speed\ns,,px,px,"), "f:1: ", "unknown unit"},
		{"unit on one axis", headed("time,id,x (km),y,speed"), "f:1: ", "name it in both"},
		{"NaN", swap(cleanCSV, "1021", "NaN"), "f:4: ", "not a finite number"},
		{"infinity", swap(cleanCSV, "1021", "-inf"), "f:4: ", "not a finite number"},
		{"overflow", swap(cleanCSV, "1021", "1e999"), "f:4: ", "not a finite number"},
		{"hexadecimal", swap(cleanCSV, "1021", "0x1ep2"), "f:4: ", "not a finite number"},
		{"empty coordinate", swap(cleanCSV, "1021", ""), "f:4: ", "not a finite number"},
		{"far away", swap(cleanCSV, "1021", "-1073741824"), "f:4: ", "limit"},
		{"infinite speed", swap(cleanCSV, "10.5", "inf"), "f:4: ", "speed"},
		{"no id", swap(cleanCSV, ",b,", ",,"), "f:3: ", "id is empty"},
		{"long id", swap(cleanCSV, ",b,", ","+strings.Repeat("b", 2000)+","), "f:3: ", "limit"},
		{"two positions", cleanCSV + "0,b,5,300,0\n", "f:6: ", "line 3"},
		{"unquoted decimal comma", swap(cleanCSV, "2.125", "2,125"), "f:5: ", "6 cells"},
		{"cut row", cleanCSV + "4,b,3", "f:6: ", "cut off"},
		{"open quote", swap(cleanCSV, "2,b", `2,"b`), "f:5: ", "never closed"},
		{"time of 1e15", timed("0", "1e15"), "f:4: ", "limit"},
		{"too many steps", cleanCSV + "1e9,c,0,0,0\n", "f:6: ", "steps"},
		{"no such date", timed("2024-02-30T00:00:00", "2"), "f:2: ", "not a number, a clock time"},
		{"no such minute", timed("00:75:00", "2"), "f:2: ", "not a number, a clock time"},
		{"mixed times", timed("0", "00:00:02"), "f:4: ", "alike"},
		{"mixed date orders", timed("13/01/2024", "01/14/2024"), "f:4: ", "trace.date_order"},
		{"swapped degrees", lines("time,id,lat,lon / 0,a,139.7,35.6"), "f:2: ", "no latitude"},
		{"no fix", lines("time,id,lat,lon / 0,a,50.8,9.7 / 1,a,0,0"), "f:3: ", "without a fix"},
		{"workbook", "PK\x03\x04rest", "f: ", "save it as CSV"},
		{"endless line", cleanCSV + strings.Repeat("x", 5<<20), "f:6: ", "limit"},
		{"endless comments", cleanCSV + strings.Repeat("#\n", tabular.MaxComments+1), "f:100006: ", "cells"},

		{"other XML", "<net/>", "f:1: ", "fcd-export"},
		{"routes", "<routes/>", "f:1: ", ".sumocfg"},
		{"map", "<osm/>", "f:1: ", "import --osm"},
		{"picture", "\x89PNG\r\n", "f: ", "picture"},
		{"no timestep", "<fcd-export/>", "f: ", "no positions"},
		{"NaN in XML", swap(cleanFCD, "1021.00", "nan"), "f:9: ", "not a finite number"},
		{"1e15 in XML", swap(cleanFCD, `"2.00"`, `"1e15"`), "f:8: ", "limit"},
		{"two positions in XML", swap(cleanFCD, `"b"`, `"Käfer"`), "f:6: ", "line 5"},
		{"no y", swap(cleanFCD, ` y="300.00"`, ""), "f:6: ", "--fcd-output.attributes"},
		{"x twice", swap(cleanFCD, "angle", "x"), "f:5: ", "twice"},
		{"no time", swap(cleanFCD, `time="2.00"`, ""), "f:8: ", "no time"},
		{"lost bracket", swap(cleanFCD, `<vehicle id="b"`, `vehicle id="b"`), "f:6: ", "stray text"},
		{"lost quote", swap(cleanFCD, `"0.00"/>`, `"0.00/>`), "f:6: ", "malformed"},
		{"lost end tag", swap(cleanFCD, "</timestep>", ""), "f:8: ", "end tag"},
		{"wrong end tag", swap(cleanFCD, "</timestep>", "</step>"), "f:7: ", "does not close"},
		{"vehicle outside", `<fcd-export><timestep time="0"/><vehicle id="a" x="1" y="1"/></fcd-export>`, "f:1: ", "outside"},
		{"joined XML", cleanFCD + cleanFCD, "f:15: ", "joined"},
		{"entities", `<!DOCTYPE a [<!ENTITY b "c">]><fcd-export a="&amp;&b;"/>`, "f:1: ", "the entity &b; is not expanded"},
		{"nested tags", "<fcd-export>\n" + strings.Repeat("<a>", 2_000_000), "f:2: ", "nested"},
		{"endless tag", "<fcd-export a='" + strings.Repeat("x", 5<<20), "f:1: ", "limit"},
		{"cut gzip", zipped[:len(zipped)-4], "f:13: ", "cut off"},
		{"damaged gzip", zipped[:len(zipped)-8] + "12345678", "f:13: ", "damaged"},
		{"gzip bomb", gzipped("<fcd-export>") + strings.Repeat(gzipped(strings.Repeat(" ", 4<<20)), 1000), "f:1: ", "limit"},
		{"gzip bomb of rows", gzipped("time,id,x,y,z\n") + strings.Repeat(gzipped(strings.Repeat("0,a,0,0,"+strings.Repeat("z", 500)+"\n", 8000)), 1000), "f:", "times its size"},
	} {
		t.Run(c.name, func(t *testing.T) { wantRefusal(t, c.text, Options{}, c.place, c.cause) })
	}
}

func TestXMLCutAnywhereIsRefused(t *testing.T) {
	for n := range len(cleanFCD) - 1 {
		wantRefusal(t, cleanFCD[:n], Options{})
	}
}

func TestVehiclesAtOnceAreLimited(t *testing.T) {
	// Each half alone is allowed. They meet at 1 s, where one is interpolated.
	var b strings.Builder
	b.WriteString("time,id,x,y\n")
	for at := range 3 {
		for i := range maxAtOnce/2 + 1 {
			fmt.Fprintf(&b, "%d,%d,500,0\n", at, 2*i+at%2)
		}
	}
	wantRefusal(t, b.String(), Options{ScratchDir: t.TempDir()}, "1000002 vehicles at 1 s")
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		"step_s":              {Step: -1},
		"duration":            {Duration: math.NaN()},
		"steps":               {Duration: 1e9},
		"trace.max_gap_s":     {MaxGap: -1},
		"trace.max_speed_mps": {MaxSpeed: math.Inf(1)},
		"auto, metres":        {Coordinates: "feet"},
		"hold metres":         {Coordinates: "degrees"},
		"is in s":             {TimeUnit: "ms"},
		"trace.encoding":      {Encoding: "klingon"},
	} {
		t.Run(want, func(t *testing.T) { wantRefusal(t, headed("time_s,id,x_m,y_m,speed"), o, want) })
	}
}

// cancelling is an endless trace that interrupts its reader.
type cancelling struct {
	io.Seeker
	cancel func()
}

func (c cancelling) Read(p []byte) (int, error) {
	c.cancel()
	return copy(p, cleanCSV), nil
}

func TestOpeningStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := load(ctx, "f", cancelling{cancel: cancel}, Options{Step: 1})
	if !errors.Is(err, context.Canceled) || errors.Is(err, ErrBad) {
		t.Errorf("got %v", err)
	}
}

func TestUnusableScratchFolderIsNotBadInput(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := open(t, "time,id,x,y\n"+strings.Repeat("0,a,500,0\n", memoryLen), Options{ScratchDir: file})
	if err == nil || errors.Is(err, ErrBad) || !strings.Contains(err.Error(), "scratch") {
		t.Errorf("got %v", err)
	}
}
