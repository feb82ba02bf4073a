package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
	"github.com/crosstalk-sim/crosstalk/traci"
)

//go:embed client.py
var pythonClient string

const step = 0.1

// scenarioCopy is the scenario in the scratch folder.
type scenarioCopy struct {
	config   string
	steps    int
	sumoArgs []string // that run it in SUMO alone
}

// copyScenario makes a fresh copy, because a scenario may write output files into its folder.
func (b *bench) copyScenario() (c scenarioCopy, err error) {
	folder, err := os.MkdirTemp(b.dir, "scenario")
	if err != nil {
		return c, err
	}
	if err := os.CopyFS(folder, os.DirFS(filepath.Dir(b.scenario))); err != nil {
		return c, err
	}
	c.config, c.steps = filepath.Join(folder, filepath.Base(b.scenario)), int(b.duration/step+0.5)+1
	scenario, err := scenarios.Open(c.config)
	if err != nil {
		return c, err
	}
	c.sumoArgs = []string{"-c", c.config, "--step-length", fmt.Sprint(step), "--end", fmt.Sprint(scenario.Begin + float64(c.steps)*step), "--xml-validation", "never", "--no-step-log"}
	return c, nil
}

// city times a SUMO scenario: SUMO alone, the usual ways to export its
// positions, and crosstalk with each model.
func (b *bench) city() error {
	scenario, err := b.copyScenario()
	if err != nil {
		return err
	}
	config, steps, sumo := scenario.config, scenario.steps, scenario.sumoArgs
	names := []string{"SUMO alone", "TraCI client that decodes nothing", "SUMO writing FCD", "SUMO's Python client, no radio"}
	jobs := []job{
		b.program(b.sumo, sumo...),
		func() (timing, error) { return b.bareClient(config, steps) },
		b.program(b.sumo, slices.Concat(sumo, []string{"--fcd-output", "fcd.xml"})...),
		b.program("python3", slices.Concat([]string{"-c", pythonClient, fmt.Sprint(steps), b.sumo}, sumo)...),
	}
	baselines := len(jobs)
	for _, model := range models.Names() {
		names = append(names, "`crosstalk run --model "+model+"`")
		jobs = append(jobs, b.command("city", "run", config, "--duration", fmt.Sprint(b.duration), "--model", model, "--no-report"))
	}
	times, err := b.measure(jobs...)
	if err != nil {
		return err
	}
	count, err := b.vehicleSteps("city")
	if err != nil {
		return err
	}
	b.sumoAlone, b.sumoVehicleSteps = jobs[0], count
	fmt.Printf("\n%s, %g s: %.0f vehicle-steps, %.0f a second for SUMO alone\n", filepath.Base(b.scenario), b.duration, count, count/times[0].seconds)
	printTableHeader("Run", "Time (s)", "From … to", "× SUMO alone", "crosstalk's memory (MB)")
	for j, t := range times {
		memory := ""
		if j >= baselines {
			memory = fmt.Sprintf("%.0f", t.megabytes)
		}
		fmt.Printf("| %s | %.2f | %.1f … %.1f | %.2f | %s |\n", names[j], t.seconds, slices.Min(t.rounds), slices.Max(t.rounds), t.seconds/times[0].seconds, memory)
	}
	return nil
}

// bareClient has SUMO send every position and speed, and decodes none of them.
func (b *bench) bareClient(config string, steps int) (timing, error) {
	ctx, began := context.Background(), time.Now()
	sumo, err := bridge.StartSUMO(ctx, bridge.SUMOOptions{Config: config, Step: step})
	if err != nil {
		return timing{}, err
	}
	err = sumo.Client().SubscribeContext(ctx, traci.DomainSimulation, "", 1e9, traci.Vehicle.Position, traci.Vehicle.Speed)
	for k := 0; k < steps && err == nil; k++ {
		err = sumo.Client().Step(ctx, nil)
	}
	err = cmp.Or(sumo.Explain(err), sumo.Close())
	return timing{seconds: time.Since(began).Seconds()}, err
}

// long shows that memory does not grow with a run's length.
func (b *bench) long() error {
	scenario, err := filepath.Abs(b.scenario)
	if err != nil {
		return err
	}
	printTableHeader(fmt.Sprintf("Model, over %g s", 10*b.duration), "Time (s)", "Vehicle-steps", "crosstalk's memory (MB)")
	for _, model := range models.Names() {
		t, err := b.command("long", "run", scenario, "--duration", fmt.Sprint(10*b.duration), "--model", model, "--no-report")()
		if err != nil {
			return err
		}
		count, err := b.vehicleSteps("long")
		if err != nil {
			return err
		}
		fmt.Printf("| `%s` | %.1f | %.0f | %.0f |\n", model, t.seconds, count, t.megabytes)
	}
	return nil
}
