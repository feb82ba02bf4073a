package scenarios_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// Radios stand anywhere among the buildings of a real town, indoors too.
func TestLinksInARealTownMatchEveryPair(t *testing.T) {
	shared := os.Getenv("CROSSTALK_SHARED")
	if shared == "" {
		t.Skip("CROSSTALK_SHARED does not name the folder with maps/bad-hersfeld.osm.xml.gz")
	}
	o := crossingImport(t)
	o.OSMFile, o.Place = filepath.Join(shared, "maps", "bad-hersfeld.osm.xml.gz"), geo.Point{Lat: 50.87055, Lon: 9.70506}
	mustImport(t, o)
	scenario, _ := openNetwork(t, o.Out)
	buildings, _, err := scenario.Buildings()
	if err != nil {
		t.Fatal(err)
	}
	p := propagation.Defaults()
	p.PathLoss, p.Power = propagation.Urban3GPP, 10 // Out of sight, that carries a part of the town's width.
	channel, err := propagation.New(p, buildings)
	if err != nil {
		t.Fatal(err)
	}
	rng, radios, places := rand.New(rand.NewPCG(1, 2)), make([]propagation.Radio, 1500), make([]r2.Vec, 1500)
	for i := range radios {
		radios[i] = propagation.Radio{ID: fmt.Sprintf("v%04d", i), Slot: int32(i), Fresh: true}
		places[i] = r2.Add(buildings[rng.IntN(len(buildings))].Outline[0], r2.Vec{X: 40 * rng.NormFloat64(), Y: 40 * rng.NormFloat64()})
	}
	powers, pairsInSight := &propagation.Powers{Channel: channel}, 0
	if err := powers.Update(radios, places, new(hearing.Network)); err != nil {
		t.Fatal(err)
	}
	for i := range int32(len(radios)) {
		listed := make([]propagation.Link, len(radios))
		for _, l := range powers.From(i) {
			listed[powers.To(l)] = l
		}
		for j, l := range listed[:i] {
			power, inSight := channel.MeanPower(places[i], places[j])
			if power < channel.Floor {
				power, inSight = 0, true // as in a link that is not listed
			} else if inSight {
				pairsInSight++
			}
			if l.Power != float32(power) || (l.Sight() == 0) != inSight {
				t.Fatalf("from %v to %v the link is %+v, want %g mW; in sight: %t", places[i], places[j], l, power, inSight)
			}
		}
	}
	if pairsInSight < 5000 {
		t.Errorf("only %d pairs are in sight", pairsInSight)
	}
}
