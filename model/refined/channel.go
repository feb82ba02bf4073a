package refined

import "math"

const (
	// detectionTime is how long a radio takes to detect a preamble, in s, as in ns-3.
	detectionTime = 4e-6
	// ackTime is an acknowledgement at 3 Mbit/s on a 10 MHz channel, in s. After a
	// frame that it failed to decode, a radio leaves room for SIFS and this (EIFS).
	ackTime = 88e-6
	// maxOverlap bounds the starts per airtime, where busy periods are endless anyway.
	maxOverlap = 30
	// minIdle is the least idle share of time that a rate is divided by.
	minIdle = 0.02
)

// channel is what the vehicle's neighbours do. A neighbour is synchronized if its last
// busy period ended with the vehicle's, so that both count the same slots.
type channel struct {
	synced       float64 // This many neighbours are synchronized when a cycle begins.
	unsyncedRate float64 // The others start this many frames a second, at any time.

	busy       float64 // This is the mean time from a frame's start until AIFS begins, in s.
	busySpread float64 // This is its mean square over its squared mean.
	onAir      float64 // A frame is heard for this part of busy, in s.

	// These are shares of the synchronized neighbours' frames.
	syncLoss     float64 // Their sender has lost synchronization by the time that it sends.
	simultaneous float64 // They start in one slot with another, and so add no busy period.

	syncedStarts    [maxLevels]bySlot // This is the mean number of synchronized starts at boundary k.
	stillSynced     [maxLevels]bySlot // This share is still synchronized at boundary k.
	noAttempt       [maxLevels]bySlot // This is the chance that one vehicle has not started before k.
	noNeighborStart [maxLevels]bySlot // This is the chance that no neighbour has.
}

// reached is the chance that nobody at all has started before boundary k.
func (c *contention) reached(level, k int) float64 {
	return c.noAttempt[level][k] * c.noNeighborStart[level][k]
}

// updateChannel derives the channel from the queues.
func (c *contention) updateChannel() {
	sent := 0.0
	for _, q := range c.queues {
		sent += q.throughput
	}
	idle := 1.0
	if c.hiddenFromOne > 0 && sent > 0 {
		busy, _ := c.occupancy()
		idle = max(1-busy, minIdle)
		c.updateSyncLoss(sent)
	}
	if overlap := c.updateBusyPeriod(sent); overlap > 0 {
		c.addEIFS(overlap)
	}
	// A neighbour that lost synchronization still defers to most of what the vehicle
	// hears, so it sends while the vehicle's medium is idle.
	c.unsyncedRate = (c.unsyncedRate + c.synced*c.syncLoss*sent/idle) * (1 - c.simultaneous)
	for z := range c.levels {
		c.followNeighbors(z)
	}
}

// followNeighbors finds when the neighbours start in a cycle of level z. Of the frames
// that stop a neighbour, the share f = hiddenFromOne/neighbors is hidden from the vehicle,
// and each of those ends its synchronization. With the busy period B and the airtime T,
//
//	stillSynced(k) = noNeighborStart(k)^(f·B/T)
//
// The number of synchronized neighbours varies, and cycles with few of them last longest.
// The factor B/T allows for that; docs/theory/refined-model.md derives it.
func (c *contention) followNeighbors(z int) {
	thinning := min(c.hiddenFromOne/max(c.neighbors, 1)*c.busy/c.params.Airtime, 1)
	c.noAttempt[z][0], c.noNeighborStart[z][0], c.stillSynced[z][0] = 1, 1, 1
	var synced, before float64
	for k := 1; k <= c.slots; k++ {
		noAttempt := 1.0
		for _, q := range c.queues {
			noAttempt *= q.noAttempt[z][k]
		}
		c.noAttempt[z][k] = noAttempt
		logNoAttempt := math.Log(max(noAttempt, tiny))
		c.syncedStarts[z][k-1] = c.synced * c.stillSynced[z][k-1] * max(before-logNoAttempt, 0)
		synced, before = synced+c.syncedStarts[z][k-1], logNoAttempt
		starts := synced + c.unsyncedRate*max(c.at(z, k)-detectionTime, 0)
		c.noNeighborStart[z][k], c.stillSynced[z][k] = math.Exp(-starts), 1
		if thinning > 0 {
			c.stillSynced[z][k] = math.Exp(-thinning * starts)
		}
	}
}

