package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

// ns3 times ns-3 on the case all-in-range-72, and compares crosstalk with it.
func (b *bench) ns3() error {
	const (
		counted   = 10          // s
		simulated = counted + 2 // s, with the warm-up and the time for the queues to empty
		full      = 120         // s that crosstalk simulates, which is the case's full length
	)
	cases, err := b.buildNS3("broadcast")
	if err != nil {
		return err
	}
	positions := filepath.Join(cases, "all-in-range-72.positions.csv")
	if err := parkedTrace(positions, filepath.Join(b.dir, "parked.csv"), full); err != nil {
		return err
	}
	times, err := b.measure(
		b.program("./broadcast", "--positions="+positions, fmt.Sprint("--seconds=", counted)),
		b.command("parked", "run", "parked.csv", "--model", models.Reference.Name, "--set", "radio.airtime_us=152", "--no-report"),
		b.command("parked", "run", "parked.csv", "--model", models.Reference.Name, "--set", "radio.airtime_us=152"),
		b.command("compare", "compare"),
		b.command("sweep", "sweep", "--mobility", "paper", "--seeds", "1000"),
	)
	if err != nil {
		return err
	}
	ns3PerSecond := times[0].seconds / simulated
	printTableHeader("Run", "Time (s)", "Against ns-3")
	fmt.Printf("| ns-3, %d s of all-in-range-72 | %.2f | %.2f s for each simulated second |\n", simulated, times[0].seconds, ns3PerSecond)
	for k, report := range []string{"without", "with"} {
		t := times[1+k].seconds
		fmt.Printf("| `run --model packet`, %d s of it, %s a report | %.3f | %.0f times as fast |\n", full, report, t, ns3PerSecond*full/t)
	}
	fmt.Printf("| `compare` with its report | %.2f | 1/%.0f of its time for 30 s |\n", times[3].seconds, 30*ns3PerSecond/times[3].seconds)
	fmt.Printf("| `sweep --mobility paper --seeds 1000` | %.2f | %.2f of its time for 10 s |\n", times[4].seconds, times[4].seconds/(10*ns3PerSecond))
	return nil
}

// buildNS3 compiles one of the ns-3 programs, and returns the folder of the reference cases.
func (b *bench) buildNS3(program string) (cases string, err error) {
	if cases, err = filepath.Abs("model/testdata/ns3"); err != nil {
		return "", err
	}
	build := []string{"-O2", "-std=c++17", filepath.Join(cases, "tool", program+".cc"), "-o", program}
	for module := range strings.FieldsSeq("wave wifi buildings mobility network propagation core") {
		build = append(build, "-lns3-"+module)
	}
	_, err = b.program("g++", build...)()
	return cases, err
}

// parkedTrace turns id,x,y rows into a trace of vehicles that stand still.
func parkedTrace(positions, path string, seconds int) error {
	text, err := os.ReadFile(positions)
	if err != nil {
		return err
	}
	trace := []byte("time,id,x,y\n")
	for _, time := range []int{0, seconds} {
		for _, row := range strings.Fields(string(text))[1:] {
			trace = fmt.Appendf(trace, "%d,%s\n", time, row)
		}
	}
	return os.WriteFile(path, trace, 0o666)
}
