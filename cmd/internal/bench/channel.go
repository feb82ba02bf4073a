package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// fadingChannel is reception by SINR with 300-byte messages at 10 Hz.
func fadingChannel(exponent, nakagamiM float64) []string {
	return []string{
		"--preset", "its-g5", "--set", "hearing.rule=sinr", "--set", fmt.Sprint("hearing.exponent=", exponent),
		"--set", "hearing.fading=nakagami", "--set", fmt.Sprint("hearing.nakagami_m=", nakagamiM),
	}
}

// variant is a named set of arguments to `crosstalk run`.
type variant struct {
	name string
	args []string
}

// pair times two variants of a run with each model, and prints the second's time
// over the first's. If sumoAlone is not nil, it also holds the second against it.
func (b *bench) pair(first, second variant, sumoAlone job) error {
	var jobs []job
	for _, model := range models.Names() {
		for _, v := range []variant{first, second} {
			jobs = append(jobs, b.command("pair", slices.Concat([]string{"run", "--model", model, "--no-report"}, v.args)...))
		}
	}
	columns := []string{"Model", first.name + " (s)", second.name + " (s)", "Ratio (middle half of the rounds)", "Memory of the second (MB)"}
	if sumoAlone != nil {
		jobs, columns = append(jobs, sumoAlone), append(columns, "The second × SUMO alone")
	}
	times, err := b.measure(jobs...)
	if err != nil {
		return err
	}
	printTableHeader(columns...)
	for k, model := range models.Names() {
		a, z := times[2*k], times[2*k+1]
		fmt.Printf("| `%s` | %.2f | %.2f | %s | %.0f |", model, a.seconds, z.seconds, z.over(a), z.megabytes)
		if sumoAlone != nil {
			fmt.Printf(" %s |", z.over(times[len(jobs)-1]))
		}
		fmt.Println()
	}
	return nil
}

// cityAgainstDisk times the scenario with the given arguments against `its-g5` on the disk.
func (b *bench) cityAgainstDisk(name string, args ...string) error {
	city, err := b.copyScenario()
	if err != nil {
		return err
	}
	run := []string{city.config, "--duration", fmt.Sprint(b.duration)}
	return b.pair(variant{"`its-g5` on the disk", slices.Concat(run, []string{"--preset", "its-g5"})},
		variant{name, slices.Concat(run, args)}, b.program(b.sumo, city.sumoArgs...))
}

// fading times the scenario on a physical channel.
func (b *bench) fading() error {
	return b.cityAgainstDisk("With exponent 2.7 and Rayleigh fading", fadingChannel(2.7, 1)...)
}

// etsi times the scenario with CAMs and congestion control.
func (b *bench) etsi() error { return b.cityAgainstDisk("`etsi`", "--preset", "etsi") }

// buildings times the traffic of an imported map on the urban channel and with the link budget.
func (b *bench) buildings() error {
	if b.imported == "" {
		return errors.New("the part buildings needs -import, a folder that `crosstalk import` has made")
	}
	config, err := filepath.Abs(filepath.Join(b.imported, "map.sumocfg"))
	if err != nil {
		return err
	}
	run := []string{config, "--duration", fmt.Sprint(b.duration)}
	return b.pair(variant{"`budget`", slices.Concat(run, []string{"--set", "hearing.rule=budget"})},
		variant{"`--channel urban`", slices.Concat(run, []string{"--channel", "urban"})}, nil)
}

// scaling times ten times the vehicles at one density, on a physical channel. Even
// the smaller square is several times as wide as a frame carries, or its vehicles
// would have fewer neighbours.
func (b *bench) scaling() error {
	const perSquareMetre, seconds = 100e-6, 10
	var sizes []variant
	for _, vehicles := range []int{2000, 20_000} {
		name := fmt.Sprintf("scaling%d.csv", vehicles)
		trace := straightDrives(vehicles, math.Sqrt(float64(vehicles)/perSquareMetre), 14, seconds)
		if err := os.WriteFile(filepath.Join(b.dir, name), trace, 0o666); err != nil {
			return err
		}
		sizes = append(sizes, variant{
			fmt.Sprint(vehicles, " vehicles at 100 per km², with fading"),
			append(fadingChannel(2.7, 1), name, "--set", fmt.Sprint("output.interval_s=", traceSampling)),
		})
	}
	return b.pair(sizes[0], sizes[1], nil)
}

// jam times ns-3 and the packet model on the reference case of that name.
func (b *bench) jam() error {
	const (
		counted   = 10
		simulated = counted + 1.6 // s, with ns-3's warm-up and the time for its queues to empty
	)
	cases, err := b.buildNS3("drive")
	if err != nil {
		return err
	}
	trace := filepath.Join(cases, "drives", "jam.csv")
	times, err := b.measure(
		b.program("./drive", "--trace="+trace, "--path=2.3", "--nakagami=3", "--ring=30"),
		medianOf(9, b.command("jam", jamArguments(trace)...)),
	)
	if err != nil {
		return err
	}
	ns3, ours := times[0].seconds, times[1].seconds
	printTableHeader("The case jam", "Simulated (s)", "Time (s)", "Against ns-3, for each simulated second")
	fmt.Printf("| ns-3 | %g | %.1f | |\n", simulated, ns3)
	fmt.Printf("| `run --model packet --no-report` | %d | %.3f | %.0f times as fast |\n", counted, ours, ns3/simulated/(ours/counted))
	return nil
}

// jamArguments runs the trace of the case jam on the channel that ns-3 is given.
func jamArguments(trace string) []string {
	return append([]string{
		"run", trace, "--model", models.Reference.Name, "--no-report", "--set", "hearing.sense_dbm=-88", "--set", "output.distance_m=600",
	}, fadingChannel(2.3, 3)...)
}