// updateSyncLoss moves syncLoss and simultaneous towards their values in the last round.
// At a boundary where x frames start on average, 1 − e^−x busy periods begin.
func (c *contention) updateSyncLoss(sent float64) {
	var together [maxLevels]bySlot
	for z := range c.levels {
		for k, x := range c.syncedStarts[z][:c.slots] {
			if x > 0 {
				together[z][k] = 1 + math.Expm1(-x)/x
			}
		}
	}
	var syncLoss, simultaneous float64
	for _, q := range c.queues {
		syncLoss += q.throughput / sent * q.perSend(func(z, k int) float64 { return 1 - c.stillSynced[z][k] })
		simultaneous += q.throughput / sent * q.perSend(func(z, k int) float64 { return together[z][k] })
	}
	step := c.queues[0].damping / 2 // A larger step never converges in deep overload.
	c.syncLoss += step * (syncLoss - c.syncLoss)
	c.simultaneous += step * (simultaneous - c.simultaneous)
}

// updateBusyPeriod finds the busy period B from the frames that a vehicle sends a second.
// Unsynchronized neighbours start a frames per airtime T as a Poisson stream, also
// during other frames. So B is the busy period of an M/D/∞ queue:
//
//	E[B] = T·(e^a − 1)/a,  Var[B] = T²·(e^2a − 1 − 2a·e^a)/a²
//
// A neighbour that heard the last frame has long busy periods of its own. So only the share
// T/E[B] of its traffic is synchronized, and the rest joins the stream. It returns a.
func (c *contention) updateBusyPeriod(sent float64) (a float64) {
	airtime := c.params.Airtime
	c.synced, c.busy, c.busySpread = c.neighbors-c.hiddenFromOne, airtime, 1
	for range 30 { // The value of a only rises, towards the smallest solution.
		c.unsyncedRate = (c.neighbors - c.synced) * sent
		if a = min(c.unsyncedRate*airtime, maxOverlap); c.hiddenFromOne == 0 || a < 1e-4 {
			c.onAir = airtime
			return 0
		}
		c.synced = (c.neighbors - c.hiddenFromOne) * a / math.Expm1(a)
	}
	grown := math.Expm1(a)
	c.busy = airtime * grown / a
	c.busySpread += (math.Expm1(2*a) - 2*a*(1+grown)) / (grown * grown)
	c.onAir = c.busy
	return a
}

// addEIFS lengthens the busy period by EIFS. If its last frame starts x after its first,
// AIFS begins E − x late, with E = SIFS + ackTime; x has the density a·e^−a/T on 0..T.
// Neighbours that decoded their frame do not wait. If one starts meanwhile, the
// vehicle's busy period goes on, which happens a geometric number of times.
func (c *contention) addEIFS(a float64) {
	eifs := c.params.SIFS + ackTime
	span := min(eifs, c.params.Airtime)
	chance := a * math.Exp(-a) * span / c.params.Airtime

	const points = 4 // The midpoint rule over x uses this many.
	top, overtaken, cycles := c.queues[0], 0.0, tiny
	for i := range points {
		wait := eifs - span*(float64(i)+0.5)/points
		k := min(top.first(1)+int(math.Ceil(wait/c.params.Slot)), c.slots)
		for z := 1; z < c.levels; z++ {
			overtaken += top.cycles[z] * (1 - c.noNeighborStart[z][k])
			cycles += top.cycles[z]
		}
	}
	again := chance * overtaken / cycles
	c.busy = (c.busy + chance*(eifs-span/2)) / (1 - again)
	c.busySpread = 1 + (c.busySpread-1)*(1-again) + again
	c.onAir /= 1 - again
	c.synced *= 1 - again
}
