package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// sidelink times both sidelinks against the packet model of 802.11p, on the case jam and on the scenario.
func (b *bench) sidelink() error {
	city, err := b.copyScenario()
	if err != nil {
		return err
	}
	jam, err := filepath.Abs(filepath.Join("model", "testdata", "ns3", "drives", "jam.csv"))
	if err != nil {
		return err
	}
	technologies := []string{"802.11p", "lte-v2x", "nr-v2x"}
	printTableHeader("Case", "Technology", "Processor time without SUMO (s)", "With SUMO (s)", "Against 802.11p, with SUMO", "Memory (MB)")
	for _, v := range []variant{
		{"jam", append(fadingChannel(2.3, 3), jam)},
		{"The scenario, `--channel urban`", []string{city.config, "--duration", fmt.Sprint(b.duration), "--preset", "its-g5", "--channel", "urban"}},
	} {
		var jobs []job
		for _, technology := range technologies {
			run := []string{"run", "--model", models.Reference.Name, "--no-report", "--set", "packet.traffic=periodic", "--set", "radio.technology=" + technology}
			jobs = append(jobs, b.command("sidelink", slices.Concat(run, v.args)...))
		}
		times, err := b.measure(jobs...)
		if err != nil {
			return err
		}
		for k, t := range times {
			fmt.Printf("| %s | %s | %.2f | %.2f | %.2f | %.0f |\n", v.name, technologies[k], t.ownProcessor, t.processor, t.processor/times[0].processor, t.megabytes)
		}
	}
	return nil
}
