package propagation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

func scatter(count int, side float64) (radios []Radio, places []r2.Vec) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		radios = append(radios, Radio{ID: fmt.Sprintf("v%05d", i), Slot: int32(count - 1 - i), Fresh: true})
		places = append(places, r2.Vec{X: side * (rng.Float64() - 0.5), Y: side * (rng.Float64() - 0.5)})
	}
	return radios, places
}

func update(t testing.TB, p *Powers, radios []Radio, places []r2.Vec) *hearing.Network {
	t.Helper()
	net := &hearing.Network{Workers: p.Workers}
	if err := p.Update(radios, places, net); err != nil {
		t.Fatal(err)
	}
	for i := range radios {
		radios[i].Fresh = false
	}
	return net
}

func TestPowersMatchEveryPair(t *testing.T) {
	for _, buildings := range [][]hearing.Building{nil, {cornerBlock(0.3)}} {
		c := channelOf(t, func(p *Params) { p.Exponent = 2.7 }, buildings...)
		checkEveryPair(t, &Powers{Channel: c, Range: 100, RingReach: 400, Rings: 20})
		checkEveryPair(t, &Powers{Channel: c, Range: 1200, RingReach: 400, Rings: 20}) // beyond the floor
	}
}

func TestTooManyRingsAreRefused(t *testing.T) {
	p := &Powers{Channel: channelOf(t, func(*Params) {}), Rings: MaxRings + 1}
	if err := p.Update(nil, nil, new(hearing.Network)); err == nil {
		t.Error("more rings were accepted than a link can tell apart")
	}
}

func checkEveryPair(t *testing.T, p *Powers) {
	radios, places := scatter(300, 2500)
	c, net := p.Channel, update(t, p, radios, places)
	for i := range int32(len(radios)) {
		listed := map[int32]Link{}
		for k, l := range p.From(i) {
			listed[p.To(l)] = l
			if (l.Near() || l.Ring() < 20) != (k < len(p.Counted(i))) {
				t.Fatalf("link %d of radio %d is %+v, and %d are counted", k, i, l, len(p.Counted(i)))
			}
		}
		for j := range int32(len(radios)) {
			power, inSight := c.MeanPower(places[i], places[j])
			d := r2.Norm(r2.Sub(places[i], places[j]))
			type fields struct {
				power       float32
				ring, sight uint8
				near        bool
			}
			want := fields{float32(power), uint8(min(d/20, 20)), sightIndex(inSight), d <= p.Range}
			if power < c.Floor {
				want.power = 0
			}
			l, found := listed[j]
			got := fields{l.Power, l.Ring(), l.Sight(), l.Near()}
			if found != (i != j && (d <= max(400, p.Range) || power >= c.Floor)) || found && got != want || net.Hears(i, j) != (i != j && power >= c.Threshold) {
				t.Fatalf("%d to %d, %.1f m apart: listed %t as %+v, want %+v; heard: %t", i, j, d, found, got, want, net.Hears(i, j))
			}
		}
	}
}

// shadowingOf returns each link's shadowing in dB, by sender and receiver.
func shadowingOf(p *Powers, places []r2.Vec) (dB []float64) {
	dB = make([]float64, len(places)*len(places))
	for i := range places {
		for _, l := range p.From(int32(i)) {
			mean, _ := p.Channel.MeanPower(places[i], places[p.To(l)])
			dB[i*len(places)+int(p.To(l))] = 10 * math.Log10(float64(l.Power)/mean)
		}
	}
	return dB
}

func TestShadowingIsCorrelatedAlongTheDrive(t *testing.T) {
	c := channelOf(t, func(p *Params) { p.Shadowing = [2]float64{3, 4} })
	radios, places := scatter(200, 300)
	p := &Powers{Channel: c}
	update(t, p, radios, places)
	first := shadowingOf(p, places)
	if mean, deviation := stat.MeanStdDev(first, nil); math.Abs(mean) > 0.06 || math.Abs(deviation-3) > 0.06 {
		t.Errorf("the shadowing has a mean of %.2f dB and a deviation of %.2f dB, want 0 and 3", mean, deviation)
	}
	if first[1] != first[len(places)] {
		t.Error("the shadowing differs between the two directions")
	}
	update(t, p, radios, places)
	if !slices.Equal(first, shadowingOf(p, places)) {
		t.Error("the shadowing changed though nobody moved")
	}
	// Both ends move by 5 m, which together is the decorrelation distance.
	for range 10 {
		for i := range places {
			places[i].X += 0.5
		}
		update(t, p, radios, places)
	}
	later := shadowingOf(p, places)
	if rho, deviation := stat.Correlation(first, later, nil), stat.StdDev(later, nil); math.Abs(rho-1/math.E) > 0.02 || math.Abs(deviation-3) > 0.06 {
		t.Errorf("after 10 m the correlation is %.3f and the deviation %.2f dB, want 1/e and 3", rho, deviation)
	}
}

