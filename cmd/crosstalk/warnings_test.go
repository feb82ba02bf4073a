package main

import (
	"strings"
	"testing"
)

func TestTheTerminalShowsWhatBearsOnTheResult(t *testing.T) {
	f := copyBuildings(t)
	f.command("import --at 48,11 --osm cut.osm --out map", 0, "")
	put(t, f.dir, "map/netconvert.log", "Warning: Discarding unknown compound 'cycleway'.\n")
	const input = " map --duration 1 --no-report --out "
	for line, warnings := range map[string]int{"run" + input + "r": 2, "compare" + input + "c": 1, "sweep --seeds 2" + input + "s": 2} {
		log := f.command(line, 0, "WRN the map lacks nodes").stderr.String()
		if strings.Count(log, "WRN") != warnings || strings.Count(log, "minor notes: ") != 1 || strings.Contains(log, "cycleway") {
			t.Errorf("%s logs:\n%s", line, log)
		}
	}
	f.has("r/summary.json", "cycleway", "the signal plan is guessed", "of the vehicle-steps")
	f.command("run --log-format json"+input+"json", 0, "cycleway")
}

func TestAReportLeadsWithWhatBearsOnTheResult(t *testing.T) {
	f := copyBuildings(t)
	f.command("import --at 48,11 --osm cut.osm --out map", 0, "")
	put(t, f.dir, "map/netconvert.log", "Warning: Discarding unknown compound 'cycleway'.\n")
	for out, command := range map[string]string{"r": "run", "c": "compare", "s": "sweep --seeds 2"} {
		f.command(command+" map --duration 1 --out "+out, 0, "")
		top, rest, _ := strings.Cut(f.read(out+"/report.html"), `<div class="overview`)
		before, folded, _ := strings.Cut(rest, `<details class="notes"><summary>Minor notes: `)
		if !strings.Contains(top, "The map lacks nodes") || strings.Contains(top+before, "cycleway") || !strings.Contains(folded, "cycleway") {
			t.Errorf("%s: the notes are not sorted", command)
		}
	}
}
