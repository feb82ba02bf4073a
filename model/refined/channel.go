package refined

import "math"

const (
	// noticeTime is how long a radio takes to notice a frame, in s: ns-3's
	// preamble detection time.
	noticeTime = 4e-6
	// ackTime is an acknowledgement at 3 Mbit/s on a 10 MHz channel, in s. After a
	// frame that it failed to decode, a radio leaves room for SIFS and this (EIFS).
	ackTime = 88e-6
	// maxOverlap bounds the starts per airtime, where busy periods are endless anyway.
	maxOverlap = 30
	// minIdle bounds the share of time into which displaced frames are squeezed.
	minIdle = 0.02
)

// channel is what the neighbours of a cell's vehicle do.
type channel struct {
	inStep    float64 // neighbours whose cycle begins with the vehicle's
	strayRate float64 // frames per s of the others, which start at any time

	busy       float64 // mean time from a start until AIFS begins, s
	busySpread float64 // its mean square over its squared mean
	onAir      float64 // the part of busy in which a frame is heard, s

	// Shares of the frames of the neighbours in step.
	displaced float64 // sent out of step after all
	merged    float64 // that begin no busy period, since another starts with them

	rivals    [maxLevels]bySlot // −ln of the chance that no neighbour in step starts at boundary k
	free      [maxLevels]bySlot // share of those that no hidden frame has stopped before it
	silent    [maxLevels]bySlot // one vehicle has not started before boundary k
	unopposed [maxLevels]bySlot // no neighbour has
}

// reached is the chance that nobody at all has started before boundary k.
func (c *cell) reached(level, k int) float64 { return c.silent[level][k] * c.unopposed[level][k] }

// listen derives the channel from the queues.
func (c *cell) listen() {
	sent := 0.0
	for _, q := range c.queues {
		sent += q.throughput
	}
	idle := 1.0
	if c.deaf > 0 && sent > 0 {
		busy, _ := c.occupancy()
		idle = max(1-busy, minIdle)
		c.displace(sent)
	}
	if overlap := c.stretch(sent); overlap > 0 {
		c.extend(overlap)
	}
	// A displaced neighbour still defers to most of what the vehicle hears, so it
	// sends while the vehicle's medium is idle.
	c.strayRate = (c.strayRate + c.inStep*c.displaced*sent/idle) * (1 - c.merged)
	for z := range c.levels {
		c.oppose(z)
	}
}

// oppose follows the neighbours through a cycle. One in step meets starts as
// often as the vehicle does, and the share f = deaf/neighbors of them is hidden
// from the vehicle. So the longer the medium stays idle, the fewer are left to end that:
//
//	free(k) = unopposed(k)^(f·B/T)
//
// B/T adds that those in step are few in some cycles, which then last longest.
func (c *cell) oppose(z int) {
	thinning := min(c.deaf/max(c.neighbors, 1)*c.busy/c.params.Airtime, 1)
	c.silent[z][0], c.unopposed[z][0], c.free[z][0] = 1, 1, 1
	var inStep, before float64
	for k := 1; k <= c.slots; k++ {
		silent := 1.0
		for _, q := range c.queues {
			silent *= q.silent[z][k]
		}
		c.silent[z][k] = silent
		logSilent := math.Log(max(silent, tiny))
		c.rivals[z][k-1] = c.inStep * c.free[z][k-1] * max(before-logSilent, 0)
		inStep, before = inStep+c.rivals[z][k-1], logSilent
		starts := inStep + c.strayRate*max(c.at(z, k)-noticeTime, 0)
		c.unopposed[z][k], c.free[z][k] = math.Exp(-starts), 1
		if thinning > 0 {
			c.free[z][k] = math.Exp(-thinning * starts)
		}
	}
}

// displace measures two shares of the last round's sends, and moves towards
// them. Where x frames start on average, 1 − e^−x busy periods begin.
func (c *cell) displace(sent float64) {
	var merging [maxLevels]bySlot
	for z := range c.levels {
		for k, x := range c.rivals[z][:c.slots] {
			if x > 0 {
				merging[z][k] = 1 + math.Expm1(-x)/x
			}
		}
	}
	var displaced, merged float64
	for _, q := range c.queues {
		displaced += q.throughput / sent * q.perSend(func(z, k int) float64 { return 1 - c.free[z][k] })
		merged += q.throughput / sent * q.perSend(func(z, k int) float64 { return merging[z][k] })
	}
	step := c.queues[0].share / 2 // in deep overload a larger one circles for ever
	c.displaced += step * (displaced - c.displaced)
	c.merged += step * (merged - c.merged)
}

// stretch finds the busy period, given the frames that a vehicle sends per s.
// Those astray start as a Poisson stream, a of them per airtime, also during a
// frame. So a busy period is that of M/D/∞:
//
//	E[B] = T·(e^a − 1)/a,  Var[B] = T²·(e^2a − 1 − 2a·e^a)/a²
//
// Of a neighbour that heard the last frame, only the share T/E[B] of the traffic
// waits for the end of this very busy period; the rest is astray too. It returns a.
func (c *cell) stretch(sent float64) (a float64) {
	airtime := c.params.Airtime
	c.inStep, c.busy, c.busySpread = c.neighbors-c.deaf, airtime, 1
	for range 30 { // a only rises, towards the smallest solution
		c.strayRate = (c.neighbors - c.inStep) * sent
		if a = min(c.strayRate*airtime, maxOverlap); c.deaf == 0 || a < 1e-4 {
			c.onAir = airtime
			return 0
		}
		c.inStep = (c.neighbors - c.deaf) * a / math.Expm1(a)
	}
	grown := math.Expm1(a)
	c.busy = airtime * grown / a
	c.busySpread += (math.Expm1(2*a) - 2*a*(1+grown)) / (grown * grown)
	c.onAir = c.busy
	return a
}

// extend adds EIFS. A busy period whose last frame starts x after its first
// delays AIFS by E − x, with E = SIFS + ackTime; x has the density a·e^−a/T on
// 0..T. Neighbours that decoded their frame do not wait, and if one starts
// meanwhile, the vehicle's busy period goes on: a geometric number of times.
func (c *cell) extend(a float64) {
	eifs := c.params.SIFS + ackTime
	span := min(eifs, c.params.Airtime)
	chance := a * math.Exp(-a) * span / c.params.Airtime

	const points = 4 // of the midpoint rule over x
	top, overtaken, cycles := c.queues[0], 0.0, tiny
	for i := range points {
		wait := eifs - span*(float64(i)+0.5)/points
		k := min(top.first(1)+int(math.Ceil(wait/c.params.Slot)), c.slots)
		for z := 1; z < c.levels; z++ {
			overtaken += top.cycles[z] * (1 - c.unopposed[z][k])
			cycles += top.cycles[z]
		}
	}
	again := chance * overtaken / cycles
	c.busy = (c.busy + chance*(eifs-span/2)) / (1 - again)
	c.busySpread = 1 + (c.busySpread-1)*(1-again) + again
	c.onAir /= 1 - again
	c.inStep *= 1 - again
}
