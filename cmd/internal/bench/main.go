// Command bench times the built crosstalk, SUMO and ns-3, and prints the
// ratios as Markdown. Run it through `make bench`, on an otherwise idle
// machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// bench is one series of measurements, in a scratch folder.
type bench struct {
	crosstalk, sumo, sumoHome   string
	scenario, imported, release string
	osm, at                     string
	duration                    float64
	repeats                     int
	dir                         string

	// The city part sets these: the job that runs SUMO alone, and its vehicle-steps.
	sumoAlone        job
	sumoVehicleSteps float64
}

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run() (err error) {
	b := &bench{sumoHome: os.Getenv("SUMO_HOME")}
	if b.sumoHome == "" {
		b.sumoHome = "/usr/share/sumo"
	}
	flag.StringVar(&b.crosstalk, "crosstalk", "bin/crosstalk", "the binary to time")
	flag.StringVar(&b.scenario, "scenario", filepath.Join(b.sumoHome, "tools/game/A10KW.sumocfg"), "a .sumocfg; its folder is copied")
	flag.StringVar(&b.imported, "import", "", "a folder that `crosstalk import` has made, for the part buildings")
	flag.StringVar(&b.release, "release", "", "the binary of an earlier release, for the parts houses, open and disk")
	flag.StringVar(&b.osm, "osm", "", "an OpenStreetMap file for the part site, in place of Bad Hersfeld from $CROSSTALK_SHARED")
	flag.StringVar(&b.at, "at", "", "the LAT,LON of a junction in that file")
	flag.Float64Var(&b.duration, "duration", 300, "simulated seconds of the scenario")
	flag.IntVar(&b.repeats, "repeats", 3, "runs of each kind, of which the median counts")
	parts := flag.String("parts", "city,traces,ns3,jam,fading,etsi,scaling,blocks,street,site,control,mixed,sidelink",
		"what to measure; traces needs city before it, long takes ten times the duration, buildings needs -import, and houses, open and disk need -release")
	flag.Parse()
	if b.crosstalk, err = filepath.Abs(b.crosstalk); err != nil {
		return err
	}
	if b.release != "" {
		if b.release, err = filepath.Abs(b.release); err != nil {
			return err
		}
	}
	if b.sumo, err = bridge.FindSUMO("", false); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "crosstalk-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	fmt.Printf("%d cores, %s, median of %d\n", runtime.NumCPU(), runtime.Version(), b.repeats)
	known := map[string]func() error{
		"city": b.city, "long": b.long, "traces": b.traces, "ns3": b.ns3,
		"jam": b.jam, "fading": b.fading, "etsi": b.etsi, "buildings": b.buildings, "scaling": b.scaling, "control": b.control, "mixed": b.mixed,
		"houses": b.houses, "open": b.open, "blocks": b.blocks, "disk": b.disk, "street": b.street, "sidelink": b.sidelink, "site": b.site,
	}
	for name := range strings.SplitSeq(*parts, ",") {
		part := known[name]
		if part == nil {
			return fmt.Errorf("-parts has %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		}
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}

func printTableHeader(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}
