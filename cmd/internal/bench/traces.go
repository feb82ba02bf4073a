package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// traceSampling is the time in s between two positions of a vehicle in a trace.
const traceSampling = 5

// traces times large traces against the rate of SUMO alone.
func (b *bench) traces() error {
	if b.sumoAlone == nil {
		return errors.New("-parts needs city before traces, which are compared with it")
	}
	const seconds = 30
	cases := []struct {
		name        string
		vehicles    int
		side, speed float64
		interval    float64
	}{
		{"5,000 at 1,000 per km², rows every 5 s", 5000, math.Sqrt(5000e3), 14, traceSampling},
		{"50,000 at 1,000 per km², rows every 5 s", 50_000, math.Sqrt(50_000e3), 14, traceSampling},
		{"1,000 all in range, rows every step", 1000, 50, 0.2, step},
	}
	var jobs []job
	for k, c := range cases {
		name := fmt.Sprint("trace", k)
		if err := os.WriteFile(filepath.Join(b.dir, name+".csv"), straightDrives(c.vehicles, c.side, c.speed, seconds), 0o666); err != nil {
			return err
		}
		jobs = append(jobs, b.command(name, "run", name+".csv", "--set", fmt.Sprint("output.interval_s=", c.interval), "--no-report"))
	}
	times, err := b.measure(append(jobs, b.sumoAlone)...)
	if err != nil {
		return err
	}
	sumoRate := b.sumoVehicleSteps / times[len(cases)].seconds
	printTableHeader(fmt.Sprintf("Vehicles in a trace of %d s", seconds), "Time (s)", "Vehicle-steps a second", "× SUMO alone's rate", "Memory (MB)")
	for k, t := range times[:len(cases)] {
		count, err := b.vehicleSteps(fmt.Sprint("trace", k))
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.2f | %.0f | %.2f | %.0f |\n", cases[k].name, t.seconds, count/t.seconds, count/t.seconds/sumoRate, t.megabytes)
	}
	fmt.Printf("\n50,000 vehicles take %.1f times as long as 5,000.\n", times[1].seconds/times[0].seconds)
	return nil
}

// straightDrives is a trace of vehicles that start anywhere in a square, and keep a
// random heading and a random speed up to the given one.
func straightDrives(vehicles int, side, speed, seconds float64) []byte {
	rng, text := rand.New(rand.NewPCG(1, 1)), []byte("time,id,x,y,speed\n")
	starts := make([][4]float64, vehicles)
	for i := range starts {
		starts[i] = [4]float64{side * rng.Float64(), side * rng.Float64(), speed * rng.Float64(), 2 * math.Pi * rng.Float64()}
	}
	for t := 0.0; t <= seconds; t += traceSampling {
		for i, s := range starts {
			text = fmt.Appendf(text, "%g,v%d,%.2f,%.2f,%.2f\n", t, i, 1000+s[0]+t*s[2]*math.Cos(s[3]), 1000+s[1]+t*s[2]*math.Sin(s[3]), s[2])
		}
	}
	return text
}
