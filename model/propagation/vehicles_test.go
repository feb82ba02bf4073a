package propagation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

func lorryAt(id string, x, y float64) station.Body {
	return station.Body{ID: id, Front: r2.Vec{X: x, Y: y}, Heading: r2.Vec{X: 1}, Size: station.Size{Length: 13, Width: 2.6, Height: 3}}
}

func TestADrawIsHeldWhileTheSameVehicleBlocks(t *testing.T) {
	c := channelOf(t, func(p *Params) { p.PathLoss, p.Vehicles = Highway3GPP, Vehicles3GPP })
	p := &Powers{Channel: c, Range: 200}
	radios, _ := scatter(2, 1)
	loss := func(blocked uint8, bodies ...station.Body) float64 {
		p.Bodies = bodies
		update(t, p, radios, []r2.Vec{{}, {X: 100}})
		there, back := p.From(0)[0], p.From(1)[0]
		if there.Power != back.Power || there.Blocked() != blocked || back.Blocked() != blocked || there.Sight() != 0 {
			t.Fatalf("behind %v the links are %v and %v", bodies, there, back)
		}
		return c.params.Power - 10*math.Log10(float64(there.Power))
	}
	if open := loss(0, lorryAt("beside", 50, 3.2), lorryAt("own", 100, 0)); math.Abs(open-87.8) > 0.1 {
		t.Errorf("the loss in sight is %.2f dB", open)
	}
	first := loss(1, lorryAt("a", 50, 0))
	if moved, other := loss(1, lorryAt("beside", 9, 9), lorryAt("a", 70, 1)), loss(1, lorryAt("b", 50, 0)); first != moved || first == other || first < 88 {
		t.Errorf("the loss is %.2f dB, then %.2f behind the same lorry and %.2f behind another", first, moved, other)
	}
}

// From 8 m to 1.5 m over 100 m, a house of 6 m is cleared if it ends within 31 m of the mast.
func TestARayClearsALowRoof(t *testing.T) {
	mast, car := End{Profile: &station.Profile{Antenna: 8, Power: 23}}, End{r2.Vec{X: 100}, &station.Profile{Antenna: 1.5, Power: 23}}
	for _, law := range []PathLoss{Urban3GPP, WinnerB1, LogDistance} {
		for _, c := range []struct {
			from, to, height float64
			cleared          bool
		}{{20, 30.5, 6, true}, {20, 31, 6, false}, {20, 30.5, 0, false}, {-5, 5, 6, true}, {-5, 5, 9, false}} {
			house := hearing.Building{Outline: []r2.Vec{{X: c.from, Y: -5}, {X: c.to, Y: -5}, {X: c.to, Y: 5}, {X: c.from, Y: 5}}, Height: c.height}
			tweak := func(p *Params) { p.PathLoss = law }
			open, _ := channelOf(t, tweak).Between(mast, car)
			there, inSight := channelOf(t, tweak, house).Between(mast, car)
			back, _ := channelOf(t, tweak, house).Between(car, mast)
			if inSight != c.cleared || (there == open) != c.cleared || there != back {
				t.Errorf("%s, %+v: in sight is %t, with %g and %g mW against %g in the open", law, c, inSight, there, back, open)
			}
		}
	}
}

// Tracing every pair must give the same links as the views do, and so must any number of threads.
func TestRoofsAndVehiclesInATown(t *testing.T) {
	run := func(law VehicleLoss, views, roofs bool, workers int) (links []Link) {
		town := randomTown(300, 1500)
		for k := 0; roofs && k < len(town); k++ {
			town[k].Height = float64(3 * (k % 4))
		}
		c := channelOf(t, func(p *Params) { p.PathLoss, p.Shadowing, p.Vehicles = Urban3GPP, [2]float64{3, 4}, law }, town...)
		if !views {
			c.views = nil
		}
		p := &Powers{Channel: c, Range: 100, RingReach: 200, Rings: 20, Workers: workers}
		radios, places := scatter(450, 1500)
		for i := range radios {
			radios[i].Profile = &station.Profile{Antenna: []float64{1.5, 1.5, 1.5, 4, 15}[i%5], Power: 23}
			p.Bodies = append(p.Bodies, lorryAt(radios[i].ID, places[i].X, places[i].Y))
		}
		update(t, p, radios, places)
		for i := range int32(len(radios)) {
			start := len(links)
			for _, l := range p.From(i) {
				links = append(links, l.WithRank(p.To(l)))
			}
			slices.SortFunc(links[start:], func(a, b Link) int { return int(a.Rank() - b.Rank()) })
		}
		return links
	}
	for _, law := range []VehicleLoss{Vehicles3GPP, KnifeEdges} {
		viewed := run(law, true, true, 1)
		if !slices.Equal(viewed, run(law, false, true, 3)) {
			t.Errorf("%s: the views and the traces differ", law)
		}
		if len(viewed) <= len(run(law, true, false, 2)) || !slices.ContainsFunc(viewed, func(l Link) bool { return l.Blocked() == 1 }) {
			t.Errorf("%s: no ray clears a roof, or none meets a vehicle", law)
		}
	}
}
