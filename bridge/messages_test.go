package bridge_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// camsByStep plays a trace, and returns the CAMs that the packet model generates in each step from 10 s on.
func camsByStep(t *testing.T, csv string, step float64) (cams []float64) {
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(csv), 0o644); err != nil {
		t.Fatal(err)
	}
	trace, err := bridge.OpenTrace(t.Context(), path, bridge.TraceOptions{Step: step})
	if err != nil {
		t.Fatal(err)
	}
	defer trace.Close()
	model, err := packet.New(edca.ITSG5(), packet.DefaultOptions())
	if err != nil {
		t.Fatal(err)
	}
	rules := &messages.Params{CAM: true, DCC: messages.Off, Sizes: []messages.Size{{Airtime: 500e-6, Share: 1}}}
	count := bridge.SinkFunc(func(s *bridge.Step) error {
		if s.Time >= 10 {
			cams = append(cams, 0)
			for _, traffic := range s.Result.Traffic {
				cams[len(cams)-1] += traffic[messages.CAMClass].Generated
			}
		}
		return nil
	})
	if err := bridge.Run(t.Context(), trace, model, bridge.Options{Step: step, Hearing: hearing.Disk{Range: 1}, Messages: rules}, count); err != nil {
		t.Fatal(err)
	}
	return cams
}

func mean(values []float64) (mean float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return mean
}

func TestCAMsNeedNoSpeedsInATrace(t *testing.T) {
	const cars = 300
	var with, without strings.Builder
	with.WriteString("time,id,x,y,speed\n")
	without.WriteString("time,id,x,y\n")
	for second := range 21 {
		for car := range cars {
			phase := 0.5*float64(second) + float64(car)
			row := fmt.Sprintf("%d,v%d,%.3f,%d", second, car, 6*float64(second)+8*math.Sin(phase), 10*car)
			fmt.Fprintf(&with, "%s,%.3f\n", row, 6+4*math.Cos(phase))
			fmt.Fprintln(&without, row)
		}
	}
	want, got := camsByStep(t, with.String(), 0.1), camsByStep(t, without.String(), 0.1)
	if math.Abs(mean(got)/mean(want)-1) > 0.05 || slices.Max(got) > 1.25*slices.Max(want) {
		t.Errorf("%.1f CAMs in a step and at most %g; with speeds, %.1f and %g", mean(got), slices.Max(got), mean(want), slices.Max(want))
	}
}

func TestNoiseInATraceWithoutSpeedsIsNoMovement(t *testing.T) {
	const cars = 20
	rng := rand.New(rand.NewPCG(1, 1))
	for _, sampling := range []float64{0.1, 1} {
		var csv strings.Builder
		csv.WriteString("time,id,x,y\n")
		for k := 0.0; k*sampling < 40; k++ {
			for car := range cars {
				fmt.Fprintf(&csv, "%.1f,v%d,%.3f,%.3f\n", k*sampling, car, 10*float64(car)+0.3*rng.NormFloat64(), 0.3*rng.NormFloat64())
			}
		}
		for _, step := range []float64{0.1, 0.5} {
			if rate := mean(camsByStep(t, csv.String(), step)) / step / cars; math.Abs(rate-1) > 0.05 {
				t.Errorf("samples %g s apart, in steps of %g s: %.2f CAMs a second, want 1", sampling, step, rate)
			}
		}
	}
}

// gateRecord is what became of the beacons on the first link.
type gateRecord struct {
	generated []float64 // the times of those that arrived
	missed    int
	tally     radio.Tally
}

func (*gateRecord) Listens() radio.Listen { return radio.ListenLinks }

func (g *gateRecord) Write(s *bridge.Step) error {
	for _, r := range s.Result.Receptions {
		if r.Class == 2 {
			g.generated = append(g.generated, math.Round(r.Generated*1e6))
		}
	}
	for _, miss := range s.Missed {
		if miss.Class == 2 {
			g.missed++
		}
	}
	for i := range s.Result.Nodes {
		g.tally.Add(&s.Result.Nodes[i].Class[2])
	}
	return nil
}

func TestEveryModelLosesTheSameBeaconsAtTheGate(t *testing.T) {
	for _, c := range []struct {
		rates       [edca.Classes]float64
		jitter, pdr float64
	}{
		{[edca.Classes]float64{2: 10}, 0, 1}, // The gate has the beacons' own period.
		{[edca.Classes]float64{2: 10}, 0.3, 1},
		{[edca.Classes]float64{2: 20}, 0, 0.5},
		{[edca.Classes]float64{0: 5, 2: 10}, 0, 0.53},
		{[edca.Classes]float64{0: 2, 2: 5}, 0, 1},
	} {
		access, options := edca.ITSG5(), packet.DefaultOptions()
		for class, rate := range c.rates {
			access.Class[class].Rate = rate
		}
		options.Traffic[2], options.Jitter = packet.Periodic, c.jitter
		run := func(model bridge.Radio, err error) (record gateRecord) {
			if err != nil {
				t.Fatal(err)
			}
			o := bridge.Options{
				Step: 0.1, Hearing: hearing.Disk{Range: 15}, Seed: options.Seed, Links: []bridge.Link{{From: "v00", To: "v01"}},
				Messages: &messages.Params{DCC: messages.Reactive, Periodic: [edca.Classes]bool{2: true}, Jitter: c.jitter},
			}
			if err := bridge.Run(t.Context(), new(deafSource), model, o, &record); err != nil {
				t.Fatal(err)
			}
			return record
		}
		want := run(packet.New(access, options))
		for name, got := range map[string]gateRecord{"paper": run(paper.New(access)), "refined": run(refined.New(access))} {
			others := slices.DeleteFunc(got.generated, func(at float64) bool { return slices.Contains(want.generated, at) })
			if len(others) > 5 || got.missed < want.missed-5 || got.missed > want.missed+5 {
				t.Errorf("%s, %+v: %d other beacons arrive, and %d are lost for %d", name, c, len(others), got.missed, want.missed)
			}
			if math.Abs(got.tally.PDR()-c.pdr) > 0.025 || math.Abs(got.tally.PTD()/want.tally.PTD()-1) > 0.25 {
				t.Errorf("%s, %+v: PDR %.3f, and a delay of %.4f s for %.4f s", name, c, got.tally.PDR(), got.tally.PTD(), want.tally.PTD())
			}
		}
	}
}
