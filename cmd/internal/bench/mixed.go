package main

import (
	"fmt"
	"slices"
)

// mixed times a SUMO scenario with half of its cars under Ploeg's law, against the same run with none.
func (b *bench) mixed() error {
	scenario, err := b.copyScenario()
	if err != nil {
		return err
	}
	plain := []string{"run", scenario.config, "--duration", fmt.Sprint(b.duration), "--no-report"}
	withShare := func(share string) job {
		return b.command("mixed", slices.Concat(plain, []string{"--set", "control.law=ploeg", "--set", "control.share=" + share})...)
	}
	times, err := b.measure(b.command("mixed", plain...), withShare("0"), withShare("0.5"))
	if err != nil {
		return err
	}
	printTableHeader("Controlled cars", "Time (s)", "From … to", "× no law")
	for j, name := range []string{"No law", "`control.share = 0`, which measures the traffic", "`control.share = 0.5`, `ploeg`"} {
		t := times[j]
		fmt.Printf("| %s | %.2f | %.1f … %.1f | %.2f |\n", name, t.seconds, slices.Min(t.rounds), slices.Max(t.rounds), t.seconds/times[0].seconds)
	}
	return nil
}
