package bridge_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// BenchmarkTrace opens and plays traces of 50,000 vehicles at a step of 0.1 s.
func BenchmarkTrace(b *testing.B) {
	const vehicles, times = 50_000, 20
	for _, c := range []struct {
		name     string
		interval float64
	}{{"csv", 0.1}, {"csv", 5}, {"csv.gz", 0.1}, {"by-vehicle", 0.1}, {"degrees", 0.1}, {"fcd", 0.1}} {
		b.Run(fmt.Sprintf("%s/every=%vs", c.name, c.interval), func(b *testing.B) {
			dir := b.TempDir()
			path := filepath.Join(dir, "trace")
			if err := os.WriteFile(path, benchmarkTrace(c.name, vehicles, times, c.interval), 0o600); err != nil {
				b.Fatal(err)
			}
			var f bridge.Frame
			steps := 0
			b.ReportAllocs()
			for b.Loop() {
				trace, err := bridge.OpenTrace(b.Context(), path, bridge.TraceOptions{Step: 0.1, ScratchDir: dir})
				if err != nil {
					b.Fatal(err)
				}
				for range trace.Frames() {
					if err := trace.Next(b.Context(), &f); err != nil {
						b.Fatal(err)
					}
					steps += len(f.Vehicles)
				}
				trace.Close()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*vehicles*times), "ns/row")
			b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/vehicle-step")
		})
	}
}

func benchmarkTrace(form string, vehicles, times int, interval float64) []byte {
	head, row, tail := "time,id,x,y,speed\n", "%.1f,veh%d,%.2f,%.2f,13.90\n", ""
	scale, origin := 1.0, 0.0
	switch form {
	case "degrees":
		head, row, scale, origin = "time,id,lat,lon,speed\n", "%.1f,veh%d,%.6f,%.6f,13.90\n", 1/111e3, 45
	case "fcd":
		head, tail = "<fcd-export>\n<timestep time=\"0\">\n", "</timestep>\n</fcd-export>\n"
		row = `        <vehicle id="veh%[2]d" x="%.2[3]f" y="%.2[4]f" angle="90.00" type="DEFAULT_VEHTYPE" speed="13.90" pos="105.10" lane="a1b1_0" slope="0.00"/>` + "\n"
	}
	random := rand.New(rand.NewPCG(1, 1))
	starts := make([][2]float64, vehicles)
	for i := range starts {
		starts[i] = [2]float64{7000 * random.Float64(), 7000 * random.Float64()}
	}
	text := []byte(head)
	for i := range vehicles * times {
		k, v := i/vehicles, i%vehicles
		if form == "by-vehicle" {
			k, v = i%times, i/times
		}
		at := float64(k) * interval
		if form == "fcd" && v == 0 && k > 0 {
			text = fmt.Appendf(text, "</timestep>\n<timestep time=\"%.1f\">\n", at)
		}
		text = fmt.Appendf(text, row, at, v, origin+scale*(starts[v][0]+13.9*at), origin+scale*starts[v][1])
	}
	text = append(text, tail...)
	if form != "csv.gz" {
		return text
	}
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = z.Write(text) // a buffer cannot fail
	_ = z.Close()
	return packed.Bytes()
}
