package trace

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// segment is a vehicle's straight movement over the steps first to last.
type segment struct {
	vehicle        uint32 // its place among the sorted ids
	first, last    int32
	_              int32
	x, y, speed    float64 // at step first; a speed of NaN keeps that of the step before
	dx, dy, dSpeed float64 // per step
}

// point is a segment of one step, at half the size.
type point struct {
	vehicle     uint32
	step        int32
	x, y, speed float64
}

// onStep is the tolerance, in steps, within which a row's time counts as a step's. It
// absorbs times written with few digits, or kept as 32-bit floats.
const onStep = 2e-3

// interpolator turns rows into segments. It goes from the last row to the first, so
// that it knows where each vehicle is heading without looking ahead.
type interpolator struct {
	table  *table
	stats  *stats
	rule   *continuity
	warn   func(string)
	player *Player

	rank      []uint32
	perMicro  float64 // steps in a microsecond
	lastStep  int32
	now, next micros
	// changes counts arrivals minus departures by step. It is nil if there are
	// too few vehicles to exceed the limit.
	changes map[int32]int
}

func newInterpolator(t *table, s *stats, o Options) (*interpolator, error) {
	l := &interpolator{table: t, stats: s, warn: o.Warn, perMicro: 1 / (o.Step * 1e6), player: &Player{step: o.Step * 1e6}}
	degrees, err := inDegrees(t, s, o)
	if err != nil {
		return nil, err
	}
	if l.rule, err = newContinuity(t, s, degrees, o); err != nil {
		return nil, err
	}
	if l.rule.legs { // A leg may be long, and no car takes that long to change its speed.
		l.player.speedHold = min(s.intervals.median(), second)
	} else if 2*s.noSpeed > s.moves {
		l.player.speedHold = s.intervals.median()
	}
	if err := l.setSteps(o); err != nil {
		return nil, err
	}
	if degrees {
		if l.player.projection, err = localProjection(&s.extent, o); err != nil {
			return nil, err
		}
	}
	if len(s.tracks) > maxAtOnce {
		l.changes = map[int32]int{}
	}
	l.player.ids, l.rank = t.ids.sorted()
	l.player.describe(t, l.rank, s.first)
	l.player.points, l.player.segments = newSpillList[point](o.ScratchDir), newSpillList[segment](o.ScratchDir)
	return l, nil
}

// setSteps fixes the number of frames and the label of the first.
func (l *interpolator) setSteps(o Options) error {
	s, times := l.stats, &l.table.times
	length := (s.last - s.first).Seconds()
	steps := math.Floor(cmp.Or(o.Duration, length)/o.Step + onStep)
	switch {
	case steps > maxSteps && o.Duration > 0:
		return tabular.Refusef(0, "a duration of %s s is more than the limit of %d steps", format.Exact(o.Duration), maxSteps)
	case steps > maxSteps:
		return tabular.Refusef(l.lastLine(), "from %s to %s is more than the limit of %d steps; correct the time, or set trace.time_unit, the duration or step_s",
			times.Describe(s.first), times.Describe(s.last), maxSteps)
	case o.Duration >= length+o.Step:
		o.Warn(fmt.Sprintf("the trace ends after %s s; the rest of the %s s has no vehicles", format.Exact(length), format.Exact(o.Duration)))
	}
	l.lastStep, l.player.frames, l.player.start = int32(steps), int(steps)+1, s.first
	elapsed := times.Kind == tabular.AsNumber && times.Unit != "days" || times.Kind == tabular.AsClock && (l.table.origin != fromOther || s.first < hour)
	if !elapsed {
		l.player.start = 0
		o.Note("time 0 is the trace's " + times.Describe(s.first))
	}
	return nil
}

func (l *interpolator) lastLine() int {
	if r := l.table.rows.reversed().peek(); r != nil {
		return int(r.line)
	}
	return 0
}

func (l *interpolator) run(ctx context.Context) (*Player, error) {
	if err := cmp.Or(l.interpolateAll(ctx), l.checkAtOnce()); err != nil {
		l.player.Close()
		return nil, err
	}
	l.rule.report(l.table, l.warn)
	l.reportUnseen()
	l.player.begin(min(l.table.mostAtOnce, len(l.rank)))
	return l.player, nil
}

