package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// The bounds of the plot of gaps.
const (
	gapPoints    = 600 // for each follower
	gapFollowers = 7   // as many as there are styles
)

// platoonGaps is the followers of the platoon that had the least gap.
type platoonGaps struct {
	name      string
	size      int // with its leader
	followers []*followerGaps
	from      float64 // s
	every     float64 // s that a point stands for
}

// followerGaps holds a point for each stretch of time: the least gap in it, the
// strongest acceleration, and whether a beacon was lost.
type followerGaps struct {
	id               string
	place            int
	time, gap, accel []float64
	lost             []bool
}

// splitID takes a vehicle's name apart into its platoon's and its place in that.
func splitID(id string) (platoon string, place int) {
	dot := strings.LastIndexByte(id, '.')
	place, _ = strconv.Atoi(id[dot+1:])
	return id[:max(dot, 0)], place
}

// readGaps reads platoons.csv twice: to pick the followers, and then to draw them.
func (r *run) readGaps() error {
	least := map[string]float64{}
	from, to := math.Inf(1), math.Inf(-1)
	err := r.Followers(func(row *runfolder.FollowerRow) error {
		if math.IsNaN(row.Time + row.Gap) {
			return nil
		}
		if gap, known := least[row.Vehicle]; !known || row.Gap < gap {
			least[strings.Clone(row.Vehicle)] = row.Gap
		}
		from, to = min(from, row.Time), max(to, row.Time)
		return nil
	})
	if err != nil || len(least) == 0 {
		return err
	}
	ids := slices.SortedFunc(maps.Keys(least), func(a, b string) int { return cmp.Or(cmp.Compare(least[a], least[b]), cmp.Compare(a, b)) })
	g := &platoonGaps{from: from, every: r.rowStep() * max(1, math.Ceil((to-from)/r.rowStep()/gapPoints))}
	g.name, _ = splitID(ids[0])
	points, byID := int((to-from+timeSlack)/g.every)+1, map[string]*followerGaps{}
	for _, id := range ids {
		platoon, place := splitID(id)
		if platoon != g.name {
			continue
		}
		g.size = max(g.size, place)
		if len(byID) < gapFollowers {
			none := func() []float64 { return slices.Repeat([]float64{math.NaN()}, points) }
			byID[id] = &followerGaps{id, place, none(), none(), none(), make([]bool, points)}
		}
	}
	g.followers = slices.SortedFunc(maps.Values(byID), func(a, b *followerGaps) int { return a.place - b.place })
	point := func(time float64) int { return max(0, min(int((time-from+timeSlack)/g.every), points-1)) }
	r.gaps = g
	return cmp.Or(r.Followers(func(row *runfolder.FollowerRow) error {
		if f, k := byID[row.Vehicle], point(row.Time); f != nil && !math.IsNaN(row.Time+row.Gap) {
			if !(f.gap[k] <= row.Gap) {
				f.time[k], f.gap[k] = row.Time, row.Gap
			}
			if !(math.Abs(f.accel[k]) >= math.Abs(row.Accel)) {
				f.accel[k] = row.Accel
			}
		}
		return nil
	}), r.LostBeacons(func(row *runfolder.LostBeacon) error {
		if f := byID[row.Receiver]; f != nil {
			f.lost[point(row.Time)] = true
		}
		return nil
	}))
}

// gapFigures returns the gaps over time, and the accelerations.
func (v *view) gapFigures(r *run) []figure.Figure {
	g := r.gaps
	suffix, title := v.named(r)
	gaps := figure.Figure{
		Name: "gaps" + suffix, Title: "Gaps in platoon " + g.name + title, X: v.timeAxis(), Y: figure.Axis{Label: "Gap to the car in front (m)", Include: []float64{0}},
		Caption: "Car 1 leads. This is the platoon with the least gap.",
	}
	if r.Summary.Kind == runfolder.KindStraight {
		gaps.Title, gaps.Caption = "Gaps in the platoon"+title, "Car 1 leads."
	}
	if g.size-1 > len(g.followers) {
		gaps.Caption += fmt.Sprintf(" Only the %d closest of its %d followers are shown.", len(g.followers), g.size-1)
	}
	accels := figure.Figure{
		Name: "accelerations" + suffix, Title: "Accelerations of the followers" + title, X: gaps.X, Y: figure.Axis{Label: "Acceleration (m/s²)", Include: []float64{0}},
		Caption: "The platoon is string stable if the swings shrink from each car to the next.",
	}
	top := 0.0
	for _, f := range g.followers {
		for _, gap := range f.gap {
			if gap > top {
				top = gap
			}
		}
	}
	crashed := figure.Series{Label: "Crash", Kind: figure.Points, Style: figure.Style{Color: figure.Vermilion, Marker: 3, Scale: 1.6}}
	for n, f := range g.followers {
		line := figure.Series{Label: fmt.Sprint("Car ", f.place), Style: figure.Nth(n), Y: f.gap}
		line.Style.Width = 0.9
		// Marks on the curves would hide them, so each car has a row above.
		lost := figure.Series{Kind: figure.Points, Style: figure.Style{Color: line.Style.Color, Scale: 0.5}}
		for k, time := range f.time {
			line.X = append(line.X, time-v.origin(r))
			if f.lost[k] && !math.IsNaN(time) {
				lost.Add(line.X[k], top*(1.05+0.025*float64(len(g.followers)-1-n)))
			}
		}
		gaps.Series = append(gaps.Series, line, lost)
		line.Y = f.accel
		accels.Series = append(accels.Series, line)
		for _, c := range r.Summary.Safety.CrashList {
			if c.Vehicle == f.id {
				crashed.Add(c.Time-v.origin(r), 0)
			}
		}
	}
	gaps.Series = append(gaps.Series, crashed)
	if s := r.Summary.Safety; s.LostBeacons > 0 {
		gaps.Key = []figure.Series{{Label: "Beacon lost, a row for each car", Kind: figure.Points, Style: figure.Style{Color: figure.Black, Scale: 0.5}}}
		gaps.Caption += " Beacons: " + s.Beacons + "."
	}
	return []figure.Figure{gaps, accels}
}
