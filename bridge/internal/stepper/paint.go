package stepper

import (
	"context"
	"image/color"
	"math"
	"slices"
	"sync"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// ShowPaint switches sumo-gui to a scheme that draws vehicles in the
// colours they are given. A scenario's scheme may colour them by speed, say,
// which a user would mistake for PDR.
func ShowPaint(ctx context.Context, client *traci.Client) error {
	const varViewSchema = 0xa2
	views, err := traci.DomainGUI.IDs().Get(ctx, client, "")
	if err != nil {
		return err
	}
	var b traci.Batch
	for _, view := range views {
		traci.NewVar(traci.DomainGUI, varViewSchema, traci.String).QueueSet(&b, view, "standard")
	}
	return client.Do(ctx, &b)
}

// viridis is even samples of the colour map of van der Walt and Smith, whose
// lightness rises steadily, so that it reads without colour vision. Its darkest
// quarter would not show on a black road, and is left out.
var viridis = [...][3]float64{
	{59, 82, 139}, {44, 114, 142}, {33, 145, 140},
	{40, 174, 128}, {94, 201, 98}, {173, 220, 48}, {253, 231, 37},
}

func pdrColor(pdr float64) color.NRGBA {
	if math.IsNaN(pdr) {
		return color.NRGBA{R: 160, G: 160, B: 160, A: 255}
	}
	const worst = 0.5
	pdr = math.Round(pdr*100) / 100 // finer changes would cost commands and not show
	x := min(max((pdr-worst)/(1-worst), 0), 1) * float64(len(viridis)-1)
	i := min(int(x), len(viridis)-2)
	mix := func(channel int) uint8 {
		from, to := viridis[i][channel], viridis[i+1][channel]
		return uint8(math.Round(from + (x-float64(i))*(to-from)))
	}
	return color.NRGBA{R: mix(0), G: mix(1), B: mix(2), A: 255}
}

// Painter holds colours until the goroutine that steps SUMO takes them.
type Painter struct {
	mu     sync.Mutex
	wanted map[string]color.NRGBA
	shown  map[string]color.NRGBA
}

// NewPainter returns a painter for a SUMO with a window.
func NewPainter() *Painter {
	return &Painter{wanted: map[string]color.NRGBA{}, shown: map[string]color.NRGBA{}}
}

// Paint colours a vehicle by its PDR at the next step.
func (p *Painter) Paint(id string, pdr float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.wanted[id] = pdrColor(pdr)
}

// drain refills b with the colours that have changed among the vehicles that
// SUMO has now. present lists their ids in ascending order.
func (p *Painter) drain(b *traci.Batch, present []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	b.Reset()
	for _, id := range present {
		if c, ok := p.wanted[id]; ok && c != p.shown[id] {
			traci.Vehicle.Color.QueueSet(b, id, c)
			p.shown[id] = c
		}
	}
	clear(p.wanted)
	for id := range p.shown {
		if _, ok := slices.BinarySearch(present, id); !ok {
			delete(p.shown, id)
		}
	}
}
