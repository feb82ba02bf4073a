package refined

// A counter only falls between two draws, so the chain is solved from the
// highest counter down: each one's inflow is complete when its turn comes, and
// turns into its visits in place.

// followEmpty follows the queue while it has no packet, and hands each arrival
// to q.holding or q.attempts. It returns the time that those wait in the cycle
// of their arrival, and how many of them draw a counter.
func (q *queue) followEmpty() (wait, drawn float64) {
	c := q.cell
	b := busyArrival{}
	b.none, b.held = q.arrival(c.busy)
	b.held = min(b.held*c.busySpread, c.busy)
	var draws byLevel
	counting, resting := q.emptyLoops(b.none)
	for counter := q.counters - 1; counter >= 0; counter-- {
		if counter > 0 {
			counting.visits(&q.empty[counter])
		} else {
			resting.visits(&q.empty[0])
		}
		visits := q.empty[counter]
		for z, mass := range visits[:c.levels] {
			if mass > tiny {
				wait += q.emptyCycle(z, counter, mass, b, &draws)
			}
		}
		q.empty[counter] = visits
	}
	for counter := range q.counters {
		for z, mass := range &draws {
			q.holding[counter][z] += mass / float64(q.counters)
		}
	}
	return wait, draws.sum()
}

// busyArrival is queue.arrival for a busy period.
type busyArrival struct{ none, held float64 }

// emptyLoops returns the cycles without an arrival that leave a counter above 0
// as it is, and those that leave it at 0.
func (q *queue) emptyLoops(noneInBusy float64) (counting, resting loop) {
	c := q.cell
	counting.levels, resting.levels = c.levels, c.levels
	for z := range c.levels {
		open, none := &q.open[z], &q.none[min(z, 1)]
		for k := range c.slots {
			if k == q.first(z) {
				counting.stay[z], counting.leave[z] = resting.stay[z], resting.leave[z]+open[k]
			}
			taken := open[k] - open[k+1]
			resting.stay[z].add(c.next[z][k], taken*none[k]*noneInBusy)
			resting.leave[z] += taken * (1 - none[k]*noneInBusy)
		}
		resting.stay[z][quiet] += open[c.slots] * none[c.slots-1]
		resting.leave[z] += open[c.slots] * (1 - none[c.slots-1])
	}
	counting.factor()
	resting.factor()
	return counting, resting
}

// emptyCycle sends mass through one cycle that it starts without a packet.
func (q *queue) emptyCycle(z, counter int, mass float64, busy busyArrival, draws *byLevel) (wait float64) {
	c := q.cell
	open, none, held, next := &q.open[z], &q.none[min(z, 1)], &q.held[min(z, 1)], &c.next[z]
	first := q.first(z)
	due, last := first+counter, c.slots-1
	// Someone else starts before the counter has run out.
	for k := range min(due, c.slots) {
		taken, left := mass*(open[k]-open[k+1]), counter-max(k-first+1, 0)
		if taken == 0 {
			continue
		}
		wait += taken * (held[k] + (1-none[k])*c.busy + none[k]*busy.held)
		q.empty[left].add(next[k], taken*none[k]*busy.none)
		if left > 0 {
			q.holding[left].add(next[k], taken*(1-none[k]*busy.none))
		} else {
			// Only a packet that finds the medium busy and the counter at 0 draws.
			q.holding[0].add(next[k], taken*(1-none[k]))
			draws.add(next[k], taken*none[k]*(1-busy.none))
		}
	}
	if due > last {
		idle, left := mass*open[c.slots], due-c.slots
		q.empty[left][quiet] += idle * none[last]
		q.holding[left][quiet] += idle * (1 - none[last])
		return wait + idle*held[last]
	}
	// From then on a packet leaves at the next boundary.
	q.attempts[z][due] += mass * open[due] * (1 - none[due])
	wait += mass * open[due] * held[due]
	var passed byLevel
	for k := due; k <= last; k++ {
		if k > due {
			ready := mass * open[k] * none[k-1]
			q.attempts[z][k] += ready * (1 - q.none[quiet][0])
			wait += ready * q.held[quiet][0]
		}
		passed.add(next[k], mass*(open[k]-open[k+1])*none[k])
	}
	for to, mass := range passed[:c.levels] {
		q.empty[0][to] += mass * busy.none
		draws[to] += mass * (1 - busy.none)
		wait += mass * busy.held
	}
	q.empty[0][quiet] += mass * open[c.slots] * none[last]
	return wait
}

// prepareWaiting gathers the cycles that end before the class's AIFS does.
func (q *queue) prepareWaiting() {
	c := q.cell
	q.waiting = loop{levels: c.levels}
	for z := range c.levels {
		open := &q.open[z]
		for k := range q.first(z) {
			q.waiting.stay[z].add(c.next[z][k], open[k]-open[k+1])
		}
		q.waiting.leave[z] = open[q.first(z)]
	}
	q.waiting.factor()
}

// followHolding follows an inflow of packets until they attempt, and returns the
// time that they wait.
func (q *queue) followHolding(holding []byLevel, attempts *[maxLevels]bySlot) (wait float64) {
	c := q.cell
	for counter := q.counters - 1; counter >= 0; counter-- {
		q.waiting.visits(&holding[counter])
		for z, mass := range holding[counter][:c.levels] {
			if mass < tiny {
				continue
			}
			open, first := &q.open[z], q.first(z)
			due := first + counter
			for k := first; k < min(due, c.slots); k++ {
				holding[due-k-1].add(c.next[z][k], mass*(open[k]-open[k+1]))
			}
			if due < c.slots {
				attempts[z][due] += mass * open[due]
			} else {
				holding[due-c.slots][quiet] += mass * open[c.slots]
			}
			wait += mass * q.cycleWait(z, counter)
		}
	}
	return wait
}

// cycleWait is the mean time that a packet waits in one cycle.
func (q *queue) cycleWait(z, counter int) float64 {
	c, open := q.cell, &q.open[z]
	due := q.first(z) + counter
	wait := c.at(z, 0) + (1-open[min(due, c.slots)])*c.busy
	for _, reached := range open[1 : min(due, c.slots-1)+1] {
		wait += reached * c.params.Slot
	}
	return wait
}

// variance is that of the service time. With v the visits to a state, d its wait
// in one cycle and R the wait that remains from its start,
//
//	E[wait²] = Σ v·d·(2R − d)
//
// and Σ v·d·R is the wait of an inflow of v·d. Dormant counts are uniform.
func (q *queue) variance() float64 {
	var mean, square float64
	inflow := make([]byLevel, q.counters)
	for counter := range inflow {
		for z := range q.cell.levels {
			d := q.cycleWait(z, counter)
			inflow[counter][z] = q.holding[counter][z] * d
			mean += inflow[counter][z]
			square -= inflow[counter][z] * d
		}
	}
	square += 2 * q.followHolding(inflow, new([maxLevels]bySlot))
	spread := max(square-mean*mean, 0) / max(mean*mean, tiny)
	wait := max(q.service-q.cell.params.Airtime, 0)
	followed := min(mean, wait)
	return spread*followed*followed + (wait-followed)*(wait-followed)/3
}
