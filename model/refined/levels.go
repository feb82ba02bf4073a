package refined

import "math"

// levelGrid sorts cycles into congestion levels, so that the backlogs of all queues rise
// and fall together. A level stands for a backlog z, measured as the number of busy
// periods whose arrivals still wait. A cycle that ends at boundary k leaves a share of
// the backlog waiting, and adds one busy period:
//
//	z′ = 1 + z·remaining(k)
type levelGrid struct {
	remaining bySlot
	backlogs  []float64 // This is z by level. It is 0 for longIdle.
}

// transition is where a cycle leads: to level, or with the chance up to the one above it.
type transition struct {
	level int
	up    float64
}

// newLevelGrid spaces count levels evenly in √z over the values that z takes in the
// plain mean-field solution. With r for remaining,
//
//	E[z] = 1/(1 − E[r]),  E[z²] = (1 + 2·E[r]·E[z])/(1 − E[r²])
//
// The levels reach further up than down, since congestion causes more congestion.
func (c *contention) newLevelGrid(queues []*queue, count int) *levelGrid {
	l := &levelGrid{remaining: c.remaining(queues), backlogs: make([]float64, 1, count+1)}
	var meanRemaining, meanSquare float64
	for k := range c.slots {
		taken := c.reached(1, k) - c.reached(1, k+1)
		meanRemaining += taken * l.remaining[k]
		meanSquare += taken * l.remaining[k] * l.remaining[k]
	}
	mean := 1 / max(1-meanRemaining, 1e-3)
	deviation := math.Sqrt(max((1+2*meanRemaining*mean)/max(1-meanSquare, 1e-3)-mean*mean, 0.01))
	low, high := math.Sqrt(max(1, mean-2*deviation)), math.Sqrt(mean+6*deviation)
	for i := range count {
		root := low + (high-low)*float64(i)/float64(count-1)
		l.backlogs = append(l.backlogs, root*root)
	}
	return l
}

// remaining is the share of the queues' packets that still wait after boundary k. A class
// is weighted by the time that its queue is empty, since a full one cannot fill further.
func (c *contention) remaining(queues []*queue) (remaining bySlot) {
	all := tiny
	for _, q := range queues {
		weight := (1 - q.occupied) / max(q.cycles[1], tiny)
		for counter := range q.counters {
			waiting := weight * q.backlogged[counter][1]
			all += waiting
			for k := range min(q.first(1)+counter, c.slots) {
				remaining[k] += waiting
			}
		}
	}
	for k := range remaining {
		remaining[k] /= all
	}
	return remaining
}

// place splits the backlog z between the two levels around it, so that its mean is kept.
func (l *levelGrid) place(z float64) transition {
	level := 1
	for level < len(l.backlogs)-2 && l.backlogs[level+1] <= z {
		level++
	}
	return transition{level, min(max((z-l.backlogs[level])/(l.backlogs[level+1]-l.backlogs[level]), 0), 1)}
}

// solveOn solves the model on the given levels, starting from its present solution.
func (c *contention) solveOn(l *levelGrid) solution {
	for _, q := range c.queues {
		for z := c.levels; z < len(l.backlogs); z++ {
			q.noAttempt[z] = q.noAttempt[1]
		}
	}
	c.levels = len(l.backlogs)
	for z, backlog := range l.backlogs {
		for k := range c.slots {
			c.next[z][k] = l.place(1 + backlog*l.remaining[k])
		}
	}
	c.iterate(tolerance)
	return c.solution()
}
