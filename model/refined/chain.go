package refined

// A backoff counter only falls between two draws, so the Markov chain is solved from
// the highest counter down. The probability mass that flows into a counter is then
// complete when its turn comes, and is turned into the number of visits in place.

// followEmpty follows the queue while it has no packet, and moves each arrival to
// q.backlogged or q.attempts. It returns how long these packets wait in the cycle of
// their arrival, and how many of them draw a counter.
func (q *queue) followEmpty() (wait, drawn float64) {
	c := q.contention
	b := busyArrival{}
	b.none, b.held = q.arrival(c.busy)
	b.held = min(b.held*c.busySpread, c.busy)
	var draws byLevel
	counting, atZero := q.emptyLoops(b.none)
	for counter := q.counters - 1; counter >= 0; counter-- {
		if counter > 0 {
			counting.visits(&q.empty[counter])
		} else {
			atZero.visits(&q.empty[0])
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
			q.backlogged[counter][z] += mass / float64(q.counters)
		}
	}
	return wait, draws.sum()
}

// busyArrival holds the results of queue.arrival for a busy period.
type busyArrival struct{ none, held float64 }

// emptyLoops returns the cycles without an arrival that leave a counter above 0
// as it is, and those that leave it at 0.
func (q *queue) emptyLoops(noneInBusy float64) (counting, atZero selfLoop) {
	c := q.contention
	counting.levels, atZero.levels = c.levels, c.levels
	for z := range c.levels {
		noOtherStart, none := &q.noOtherStart[z], &q.none[min(z, 1)]
		for k := range c.slots {
			if k == q.first(z) {
				counting.stay[z], counting.leave[z] = atZero.stay[z], atZero.leave[z]+noOtherStart[k]
			}
			taken := noOtherStart[k] - noOtherStart[k+1]
			atZero.stay[z].add(c.next[z][k], taken*none[k]*noneInBusy)
			atZero.leave[z] += taken * (1 - none[k]*noneInBusy)
		}
		atZero.stay[z][longIdle] += noOtherStart[c.slots] * none[c.slots-1]
		atZero.leave[z] += noOtherStart[c.slots] * (1 - none[c.slots-1])
	}
	counting.factor()
	atZero.factor()
	return counting, atZero
}

// emptyCycle moves probability mass through one cycle that begins with an empty queue.
func (q *queue) emptyCycle(z, counter int, mass float64, busy busyArrival, draws *byLevel) (wait float64) {
	c := q.contention
	noOtherStart, none, held, next := &q.noOtherStart[z], &q.none[min(z, 1)], &q.held[min(z, 1)], &c.next[z]
	first := q.first(z)
	due, last := first+counter, c.slots-1
	// Someone else starts before the counter has run out.
	for k := range min(due, c.slots) {
		taken, left := mass*(noOtherStart[k]-noOtherStart[k+1]), counter-max(k-first+1, 0)
		if taken == 0 {
			continue
		}
		wait += taken * (held[k] + (1-none[k])*c.busy + none[k]*busy.held)
		q.empty[left].add(next[k], taken*none[k]*busy.none)
		if left > 0 {
			q.backlogged[left].add(next[k], taken*(1-none[k]*busy.none))
		} else {
			// Only a packet that finds the medium busy and the counter at 0 draws.
			q.backlogged[0].add(next[k], taken*(1-none[k]))
			draws.add(next[k], taken*none[k]*(1-busy.none))
		}
	}
	if due > last {
		idle, left := mass*noOtherStart[c.slots], due-c.slots
		q.empty[left][longIdle] += idle * none[last]
		q.backlogged[left][longIdle] += idle * (1 - none[last])
		return wait + idle*held[last]
	}
	// From then on a packet leaves at the next boundary.
	q.attempts[z][due] += mass * noOtherStart[due] * (1 - none[due])
	wait += mass * noOtherStart[due] * held[due]
	var passed byLevel
	for k := due; k <= last; k++ {
		if k > due {
			ready := mass * noOtherStart[k] * none[k-1]
			q.attempts[z][k] += ready * (1 - q.none[longIdle][0])
			wait += ready * q.held[longIdle][0]
		}
		passed.add(next[k], mass*(noOtherStart[k]-noOtherStart[k+1])*none[k])
	}
	for to, mass := range passed[:c.levels] {
		q.empty[0][to] += mass * busy.none
		draws[to] += mass * (1 - busy.none)
		wait += mass * busy.held
	}
	q.empty[0][longIdle] += mass * noOtherStart[c.slots] * none[last]
	return wait
}

// prepareWaiting gathers the cycles that end before the class's AIFS does.
func (q *queue) prepareWaiting() {
	c := q.contention
	q.waiting = selfLoop{levels: c.levels}
	for z := range c.levels {
		noOtherStart := &q.noOtherStart[z]
		for k := range q.first(z) {
			q.waiting.stay[z].add(c.next[z][k], noOtherStart[k]-noOtherStart[k+1])
		}
		q.waiting.leave[z] = noOtherStart[q.first(z)]
	}
	q.waiting.factor()
}

// followBacklogged follows packets until they attempt, and returns how long they wait.
func (q *queue) followBacklogged(backlogged []byLevel, attempts *[maxLevels]bySlot) (wait float64) {
	c := q.contention
	for counter := q.counters - 1; counter >= 0; counter-- {
		q.waiting.visits(&backlogged[counter])
		for z, mass := range backlogged[counter][:c.levels] {
			if mass < tiny {
				continue
			}
			noOtherStart, first := &q.noOtherStart[z], q.first(z)
			due := first + counter
			for k := first; k < min(due, c.slots); k++ {
				backlogged[due-k-1].add(c.next[z][k], mass*(noOtherStart[k]-noOtherStart[k+1]))
			}
			if due < c.slots {
				attempts[z][due] += mass * noOtherStart[due]
			} else {
				backlogged[due-c.slots][longIdle] += mass * noOtherStart[c.slots]
			}
			wait += mass * q.cycleWait(z, counter)
		}
	}
	return wait
}

// cycleWait is the mean time that a packet waits in one cycle.
func (q *queue) cycleWait(z, counter int) float64 {
	c, noOtherStart := q.contention, &q.noOtherStart[z]
	due := q.first(z) + counter
	wait := c.at(z, 0) + (1-noOtherStart[min(due, c.slots)])*c.busy
	for _, reached := range noOtherStart[1 : min(due, c.slots-1)+1] {
		wait += reached * c.params.Slot
	}
	return wait
}

// variance returns the variance of the service time. If a state is visited v times, a
// packet waits d in one cycle there, and R from that cycle's start until it attempts,
//
//	E[wait²] = Σ v·d·(2R − d)
//
// Σ v·d·R is the wait of an inflow of v·d. The excess counts are taken as uniform.
func (q *queue) variance() float64 {
	var mean, square float64
	inflow := make([]byLevel, q.counters)
	for counter := range inflow {
		for z := range q.contention.levels {
			d := q.cycleWait(z, counter)
			inflow[counter][z] = q.backlogged[counter][z] * d
			mean += inflow[counter][z]
			square -= inflow[counter][z] * d
		}
	}
	square += 2 * q.followBacklogged(inflow, new([maxLevels]bySlot))
	spread := max(square-mean*mean, 0) / max(mean*mean, tiny)
	wait := max(q.service-q.contention.params.Airtime, 0)
	followed := min(mean, wait)
	return spread*followed*followed + (wait-followed)*(wait-followed)/3
}
