package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/messages"
)

var (
	urbanChannel = []string{"--preset", "etsi", "--channel", "urban", "--no-report"}
	urbanModels  = []string{"packet", "refined"}
)

// ofRelease returns the same bench with the release's binary.
func (b *bench) ofRelease() (*bench, error) {
	if b.release == "" {
		return nil, errors.New("this part needs -release, the binary of an earlier release")
	}
	release := *b
	release.crosstalk = b.release
	return &release, nil
}

// againstRelease prints, for each model, the processor time of a run on the urban channel
// beside that of the release. If sumoAlone is not nil, it also holds the run against it.
func (b *bench) againstRelease(name string, sumoAlone job, args ...string) error {
	release, err := b.ofRelease()
	if err != nil {
		return err
	}
	var jobs []job
	for _, model := range urbanModels {
		run := slices.Concat([]string{"run", "--model", model}, args, urbanChannel)
		jobs = append(jobs, release.command("release-"+model, run...), b.command(model, run...))
	}
	columns := []string{name, "Release's processor time (s)", "Now (s)", "Ratio", "Wall clock now (s)", "Memory now (MB)", "Change in PDR (points)"}
	if sumoAlone != nil {
		jobs, columns = append(jobs, sumoAlone), append(columns, "Ratio without SUMO's own time", "Wall clock × SUMO alone")
	}
	times, err := b.measure(jobs...)
	if err != nil {
		return err
	}
	printTableHeader(columns...)
	for k, model := range urbanModels {
		was, is := times[2*k], times[2*k+1]
		before, err := runfolder.Open(filepath.Join(b.dir, "release-"+model))
		if err != nil {
			return err
		}
		after, err := runfolder.Open(filepath.Join(b.dir, model))
		if err != nil {
			return err
		}
		change := after.Summary.Classes[messages.CAMClass].PDR - before.Summary.Classes[messages.CAMClass].PDR
		fmt.Printf("| `%s` | %.2f | %.2f | %.3f |", model, was.processor, is.processor, is.processor/was.processor)
		fmt.Printf(" %.2f | %.0f | %+.2f |", is.seconds, is.megabytes, 100*change)
		if sumoAlone != nil {
			fmt.Printf(" %.2f | %s |", is.ownProcessor/was.ownProcessor, is.over(times[len(jobs)-1]))
		}
		fmt.Println()
	}
	return nil
}

// houses times 3,000 cars among 16,000 houses.
func (b *bench) houses() error {
	folder, err := filepath.Abs("cmd/internal/bench/testdata")
	if err != nil {
		return err
	}
	return b.againstRelease("1 s of 3,000 cars among houses", nil,
		filepath.Join(folder, "cars3000.csv.gz"), "--duration", "1", "--set", "hearing.buildings="+filepath.Join(folder, "houses.xml.gz"))
}

// street prints the processor time with vehicles in the way beside that without: among
// the houses, and on the imported map if there is one.
func (b *bench) street() error {
	folder, err := filepath.Abs("cmd/internal/bench/testdata")
	if err != nil {
		return err
	}
	cases := []variant{{"3,000 cars among houses", []string{
		filepath.Join(folder, "cars3000.csv.gz"), "--duration", "1", "--set", "hearing.buildings=" + filepath.Join(folder, "houses.xml.gz"),
	}}}
	if b.imported != "" {
		config, err := filepath.Abs(filepath.Join(b.imported, "map.sumocfg"))
		if err != nil {
			return err
		}
		cases = append(cases, variant{"The imported map", []string{config, "--duration", fmt.Sprint(b.duration)}})
	}
	printTableHeader("Case", "Model", "Processor time of `urban` (s)", "Of `street` (s)", "Ratio")
	for _, c := range cases {
		for _, model := range urbanModels {
			on := func(channel string) job {
				return b.command(channel, slices.Concat([]string{"run", "--model", model, "--preset", "etsi", "--channel", channel, "--no-report"}, c.args)...)
			}
			times, err := b.measure(on("urban"), on("street"))
			if err != nil {
				return err
			}
			urban, street := times[0].processor, times[1].processor
			fmt.Printf("| %s | `%s` | %.2f | %.2f | %.2f |\n", c.name, model, urban, street, street/urban)
		}
	}
	return nil
}

// open times the scenario on the urban channel. Without buildings, every pair of radios matters there.
func (b *bench) open() error {
	city, err := b.copyScenario()
	if err != nil {
		return err
	}
	return b.againstRelease("The scenario", b.program(b.sumo, city.sumoArgs...), city.config, "--duration", fmt.Sprint(b.duration))
}

// blocks times ten times the cars at one density, among blocks of buildings.
func (b *bench) blocks() error {
	const perSquareMetre = 306e-6
	var jobs []job
	for _, cars := range []int{1500, 15_000} {
		trace, polygons := fmt.Sprintf("blocks%d.csv", cars), fmt.Sprintf("blocks%d.xml", cars)
		drives, buildings := gridCity(cars, int(math.Sqrt(float64(cars)/perSquareMetre)/100+0.5))
		if err := errors.Join(os.WriteFile(filepath.Join(b.dir, trace), drives, 0o666), os.WriteFile(filepath.Join(b.dir, polygons), buildings, 0o666)); err != nil {
			return err
		}
		for _, model := range urbanModels {
			jobs = append(jobs, b.command("urban", append([]string{"run", trace, "--model", model, "--set", "hearing.buildings=" + polygons}, urbanChannel...)...))
		}
	}
	times, err := b.measure(jobs...)
	if err != nil {
		return err
	}
	printTableHeader("3 s among blocks", "Processor time of 1,500 cars (s)", "Of 15,000 (s)", "Ratio", "Their wall clock (s)", "Their memory (MB)")
	for k, model := range urbanModels {
		few, many := times[k], times[len(urbanModels)+k]
		fmt.Printf("| `%s` | %.2f | %.2f | %.1f | %.2f | %.0f |\n", model, few.processor, many.processor, many.processor/few.processor, many.seconds, many.megabytes)
	}
	return nil
}

// gridCity returns 3 s of cars on straight streets 100 m apart, and the blocks between those.
func gridCity(cars, streets int) (trace, polygons []byte) {
	polygons = []byte("<additional>\n")
	for k := range streets * streets {
		x, y := k/streets*100+10, k%streets*100+10
		polygons = fmt.Appendf(polygons, `<poly id="%d" type="building" shape="%d,%d %d,%[3]d %[4]d,%[5]d %[2]d,%[5]d"/>`+"\n", k, x, y, x+72, y+72)
	}
	trace = []byte("time,id,x,y,speed\n")
	for t := range 4 {
		rng := rand.New(rand.NewPCG(1, 1)) // Each second draws the same cars.
		for car := range cars {
			direction, speed := float64(2*rng.IntN(2)-1), 14*rng.Float64()
			x, y := 100*float64(streets)*rng.Float64()+direction*speed*float64(t), 100*float64(rng.IntN(streets))-2*direction
			if car%2 == 1 {
				x, y = y, x
			}
			trace = fmt.Appendf(trace, "%d,v%d,%.2f,%.2f,%.2f\n", t, car, x, y, speed)
		}
	}
	return trace, append(polygons, "</additional>\n"...)
}
