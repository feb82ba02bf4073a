// Package encounter finds vehicles whose paths cross, and tells whether each had heard the
// other while it could still stop. It goes by their positions, so it needs no network.
package encounter

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

const (
	// within is the most seconds between the two vehicles' passing the same point.
	within = 3
	// Vehicles come from different arms if, armDistance before the crossing, they were armsApart, both in m.
	armDistance, armsApart = 20, 10
	// memory is the silence in s after which a vehicle has forgotten another.
	memory = 10
	// cellSide, in m, is that of the squares by which moves are looked up.
	cellSide = 8
	// fastest, in m/s, tells a jump, such as SUMO's teleporting, from a move.
	fastest = 100
)

// Counter is the sink that counts encounters.
type Counter struct {
	Counts func(at r2.Vec) bool                  // whether a crossing at that place does
	Warmup float64                               // s
	Table  *table.Writer[runfolder.EncounterRow] // It may be nil.

	found    runfolder.Encounters
	start    float64
	tidied   float64 // when what is outdated was last dropped
	vehicles map[string]*vehicle
	byNode   []*vehicle // nil for a person
	moves    map[[2]int64][]move
	met      map[[2]*vehicle]float64 // when
}

type vehicle struct {
	id      string
	path    path
	entered float64
	radio   bool
	heardBy map[*vehicle]*contact
}

// contact is the first and the last of a run of receptions.
type contact struct{ first, last float64 }

// Listens implements bridge.ListeningSink.
func (*Counter) Listens() radio.Listen { return radio.ListenAll }

// Result returns the counts so far.
func (c *Counter) Result() *runfolder.Encounters {
	found := c.found
	found.Share = runfolder.Number(found.Warned) / runfolder.Number(found.Count)
	return &found
}

// Write implements bridge.Sink.
func (c *Counter) Write(s *bridge.Step) error {
	if s.Index == 0 {
		c.start, c.tidied = s.Time, s.Time
		c.vehicles, c.moves, c.met = map[string]*vehicle{}, map[[2]int64][]move{}, map[[2]*vehicle]float64{}
	}
	// The step's receptions come after its positions, so they warn of no crossing before those.
	for _, m := range c.follow(s) {
		if err := c.findCrossings(&m); err != nil {
			return err
		}
	}
	c.listen(s.Result.Receptions)
	if s.Time-c.tidied > within {
		c.tidy(s.Time)
	}
	return nil
}

// follow extends each vehicle's path, and returns the moves that have just ended.
func (c *Counter) follow(s *bridge.Step) (moves []move) {
	nodes := s.Radio.Nodes
	c.byNode = c.byNode[:0]
	for _, v := range s.Vehicles() {
		var own *vehicle
		if !v.Person {
			own = c.vehicles[v.ID]
			now := sample{time: s.Time, speed: v.Speed, at: r2.Vec{X: v.X, Y: v.Y}}
			if own == nil {
				own = &vehicle{id: v.ID, entered: s.Time, heardBy: map[*vehicle]*contact{}}
				c.vehicles[v.ID] = own
			}
			if m, moved := own.driveTo(now, s.Radio.Step); moved {
				moves = append(moves, m)
			}
		}
		radio := len(c.byNode) < len(nodes) && nodes[len(c.byNode)].ID == v.ID // Both lists are by ascending ID.
		if radio {
			c.byNode = append(c.byNode, own)
		}
		if own != nil {
			own.radio = radio
		}
	}
	return moves
}

func (v *vehicle) driveTo(now sample, step float64) (m move, moved bool) {
	if len(v.path) > 0 {
		last := v.path[len(v.path)-1]
		distance := r2.Norm(r2.Sub(now.at, last.at))
		if now.time-last.time > 1.5*step || distance > fastest*step+armsApart {
			v.path = nil
		} else {
			now.driven = last.driven + distance
			// SUMO changes lanes in one step. That is further than the speed allows, and crosses no path.
			m, moved = move{v, last, now}, distance > 0 && distance <= 1.5*max(last.speed, now.speed)*step+1
		}
	}
	v.path.add(now)
	return m, moved
}

func (c *Counter) listen(receptions []radio.Reception) {
	for _, r := range receptions {
		from, to := c.byNode[r.From], c.byNode[r.To]
		if from == nil || to == nil {
			continue
		}
		switch heard := from.heardBy[to]; {
		case heard == nil:
			from.heardBy[to] = &contact{r.Received, r.Received}
		case r.Received-heard.last > memory:
			*heard = contact{r.Received, r.Received}
		default:
			heard.last = r.Received
		}
	}
}