func TestShadowingCanBeLargeAndLong(t *testing.T) {
	c := channelOf(t, func(p *Params) { p.Power, p.Shadowing, p.Decorrelation = 150, [2]float64{25, 25}, [2]float64{800, 1} })
	radios, places := scatter(200, 300)
	p := &Powers{Channel: c}
	update(t, p, radios, places)
	first := shadowingOf(p, places)
	for range 10 {
		for i := range places {
			places[i].X += 40
		}
		update(t, p, radios, places)
	}
	later := shadowingOf(p, places)
	if rho, deviation := stat.Correlation(first, later, nil), stat.StdDev(later, nil); math.Abs(rho-1/math.E) > 0.02 || math.Abs(deviation-25) > 0.5 {
		t.Errorf("after 800 m the correlation is %.3f and the deviation %.2f dB, want 1/e and 25", rho, deviation)
	}
}

func TestShadowingDependsOnSeedAndIDsAlone(t *testing.T) {
	run := func(seed uint64, count, workers int) []float64 {
		radios, places := scatter(count, 300)
		p := &Powers{Channel: channelOf(t, func(p *Params) { p.Shadowing[0], p.Seed = 3, seed }), Workers: workers}
		for range 2 {
			update(t, p, radios, places)
			places[0].X += 2
		}
		return shadowingOf(p, places)[:10]
	}
	few := run(1, 10, 1)
	if !slices.Equal(few, run(1, 600, 4)) {
		t.Error("the shadowing depends on who else is there, or on the threads")
	}
	if slices.Equal(few, run(2, 10, 1)) {
		t.Error("the seed has no effect")
	}
}

func BenchmarkUpdate(b *testing.B) {
	for _, shadowing := range []float64{0, 3} {
		b.Run(fmt.Sprint("shadowing=", shadowing), func(b *testing.B) {
			radios, places := scatter(500, 2000)
			p := &Powers{Channel: channelOf(b, func(p *Params) { p.Exponent, p.Shadowing[0] = 2.7, shadowing }), Range: 100, RingReach: 250, Rings: 20}
			net := update(b, p, radios, places)
			for b.Loop() {
				if err := p.Update(radios, places, net); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestReserveIsToldTheSizeAndCanStopTheUpdate(t *testing.T) {
	radios, places := scatter(800, 1000)
	for _, shadowing := range [][2]float64{{}, {3, 4}} {
		c := channelOf(t, func(p *Params) { p.Shadowing = shadowing })
		var last Size
		p := &Powers{Channel: c, Reserve: func(size Size) error { last = size; return nil }}
		update(t, p, radios, places)
		if last.Links != 800*799 || last.Bytes < 8*last.Links || last.Bytes > 30*last.Links {
			t.Errorf("with shadowing of %g dB, the size is %+v", shadowing, last)
		}
		full := errors.New("full")
		p = &Powers{Channel: c, Workers: 1, Reserve: func(Size) error { return full }}
		err := p.Update(radios, places, new(hearing.Network))
		if !errors.Is(err, full) || len(p.links) > 0 || len(p.blocks) > 0 && len(p.blocks[0].ends) > 100 {
			t.Errorf("after a refusal, the update went on listing links, or returned %v", err)
		}
	}
}

// BenchmarkUpdateInTheOpen has every pair of 600 moving radios linked and shadowed.
func BenchmarkUpdateInTheOpen(b *testing.B) {
	radios, places := scatter(600, 1500)
	c := channelOf(b, func(p *Params) { p.PathLoss, p.Shadowing, p.Fading.Law = Urban3GPP, [2]float64{3, 4}, Nakagami })
	p := &Powers{Channel: c, Range: 100, RingReach: 1000, Rings: 20, Workers: 1}
	net := update(b, p, radios, places)
	for step := 0; b.Loop(); step++ {
		for i := range places {
			places[i].X += float64(step%2) - 0.5
		}
		if err := p.Update(radios, places, net); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(600*599/2), "ns/pair")
}
