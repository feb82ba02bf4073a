package refined

import "math"

// ladder sorts cycles into levels by how congested they begin, so that the
// backlogs of all queues rise and fall together. A level stands for z busy
// periods whose packets still wait. A cycle that ends at boundary k keeps a share
// of them and adds one:
//
//	z′ = 1 + z·keep(k)
type ladder struct {
	keep  bySlot
	rungs []float64 // z by level; 0 for the quiet one
}

// move is where a cycle leads: to level, or with chance up to the next above.
type move struct {
	level int
	up    float64
}

// ladder spaces count rungs evenly in √z over the values that z takes in the
// plain mean field, where
//
//	E[z] = 1/(1 − E[keep]),  E[z²] = (1 + 2·E[keep]·E[z])/(1 − E[keep²])
//
// They reach further up than down, since congestion feeds itself.
func (c *cell) ladder(queues []*queue, count int) *ladder {
	l := &ladder{keep: c.keep(queues), rungs: make([]float64, 1, count+1)}
	var kept, keptSquare float64
	for k := range c.slots {
		taken := c.reached(1, k) - c.reached(1, k+1)
		kept += taken * l.keep[k]
		keptSquare += taken * l.keep[k] * l.keep[k]
	}
	mean := 1 / max(1-kept, 1e-3)
	deviation := math.Sqrt(max((1+2*kept*mean)/max(1-keptSquare, 1e-3)-mean*mean, 0.01))
	low, high := math.Sqrt(max(1, mean-2*deviation)), math.Sqrt(mean+6*deviation)
	for i := range count {
		root := low + (high-low)*float64(i)/float64(count-1)
		l.rungs = append(l.rungs, root*root)
	}
	return l
}

// keep is the share of the queues' packets that outlast boundary k. A class
// counts as far as its queues are empty, since a full one cannot fill further.
func (c *cell) keep(queues []*queue) (keep bySlot) {
	all := tiny
	for _, q := range queues {
		weight := (1 - q.occupied) / max(q.cycles[1], tiny)
		for counter := range q.counters {
			waiting := weight * q.holding[counter][1]
			all += waiting
			for k := range min(q.first(1)+counter, c.slots) {
				keep[k] += waiting
			}
		}
	}
	for k := range keep {
		keep[k] /= all
	}
	return keep
}

// place splits z between the two rungs around it, so that its mean is kept.
func (l *ladder) place(z float64) move {
	level := 1
	for level < len(l.rungs)-2 && l.rungs[level+1] <= z {
		level++
	}
	return move{level, min(max((z-l.rungs[level])/(l.rungs[level+1]-l.rungs[level]), 0), 1)}
}

// climb solves the cell on a ladder, starting from its present solution.
func (c *cell) climb(l *ladder) outcome {
	for _, q := range c.queues {
		for z := c.levels; z < len(l.rungs); z++ {
			q.silent[z] = q.silent[1]
		}
	}
	c.levels = len(l.rungs)
	for z, rung := range l.rungs {
		for k := range c.slots {
			c.next[z][k] = l.place(1 + rung*l.keep[k])
		}
	}
	c.settle(tolerance)
	return c.outcome()
}
