package trace

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// noted plays a file, and returns its frames and its notes.
func noted(t *testing.T, text string, o Options) (frames []string, notes string) {
	t.Helper()
	o.Note = func(note string) { notes += note + "\n" }
	return play(t, text, o), notes
}

const ns2Start = "$node_(0) set X_ 0.0 / $node_(0) set Y_ 5.0 / $node_(0) set Z_ 0"

func TestNS2Movement(t *testing.T) {
	at := func(time, command string) string { return ` / $ns_ at ` + time + ` "$node_(0) ` + command + `"` }
	for _, c := range []struct {
		name, text string
		duration   float64
		want       string
	}{
		{"waits, drives and ends on arrival", ns2Start + at("1", "setdest 20 5 10"), 0, "0 0=0,5,0 / 1 0=0,5,10 / 2 0=10,5,10 / 3 0=20,5,0"},
		{"stays after arrival", ns2Start + at("0", "setdest 15 5 10"), 3, "0 0=0,5,10 / 1 0=10,5,10 / 2 0=15,5,0 / 3 0=15,5,0"},
		{"turns before arrival", ns2Start + at("0", "setdest 900 5 10") + at("1.5", "setdest 15 8 2"), 0, "0 0=0,5,10 / 1 0=10,5,10 / 2 0=15,6,2 / 3 0=15,8,0"},
		{"a speed of 0 stops", ns2Start + at("0", "setdest 900 5 10") + at("1", "setdest 50 50 0"), 2, "0 0=0,5,10 / 1 0=10,5,0 / 2 0=10,5,0"},
		{"the later of two commands holds", ns2Start + at("0", "setdest 900 5 10") + at("0", "setdest 0 6 1"), 0, "0 0=0,5,1 / 1 0=0,6,0"},
		{"jumps", ns2Start + at("1.5", "set X_ 700") + at("1.5", "set Y_ 9"), 2, "0 0=0,5,0 / 1 0=0,5,0 / 2 0=700,9,0"},
		{"a far goal ends with the duration", ns2Start + at("0", "setdest 1e7 5 0.001"), 1, "0 0=0,5,0.001 / 1 0=0.001,5,0.001"},
		{"long legs are no absences", ns2Start + at("0", "setdest 4e5 5 400"), 1, "0 0=0,5,400 / 1 0=400,5,400"},
		{"any order, with comments", "# made by setdest" + at("1", "setdest 1 7 2") + " ;# turn" + at("0", "setdest 9 5 1 ") +
			" / $god_ set-dist 0 1 2 / " + ns2Start, 0, "0 0=0,5,1 / 1 0=1,5,2 / 2 0=1,7,0"},
		{"nobody moves", ns2Start, 1, "0 0=0,5,0 / 1 0=0,5,0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if diff := cmp.Diff(strings.Split(c.want, " / "), play(t, lines(c.text), Options{Duration: c.duration})); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestNS2OfTraceExporterHasNoWaitingNodes(t *testing.T) {
	frames, notes := noted(t, lines(ns2Start+` / $ns_ at 10.0 "$node_(0) setdest 0.0 5.0 0.00" / $ns_ at 11.0 "$node_(0) setdest 2.0 5.0 2.00" / `+
		`$ns_ at 12.0 "$node_(0) setdest 6.0 5.0 4.00" / $node_(1) set X_ 7 / $node_(1) set Y_ 7 / $ns_ at 12.0 "$node_(1) setdest 7 7 0" / `+
		`$ns_ at 13.0 "$node_(1) setdest 8 7 1"`), Options{})
	if want := []string{"10 0=0,5,0", "11 0=0,5,2", "12 0=2,5,4 1=7,7,0", "13 1=7,7,1"}; !slices.Equal(frames, want) || !strings.Contains(notes, "traceExporter") {
		t.Errorf("got %q with notes %q", frames, notes)
	}
}

func TestNS2SaysWhatItLeavesOut(t *testing.T) {
	_, notes := noted(t, lines(`$node_(3) set Z_ 1.5 / $ns_ at 1 "$node_(3) start" / $ns_ at 1 "$node_(3) setdest 1 1 1"`), Options{})
	for _, want := range []string{"heights", "left out: 1, the first on line 2", "start at 0, as in ns-3: 1, such as node 3", "present for the whole run"} {
		if !strings.Contains(notes, want) {
			t.Errorf("%q lacks %q", notes, want)
		}
	}
}

func TestBadNS2IsRefused(t *testing.T) {
	for _, line := range []string{
		`$ns_ at 1 "$node_(0) setdest 1 2`, `$ns_ at 1 "$node_(0) setdest 1 2"`, `$ns_ at 1 "$node_(0) setdest 1 2 -3"`, `$ns_ at 1`,
		`$ns_ at -1 "$node_(0) setdest 1 2 3"`, `$ns_ at 1 "$node_($i) setdest 1 2 3"`, `$node_(0) setdest 1 2 3`, `$node_(1) set X_ NaN`,
	} {
		wantRefusal(t, lines(ns2Start+" / "+line), Options{}, "f:4: ")
	}
	wantRefusal(t, lines(ns2Start), Options{LengthUnit: "ft"}, "trace.length_unit does not apply")
}

func FuzzNS2(f *testing.F) {
	fuzzTrace(f, resaved(lines(ns2Start+` / $ns_ at 0.5 "$node_(0) setdest 9 5 1" / $ns_ at 2 "$node_(0) set X_ 3"`)))
}

func TestNS2InDegrees(t *testing.T) {
	// The nodes are 0.01° or 744 m apart, and the first drives a tenth of that way at 7.44 m/s.
	text := lines(`$node_(0) set X_ 11.00 / $node_(0) set Y_ 48.0001 / $node_(1) set X_ 11.01 / $node_(1) set Y_ 48.0001 / ` +
		`$ns_ at 0.1 "$node_(0) setdest 11.001 48.0001 7.44"`)
	wantRefusal(t, text, Options{}, "look like degrees, not metres; set trace.coordinates")
	p, err := open(t, text, Options{Coordinates: "degrees"})
	if err != nil {
		t.Fatal(err)
	}
	for advance(t, p) {
		_, first, _, _ := p.Vehicle(0)
		_, second, _, _ := p.Vehicle(1)
		if want := 745 - 7.44*max(0, p.Time()-0.1); math.Abs(second-first-want) > 2 {
			t.Errorf("at %g s the nodes are %.1f m apart, want %.1f", p.Time(), second-first, want)
		}
	}
	if p.Frames() != 11 {
		t.Errorf("the drive of 10 s has %d frames", p.Frames())
	}
	if frames := play(t, text, Options{Coordinates: "metres"}); !strings.HasPrefix(frames[0], "0 0=11,48.0001") {
		t.Errorf("as metres: %q", frames)
	}

	exported := lines(`$node_(0) set X_ 11.0 / $node_(0) set Y_ 48.0 / $ns_ at 0 "$node_(0) setdest 11.0 48.0 10" / $ns_ at 1 "$node_(0) setdest 11.000134 48.0 10"`)
	if _, notes := noted(t, exported, Options{}); !strings.Contains(notes, "the trace is in degrees") {
		t.Errorf("SUMO's export has the notes %q", notes)
	}
}
