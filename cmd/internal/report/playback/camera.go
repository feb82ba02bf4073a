// Package playback makes the map that plays a run. Who hears whom is worked out
// here, by the run's own hearing rule, so the page's script only draws.
package playback

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/fault"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// What a page may hold: under 7 MB even of random numbers. The runs of a page
// share the samples and the points.
const (
	maxSamples    = 330_000 // vehicles times frames
	linksInSample = 16      // numbers in the lists of links that count as one sample
	maxFrames     = 1500
	maxVehicles   = 2000    // in one frame
	maxPoints     = 200_000 // of roads and buildings
)

// memory is the time in s over which the packet model's PDR is pooled.
const memory = 2

// Camera keeps every nth step of a run. Whenever it has too much, it drops
// every other frame and from then on takes half as many.
type Camera struct {
	run     *runfolder.Run
	scene   *runfolder.Scene
	rule    hearing.Rule
	focus   [2]float64
	sharing int

	start, step float64
	stride      int // rows from one frame to the next
	frames      []*frame
	open        *frame
	cost        int
	cropped     bool
	recent      map[string]*recent // the packet model only
	network     hearing.Network
}

type frame struct {
	row      int
	time     float64
	vehicles []sample
	// links has, for each vehicle, the number of runs of later vehicles that it
	// hears, and then each run as the vehicles skipped and the vehicles heard.
	links []int32
}

type sample struct {
	id                     string
	x, y, speed, neighbors float64
	pdr                    runfolder.PerClass
}

// recent is a vehicle's PDR, with older steps fading by exp(−age/memory).
type recent struct {
	time        float64
	sum, weight runfolder.PerClass
}

// NewCamera returns a camera for one of so many runs that share a page. It keeps
// what is nearest to the focus, or to the first vehicle if that is NaN.
func NewCamera(run *runfolder.Run, scene *runfolder.Scene, focus [2]float64, sharing int) (*Camera, error) {
	s, totals := run.Settings, run.Summary.Totals
	c := &Camera{
		run: run, scene: scene, focus: focus, sharing: sharing, rule: hearing.Disk{Range: s.Radio.Range},
		start: math.NaN(), step: s.Step * float64(s.RowEvery()), stride: 1,
	}
	if models.Named(run.Summary.Model).Packets {
		c.recent = map[string]*recent{}
	}
	if totals.Steps > 0 { // so no frame is worked out only to be dropped
		rows := float64(totals.Steps) / float64(s.RowEvery())
		samples := rows * min(maxVehicles, float64(totals.VehicleSteps)/float64(totals.Steps))
		c.stride = roundUp(max(rows/maxFrames, 1.5*samples/float64(maxSamples/sharing)))
	}
	if s.Hearing.Rule == "disk" {
		return c, nil
	}
	var err error
	if c.rule, err = hearing.NewLinkBudget(s.Hearing.Budget(), buildings(scene)); err != nil {
		return nil, fault.BadInput("%s: %w", run.Dir, err)
	}
	return c, nil
}

// roundUp returns the least of 1, 2, 5, 10, 20, ... that is at least v.
func roundUp(v float64) int {
	for power := 1; ; power *= 10 {
		for _, n := range []int{power, 2 * power, 5 * power} {
			if float64(n) >= v || n > 1e8 {
				return n
			}
		}
	}
}

func buildings(scene *runfolder.Scene) (list []hearing.Building) {
	for _, lines := range scene.Buildings {
		rings := make([][]r2.Vec, len(lines))
		for k, line := range lines {
			for _, p := range line {
				rings[k] = append(rings[k], r2.Vec{X: p[0], Y: p[1]})
			}
		}
		if len(rings) > 0 {
			list = append(list, hearing.Building{Outline: rings[0], Courtyards: rings[1:]})
		}
	}
	return list
}

// Wants reports whether Add has a use for the rows at a time.
func (c *Camera) Wants(time float64) bool {
	if math.IsNaN(c.start) {
		c.start = time
	}
	ahead := (c.stride - c.row(time)%c.stride) % c.stride
	return ahead == 0 || c.recent != nil && float64(ahead)*c.step <= memory
}

func (c *Camera) row(time float64) int {
	return int(min(max(0, math.Round((time-c.start)/c.step)), math.MaxInt32))
}

