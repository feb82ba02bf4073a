// Command bench times the built crosstalk, SUMO and ns-3, and prints the
// ratios as Markdown. Run it through `make bench`, on an otherwise idle
// machine.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// bench is one series of measurements, in a scratch folder.
type bench struct {
	crosstalk, sumo, sumoHome string
	scenario                  string
	duration                  float64
	repeats                   int
	dir                       string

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
	flag.Float64Var(&b.duration, "duration", 300, "simulated seconds of the scenario")
	flag.IntVar(&b.repeats, "repeats", 3, "runs of each kind, of which the median counts")
	parts := flag.String("parts", "city,traces,ns3", "what to measure: city, traces (after city), ns3, and long for ten times the duration")
	flag.Parse()
	if b.crosstalk, err = filepath.Abs(b.crosstalk); err != nil {
		return err
	}
	if b.sumo, err = bridge.FindSUMO("", false); err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "crosstalk-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	fmt.Printf("%d cores, %s, median of %d\n", runtime.NumCPU(), runtime.Version(), b.repeats)
	for name := range strings.SplitSeq(*parts, ",") {
		part := map[string]func() error{"city": b.city, "long": b.long, "traces": b.traces, "ns3": b.ns3}[name]
		if part == nil {
			return fmt.Errorf("-parts has %q; choose from city, long, traces and ns3", name)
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
