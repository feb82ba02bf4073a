package refined

import "github.com/crosstalk-sim/crosstalk/model/edca"

// These sizes of the discretization trade accuracy against time.
const (
	coarseLevels   = 6
	fineLevels     = 18
	maxLevels      = fineLevels + 2 // It includes the longIdle level and one of padding.
	countSlots     = 16             // A cycle has this many slot boundaries beyond the longest AIFS.
	maxSlots       = edca.MaxAIFSN + countSlots
	maxCounters    = 64 // A wider window is a fixed wait and then a draw from these.
	maxRounds      = 200
	undampedRounds = 12 // Later rounds take ever smaller steps, which ends any oscillation.
	tolerance      = 2e-3
)

// longIdle is the congestion level of a cycle that follows one in which nobody started.
const longIdle = 0

// bySlot holds a number for each slot boundary of a cycle, and one beyond them.
type bySlot [maxSlots + 1]float64

// contention models one vehicle whose neighbours all behave as it does. Time is cut
// into cycles, each an idle time and the busy period that ends it.
type contention struct {
	params        edca.Params
	neighbors     float64
	hiddenFromOne float64  // This many neighbours do not hear a given other one.
	queues        []*queue // These are the classes in use, highest first.
	slots         int      // A cycle has this many boundaries. As an index it means that nobody started.
	levels        int
	next          [maxLevels][maxSlots]transition // It is indexed by the level and by the boundary at which a frame starts.
	channel
}

// solve finds the steady state of a vehicle with the given number of neighbours.
// hiddenShare is the share of the pairs of neighbours that do not hear each other.
func solve(p edca.Params, neighbors, hiddenShare float64) solution {
	c := newContention(p, neighbors, hiddenShare)
	if len(c.queues) == 0 {
		return solution{}
	}
	c.iterate(10 * tolerance)

	// Many levels cost time. They pay off only on a busy channel where nearly all hear
	// each other, since elsewhere the model's other errors are larger.
	if busy, _ := c.occupancy(); busy < 0.3 || hiddenShare > 0.05 {
		return c.solveOn(c.newLevelGrid(c.queues, coarseLevels))
	}
	// The lowest class that is not saturated holds most packets, so it sets the levels.
	// The backlogs of higher classes clear sooner, so they get levels of their own.
	slow := len(c.queues) - 1
	for slow > 0 && c.queues[slow].occupied > 0.9 {
		slow--
	}
	lower, upper := c.newLevelGrid(c.queues, fineLevels), c.newLevelGrid(c.queues[:slow], fineLevels)
	o := c.solveOn(lower)
	if slow > 0 {
		higher := c.solveOn(upper)
		copy(o.class[:c.queues[slow].index], higher.class[:])
	}
	return o
}

// newContention returns a plain mean-field model, with one level beside longIdle.
func newContention(p edca.Params, neighbors, hiddenShare float64) *contention {
	c := &contention{params: p, neighbors: neighbors, hiddenFromOne: max(neighbors-1, 0) * hiddenShare, levels: 2}
	for _, class := range p.Class {
		if class.Rate > 0 {
			c.slots = max(c.slots, class.AIFSN+countSlots)
		}
	}
	for m, class := range p.Class {
		if class.Rate > 0 {
			c.queues = append(c.queues, newQueue(c, m))
		}
	}
	for z := range c.levels {
		for k := range c.slots {
			c.next[z][k] = transition{level: 1}
		}
	}
	return c
}

// at is the time from the start of a cycle to its boundary k.
func (c *contention) at(level, k int) float64 {
	if level == longIdle {
		return float64(k+1) * c.params.Slot
	}
	return c.params.SIFS + float64(k)*c.params.Slot
}

// iterate updates the channel and the queues in turn, until they reach a fixed point.
func (c *contention) iterate(tolerance float64) {
	for _, q := range c.queues {
		q.damping, q.trend = 1, 0
	}
	for round := range maxRounds {
		c.updateChannel()
		for _, q := range c.queues {
			q.updateOthers()
		}
		change := 0.0
		for _, q := range c.queues {
			change = max(change, q.update(min(1, undampedRounds/float64(round+1))))
		}
		if change < tolerance {
			return
		}
	}
}