// Add takes the next row of the run.
func (c *Camera) Add(m *runfolder.Metric) error {
	if c.open != nil && c.open.time != m.Time {
		if err := c.closeFrame(); err != nil {
			return err
		}
	}
	if !c.Wants(m.Time) {
		return nil
	}
	if math.IsNaN(c.focus[0]) {
		c.focus = [2]float64{m.X, m.Y}
	}
	pdr := m.PDR
	if c.recent != nil {
		pdr = c.pool(m)
	}
	if row := c.row(m.Time); row%c.stride == 0 {
		if c.open == nil {
			c.open = &frame{row: row, time: m.Time}
		}
		c.open.vehicles = append(c.open.vehicles, sample{strings.Clone(m.Vehicle), m.X, m.Y, m.Speed, m.Neighbors, pdr})
	}
	return nil
}

func (c *Camera) pool(m *runfolder.Metric) (pdr runfolder.PerClass) {
	r := c.recent[m.Vehicle]
	if r == nil {
		r = &recent{time: m.Time}
		c.recent[strings.Clone(m.Vehicle)] = r
	}
	keep := math.Exp((r.time - m.Time) / memory)
	r.time = m.Time
	for k, v := range m.PDR {
		if r.sum[k], r.weight[k] = keep*r.sum[k], keep*r.weight[k]; !math.IsNaN(v) {
			r.sum[k], r.weight[k] = r.sum[k]+v, r.weight[k]+1
		}
		if pdr[k] = r.sum[k] / r.weight[k]; m.Neighbors == 0 {
			pdr[k] = math.NaN()
		}
	}
	return pdr
}

func (c *Camera) closeFrame() error {
	f := c.open
	c.open = nil
	if len(f.vehicles) > maxVehicles {
		distance := func(s sample) float64 { return (s.x-c.focus[0])*(s.x-c.focus[0]) + (s.y-c.focus[1])*(s.y-c.focus[1]) }
		slices.SortFunc(f.vehicles, func(a, b sample) int {
			return cmp.Or(cmp.Compare(distance(a), distance(b)), strings.Compare(a.id, b.id))
		})
		f.vehicles, c.cropped = slices.Clone(f.vehicles[:maxVehicles]), true
		slices.SortFunc(f.vehicles, func(a, b sample) int { return strings.Compare(a.id, b.id) })
	}
	if err := c.link(f); err != nil {
		return fault.BadInput("%s: %w", c.run.Dir, err)
	}
	c.frames, c.cost = append(c.frames, f), c.cost+f.cost()
	for len(c.frames) > 1 && (c.cost > maxSamples/c.sharing || len(c.frames) > maxFrames+1) && c.stride < math.MaxInt32/2 {
		c.stride, c.cost = 2*c.stride, 0
		c.frames = slices.DeleteFunc(c.frames, func(f *frame) bool { return f.row%c.stride != 0 })
		for _, kept := range c.frames {
			c.cost += kept.cost()
		}
	}
	return nil
}

func (f *frame) cost() int { return len(f.vehicles) + len(f.links)/linksInSample }

func (c *Camera) link(f *frame) error {
	var places []r2.Vec
	var index []int32 // of each radio in the frame
	for k, s := range f.vehicles {
		if !math.IsNaN(s.neighbors) {
			places, index = append(places, r2.Vec{X: s.x, Y: s.y}), append(index, int32(k))
		}
	}
	if err := c.network.Build(places, c.rule); err != nil {
		return err
	}
	heard, radio := make([]uint64, (len(f.vehicles)+63)/64), int32(0)
	var neighbors []int32
	for _, s := range f.vehicles {
		if clear(heard); !math.IsNaN(s.neighbors) {
			neighbors = c.network.AppendNeighbors(neighbors[:0], radio)
			for _, other := range neighbors {
				if other > radio {
					heard[index[other]/64] |= 1 << (index[other] % 64)
				}
			}
			radio++
		}
		f.links = appendRuns(f.links, heard)
	}
	return nil
}

// appendRuns appends the number of runs of set bits, and for each the bits
// skipped before it and its length.
func appendRuns(out []int32, set []uint64) []int32 {
	head, end := len(out), int32(0)
	out = append(out, 0)
	for w, word := range set {
		for ; word != 0; word &= word - 1 {
			at := int32(64*w + bits.TrailingZeros64(word))
			if at != end || out[head] == 0 {
				out = append(out, at-end, 0)
				out[head]++
			}
			out[len(out)-1]++
			end = at + 1
		}
	}
	return out
}
