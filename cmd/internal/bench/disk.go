package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
)

// disk times a large trace on the disk, and the case jam, beside the release.
func (b *bench) disk() error {
	release, err := b.ofRelease()
	if err != nil {
		return err
	}
	jam, err := filepath.Abs("model/testdata/ns3/drives/jam.csv")
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(b.dir, "disk.csv"), straightDrives(5000, math.Sqrt(5000e3), 14, 30), 0o666); err != nil {
		return err
	}
	cars := []string{"run", "disk.csv", "--no-report", "--set", fmt.Sprint("output.interval_s=", traceSampling)}
	cases := []variant{
		{"30 s of 5,000 cars, `paper`", cars},
		{"10 s of them, `packet`", slices.Concat(cars, []string{"--model", "packet", "--duration", "10"})},
		{"The case jam", jamArguments(jam)},
	}
	var jobs []job
	for _, c := range cases {
		jobs = append(jobs, release.command("disk", c.args...), b.command("disk", c.args...))
	}
	times, err := b.measure(jobs...)
	if err != nil {
		return err
	}
	printTableHeader("Beside the release", "Its processor time (s)", "Now (s)", "Ratio", "Ratio by the wall clock")
	for k, c := range cases {
		was, is := times[2*k], times[2*k+1]
		fmt.Printf("| %s | %.3f | %.3f | %.2f | %s |\n", c.name, was.processor, is.processor, is.processor/was.processor, is.over(was))
	}
	return nil
}