// findCrossings holds a move against the recent ones in its squares, and adds it to them.
func (c *Counter) findCrossings(m *move) error {
	cell := func(v float64) int64 { return int64(math.Floor(v / cellSide)) }
	a, b := m.from.at, m.to.at
	for x := cell(min(a.X, b.X)); x <= cell(max(a.X, b.X)); x++ {
		for y := cell(min(a.Y, b.Y)); y <= cell(max(a.Y, b.Y)); y++ {
			recent := c.moves[[2]int64{x, y}]
			for k := range recent {
				if recent[k].vehicle == m.vehicle {
					continue
				}
				if own, other, found := m.crosses(&recent[k]); found {
					if err := c.judge([2]*vehicle{recent[k].vehicle, m.vehicle}, [2]sample{other, own}); err != nil {
						return err
					}
				}
			}
			c.moves[[2]int64{x, y}] = append(recent, *m)
		}
	}
	return nil
}

// isEncounter tells whether a crossing of two paths counts, and was not counted before.
func (c *Counter) isEncounter(pair [2]*vehicle, at [2]sample) bool {
	back := min(armDistance, at[0].driven, at[1].driven) // It must be the same for both, or one road would pass for two.
	apart := r2.Norm(r2.Sub(pair[0].path.before(at[0], back), pair[1].path.before(at[1], back)))
	if math.Abs(at[0].time-at[1].time) > within || apart < armsApart || !c.Counts(at[0].at) {
		return false
	}
	if when, met := c.met[pair]; met && at[0].time-when < memory {
		return false
	}
	c.met[pair], c.met[[2]*vehicle{pair[1], pair[0]}] = at[0].time, at[0].time
	return runfolder.PastWarmup(min(at[0].time, at[1].time)-c.start, c.Warmup)
}

func (c *Counter) judge(pair [2]*vehicle, at [2]sample) error {
	// A vehicle must have been in the run for so many seconds before it can be expected to be heard.
	const settled = 1
	if !c.isEncounter(pair, at) {
		return nil
	}
	var rows [2]runfolder.EncounterRow
	for k, own := range pair {
		other, point := pair[1-k], at[k]
		chance, known := own.path.lastChance(point)
		if !known || chance.time < max(own.entered, other.entered)+settled {
			c.found.LeftOut++
			return nil
		}
		row := &rows[k]
		*row = runfolder.EncounterRow{Time: point.time, Vehicle: own.id, Other: other.id, X: point.at.X, Y: point.at.Y}
		row.Needed = max(table.Millis.Round(point.time-chance.time), 0.001) // Never to have heard is never in time.
		if heard := other.heardBy[own]; heard != nil && point.time-heard.last <= memory {
			row.Warning = table.Millis.Round(max(0, point.time-heard.first))
		}
	}
	c.found.Count++
	if rows[0].InTime() && rows[1].InTime() {
		c.found.Warned++
	} else if !pair[0].radio || !pair[1].radio {
		c.found.NoRadio++
	}
	return c.write(rows[:])
}

func (c *Counter) write(rows []runfolder.EncounterRow) error {
	if c.Table == nil {
		return nil
	}
	for _, c.Table.Row = range rows {
		if err := c.Table.Add(); err != nil {
			return err
		}
	}
	return nil
}

// tidy drops what can no longer matter, so that memory does not grow with the run.
func (c *Counter) tidy(now float64) {
	const forgotten = memory + within
	c.tidied = now
	for cell, moves := range c.moves {
		c.moves[cell] = slices.DeleteFunc(moves, func(m move) bool { return m.to.time < now-within })
	}
	maps.DeleteFunc(c.moves, func(_ [2]int64, moves []move) bool { return len(moves) == 0 })
	maps.DeleteFunc(c.met, func(_ [2]*vehicle, when float64) bool { return when < now-forgotten })
	maps.DeleteFunc(c.vehicles, func(_ string, v *vehicle) bool { return v.path[len(v.path)-1].time < now-forgotten })
	for _, v := range c.vehicles {
		maps.DeleteFunc(v.heardBy, func(_ *vehicle, heard *contact) bool { return heard.last < now-forgotten })
	}
}
