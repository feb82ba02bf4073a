package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/playback"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// The bounds of the plot of gaps.
const (
	gapPoints    = 600 // for each follower
	gapFollowers = 7   // as many as there are styles
)

// platoonGaps is the followers of the platoon that had the first crash, or else the least gap.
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

// readGaps reads platoons.csv twice: to pick the followers, and then to draw them.
func (r *run) readGaps() error {
	if r.Summary.Mixed() != nil { // Its strings do not last.
		return nil
	}
	least := map[string]runfolder.Extreme{}
	from, to := math.Inf(1), math.Inf(-1)
	err := r.Followers(func(row *runfolder.FollowerRow) error {
		if math.IsNaN(row.Time + row.Gap) {
			return nil
		}
		if before, known := least[row.Vehicle]; !known || row.Gap < before.Value {
			id := strings.Clone(row.Vehicle)
			least[id] = runfolder.Extreme{Measure: runfolder.LeastGap, Value: row.Gap, Vehicle: id, Time: row.Time}
		}
		from, to = min(from, row.Time), max(to, row.Time)
		return nil
	})
	if err != nil || len(least) == 0 {
		return err
	}
	ids := slices.SortedFunc(maps.Keys(least), func(a, b string) int {
		return cmp.Or(cmp.Compare(least[a].Value, least[b].Value), cmp.Compare(least[a].Time, least[b].Time), cmp.Compare(a, b))
	})
	r.recoverLeastGap(least[ids[0]])
	g := &platoonGaps{from: from, every: r.rowStep() * max(1, math.Ceil((to-from)/r.rowStep()/gapPoints))}
	g.name, _ = playback.PlatoonOf(ids[0])
	if closest := r.closestCall(); closest != nil {
		g.name, _ = playback.PlatoonOf(closest.Vehicle)
	}
	points, byID := int((to-from+timeSlack)/g.every)+1, map[string]*followerGaps{}
	for _, id := range ids {
		platoon, place := playback.PlatoonOf(id)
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

// recoverLeastGap finds who had the least gap in a folder without extremes.csv. That is the
// closest of the followers' rows, unless the summary has a smaller gap than those.
func (r *run) recoverLeastGap(closestRow runfolder.Extreme) {
	const tolerance = 0.01 // m; the summary also sees the control steps between two rows
	if s := r.Summary.Safety; s != nil && r.closestCall() == nil && closestRow.Value < float64(s.MinGap)+tolerance {
		closestRow.Value = float64(s.MinGap)
		r.extremes = append(r.extremes, closestRow)
	}
}

// markClosestCall says in the figure of the gaps why it shows this platoon.
func (v *view) markClosestCall(r *run, gaps *figure.Figure) {
	closest := r.closestCall()
	if closest == nil {
		gaps.Caption += fmt.Sprintf(" These are the closest followers. The least gap, %s m, is not among their rows: it was a leader's, or fell between two rows.", fixed(r.Summary.Safety.MinGap, 2))
		return
	}
	_, place := playback.PlatoonOf(closest.Vehicle)
	if closest.Measure == firstCrash {
		gaps.Caption += fmt.Sprintf(" Car %d, %s, had the first crash, at %s s.", place, closest.Vehicle, plain(closest.Time))
	} else {
		gaps.Caption += fmt.Sprintf(" Car %d, %s, had the least gap, at %s s.", place, closest.Vehicle, plain(closest.Time))
		gaps.Series = append(gaps.Series, figure.Series{
			Label: fmt.Sprintf("Least gap: car %d, %s m", place, fixed(closest.Value, 2)), Kind: figure.Points, Style: figure.Style{Color: figure.Black, Marker: 2, Scale: 1.4},
			X: []float64{closest.Time - v.origin(r)}, Y: []float64{closest.Value},
		})
	}
	if place == 1 {
		gaps.Caption += " A leader's gap is to the platoon ahead, and has no line."
	}
}

// gapFigures returns the gaps over time, and the accelerations.
func (v *view) gapFigures(r *run) []figure.Figure {
	g := r.gaps
	suffix, title := v.named(r)
	gaps := figure.Figure{
		Name: "gaps" + suffix, Title: "Gaps in platoon " + g.name + title, X: v.timeAxis(), Y: figure.Axis{Label: "Gap to the car in front (m)", Include: []float64{0}},
		Caption: "Car 1 leads.",
	}
	if r.Summary.Kind == runfolder.KindStraight {
		gaps.Title = "Gaps in the platoon" + title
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
		lost := figure.Series{Name: line.Label + ", lost beacons", Kind: figure.Points, Style: figure.Style{Color: line.Style.Color, Scale: 0.5}}
		for k, time := range f.time {
			line.X = append(line.X, time-v.origin(r))
			if f.lost[k] && !math.IsNaN(time) {
				lost.Add(line.X[k], top*(1.05+0.025*float64(len(g.followers)-1-n)))
			}
		}
		gaps.Series = append(gaps.Series, line, lost)
		line.Y = f.accel
		accels.Series = append(accels.Series, line)
	}
	for _, c := range r.Summary.Safety.CrashList {
		if platoon, _ := playback.PlatoonOf(c.Vehicle); platoon == g.name {
			crashed.Add(c.Time-v.origin(r), 0)
		}
	}
	gaps.Series = append(gaps.Series, crashed)
	v.markClosestCall(r, &gaps)
	if s := r.Summary.Safety; s.LostBeacons > 0 {
		gaps.Key = []figure.Series{{Label: "Beacon lost, a row for each car", Kind: figure.Points, Style: figure.Style{Color: figure.Black, Scale: 0.5}}}
		gaps.Caption += " Beacons: " + s.Beacons + "."
	}
	return []figure.Figure{gaps, accels}
}