// interpolateAll makes a row's segment as soon as the row is met, so the segments are
// listed in descending order of their first step.
func (l *interpolator) interpolateAll(ctx context.Context) error {
	for i := range l.stats.tracks {
		v := &l.stats.tracks[i]
		v.row, v.firstStep = row{vehicle: noVehicle}, l.lastStep+1
	}
	group := make([]row, 0, l.table.mostAtOnce) // the rows of one time
	place := make([]int32, len(l.stats.tracks)) // each vehicle's index in group; check it, since it may be stale
	rows := l.table.rows.reversed()
	for r := rows.peek(); r != nil; {
		if err := ctx.Err(); err != nil {
			return err
		}
		l.now, l.next, group = r.t, l.now, group[:0]
		for ; r != nil && r.t == l.now; r = rows.peek() {
			if r.vehicle != noVehicle {
				if i := int(place[r.vehicle]); i < len(group) && group[i].vehicle == r.vehicle {
					group[i].speed = eitherSpeed(group[i].speed, r.speed)
				} else {
					place[r.vehicle], group = int32(len(group)), append(group, *r)
				}
			}
			rows.drop()
		}
		for i := range group {
			if err := l.interpolate(&group[i]); err != nil {
				return err
			}
		}
	}
	return rows.err
}

// interpolate makes the segment that starts at a row.
func (l *interpolator) interpolate(a *row) error {
	if l.player.projection != nil {
		at := project(l.player.projection, a)
		a.x, a.y = at.X, at.Y
	}
	v := &l.stats.tracks[a.vehicle]
	b := &v.row
	at := float64(a.t-l.stats.first) * l.perMicro
	first := math.Ceil(at - onStep)
	late := first - at // steps from the row to the segment
	p := segment{vehicle: l.rank[a.vehicle], x: a.x, y: a.y, speed: a.speed}
	last := first - 1
	if late <= onStep {
		late, last = 0, first
	}

	dx, dy := b.x-a.x, b.y-a.y
	distance := math.Sqrt(dx*dx + dy*dy)
	beforeNext := math.Ceil(float64(b.t-l.stats.first)*l.perMicro-onStep) - 1
	if kind := l.rule.breakAfter(a, v, distance, l.next); kind == nil {
		perStep := 1 / (float64(b.t-a.t) * l.perMicro)
		p.dx, p.dy, p.dSpeed = dx*perStep, dy*perStep, (b.speed-a.speed)*perStep
		if math.IsNaN(p.dSpeed) || l.rule.legs {
			p.dSpeed = 0
		}
		if math.IsNaN(p.speed) {
			p.speed = distance / (b.t - a.t).Seconds()
		}
		p.x, p.y, p.speed = p.x+late*p.dx, p.y+late*p.dy, p.speed+late*p.dSpeed
		last = beforeNext
	} else if last < min(beforeNext, float64(l.lastStep)) { // a frame lacks the vehicle
		kind.add(a)
	}
	v.row = *a

	if last = min(last, float64(v.firstStep-1)); first > last {
		return nil
	}
	p.first, p.last, v.firstStep = int32(first), int32(last), int32(first)
	if l.changes != nil {
		l.changes[p.first]++
		l.changes[p.last+1]--
	}
	if p.first == p.last {
		return l.player.points.push(point{p.vehicle, p.first, p.x, p.y, p.speed})
	}
	return l.player.segments.push(p)
}

func (l *interpolator) checkAtOnce() error {
	present := 0
	for _, step := range slices.Sorted(maps.Keys(l.changes)) {
		if present += l.changes[step]; present > maxAtOnce {
			at := l.stats.first + micros(math.Round(float64(step)*l.player.step))
			return tabular.Refusef(0, "%d vehicles at %s are more than the limit of %d at once", present, l.table.times.Describe(at), maxAtOnce)
		}
	}
	return nil
}

// reportUnseen names vehicles that come and go between two steps.
func (l *interpolator) reportUnseen() {
	count, example := 0, ""
	for i, v := range l.stats.tracks {
		if v.firstStep > l.lastStep && float64(v.row.t-l.stats.first)*l.perMicro < float64(l.lastStep) {
			count, example = count+1, l.table.ids.names[i]
		}
	}
	if count > 0 {
		l.warn(fmt.Sprintf("vehicles whose rows all fall between the steps are left out: %d, such as %s; a smaller step_s may show them", count, tabular.Excerpt(example)))
	}
	if len(l.stats.tracks) == 0 {
		l.warn("the trace has no vehicles")
	}
}
