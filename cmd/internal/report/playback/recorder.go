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

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// What a page may hold: under 7 MB even of random numbers. The runs of a page
// share the samples and the points.
const (
	maxSamples    = 330_000 // vehicles times frames
	linksInSample = 16      // numbers in the lists of links that count as one sample
	maxFrames     = 1500
	maxVehicles   = 2000      // in one frame
	maxPoints     = 200_000   // of roads and buildings
	maxTraced     = 4_000_000 // pairs of radios that are traced through buildings, which takes time
)

// Recorder keeps every nth step of a run. Whenever it has too much, it drops
// every other frame and from then on takes half as many.
type Recorder struct {
	// Moments are times whose steps are kept besides, while there is room.
	Moments []float64

	run     *runfolder.Run
	scene   *runfolder.Scene
	rule    hearing.Rule
	focus   [2]float64
	sharing int

	start, step      float64
	stride           int // rows from one frame to the next
	frames           []*frame
	open             *frame
	cost             int
	cropped          bool
	recent           map[string]*[]delivered // the packet model only
	network, inRange hearing.Network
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
	gap                    float64
	pdr                    runfolder.PerClass
}

// NewRecorder returns a recorder for one run; sharing is the number of runs on the page.
// It keeps what is nearest to the focus, or to the first vehicle if the focus is NaN.
func NewRecorder(run *runfolder.Run, scene *runfolder.Scene, focus [2]float64, sharing int) (*Recorder, error) {
	s, totals := run.Settings, run.Summary.Totals
	rec := &Recorder{
		run: run, scene: scene, focus: focus, sharing: sharing,
		start: math.NaN(), step: s.Step * float64(s.RowEvery()), stride: 1,
	}
	if models.Named(run.Summary.Model).Packets {
		rec.recent = map[string]*[]delivered{}
	}
	if totals.Steps > 0 { // so no frame is worked out only to be dropped
		rows := float64(totals.Steps) / float64(s.RowEvery())
		samples := rows * min(maxVehicles, float64(totals.VehicleSteps)/float64(totals.Steps))
		every := max(rows/maxFrames, 1.5*samples/float64(maxSamples/sharing))
		if !s.Hearing.OnDisk() && len(scene.Buildings) > 0 {
			every = max(every, samples*samples/rows/2/float64(maxTraced/sharing))
		}
		rec.stride = roundUp(every)
	}
	var err error
	if rec.rule, err = s.HearingRule(buildings(scene)); err != nil {
		return nil, fault.Inputf("%s: %w", run.Dir, err)
	}
	return rec, nil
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
func (rec *Recorder) Wants(time float64) bool {
	if math.IsNaN(rec.start) {
		rec.start = time
	}
	ahead := rec.untilFrame(rec.row(time))
	return ahead == 0 || rec.recent != nil && float64(ahead)*rec.step <= poolingTime
}

// untilFrame counts the rows from one to the next that is kept, which may be itself.
func (rec *Recorder) untilFrame(row int) int {
	ahead := (rec.stride - row%rec.stride) % rec.stride
	for _, time := range rec.Moments {
		if kept := int(math.Ceil((time-rec.start)/rec.step - 1e-3)); kept >= row {
			ahead = min(ahead, kept-row)
		}
	}
	return ahead
}

func (rec *Recorder) row(time float64) int {
	return int(min(max(0, math.Round((time-rec.start)/rec.step)), math.MaxInt32))
}

// Add takes the next row of the run.
func (rec *Recorder) Add(m *runfolder.Metric) error {
	if rec.open != nil && rec.open.time != m.Time {
		if err := rec.closeFrame(); err != nil {
			return err
		}
	}
	if !rec.Wants(m.Time) {
		return nil
	}
	if math.IsNaN(rec.focus[0]) {
		rec.focus = [2]float64{m.X, m.Y}
	}
	if rec.recent != nil {
		rec.remember(m)
	}
	row := rec.row(m.Time)
	if rec.untilFrame(row) > 0 {
		return nil
	}
	if rec.open == nil {
		rec.open = &frame{row: row, time: m.Time}
	}
	s := sample{id: strings.Clone(m.Vehicle), x: m.X, y: m.Y, speed: m.Speed, neighbors: m.Neighbors, gap: math.NaN(), pdr: m.PDR}
	if rec.recent != nil {
		s.pdr = rec.pooled(m.Vehicle)
	}
	rec.open.vehicles = append(rec.open.vehicles, s)
	return nil
}

func (rec *Recorder) closeFrame() error {
	f := rec.open
	rec.open = nil
	if len(f.vehicles) > maxVehicles {
		distance := func(s sample) float64 {
			return (s.x-rec.focus[0])*(s.x-rec.focus[0]) + (s.y-rec.focus[1])*(s.y-rec.focus[1])
		}
		slices.SortFunc(f.vehicles, func(a, b sample) int {
			return cmp.Or(cmp.Compare(distance(a), distance(b)), strings.Compare(a.id, b.id))
		})
		f.vehicles, rec.cropped = slices.Clone(f.vehicles[:maxVehicles]), true
		slices.SortFunc(f.vehicles, func(a, b sample) int { return strings.Compare(a.id, b.id) })
	}
	if err := cmp.Or(rec.link(f), rec.markCutOff(f)); err != nil {
		return fault.Inputf("%s: %w", rec.run.Dir, err)
	}
	rec.frames, rec.cost = append(rec.frames, f), rec.cost+f.cost()
	for len(rec.frames) > 1 && (rec.cost > maxSamples/rec.sharing || len(rec.frames) > maxFrames+1+len(rec.Moments)) && rec.stride < math.MaxInt32/2 {
		rec.stride, rec.cost = 2*rec.stride, 0
		if len(rec.frames) < 2*len(rec.Moments) { // They would crowd out the rest.
			rec.Moments = nil
		}
		rec.frames = slices.DeleteFunc(rec.frames, func(f *frame) bool { return rec.untilFrame(f.row) > 0 })
		for _, kept := range rec.frames {
			rec.cost += kept.cost()
		}
	}
	return nil
}

func (f *frame) cost() int { return len(f.vehicles) + len(f.links)/linksInSample }

func (rec *Recorder) link(f *frame) error {
	places, index := f.radios()
	if err := rec.network.Build(places, rec.rule); err != nil {
		return err
	}
	heard, radio := make([]uint64, (len(f.vehicles)+63)/64), int32(0)
	var neighbors []int32
	for _, s := range f.vehicles {
		clear(heard)
		if !math.IsNaN(s.neighbors) {
			neighbors = rec.network.AppendNeighbors(neighbors[:0], radio)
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
