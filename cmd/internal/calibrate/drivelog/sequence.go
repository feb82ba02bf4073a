package drivelog

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// This file finds the lost packets of a log that has only the received ones. A sequence
// number that falls may have wrapped, restarted, or come late; the time since the row
// before tells which, because it bounds the number of packets that can have been sent.

const (
	// longestOutage is the longest time in s across which a lost packet's place is interpolated.
	longestOutage = 60
	// mostLate is the most packets by which one may be overtaken.
	mostLate = 8
)

// pace is how quickly a link's sequence number rises.
type pace struct {
	slowest, usual, fastest float64 // packets a second
	tick                    float64 // s; the resolution of a clock that is too coarse to tell packets apart
}

func paceOf(rows []row) (p pace) {
	// A rate is taken over several packets, so that jitter and coarse times matter less.
	const window = 10
	var rates, gaps []float64
	start := 0
	for i := 1; i < len(rows); i++ {
		gaps = append(gaps, rows[i].Time-rows[i-1].Time)
		packets, duration := rows[i].sequence-rows[start].sequence, rows[i].Time-rows[start].Time
		switch {
		case rows[i].sequence < rows[i-1].sequence:
			start = i
		case duration > 0 && packets > 0 && (packets >= window && gaps[i-1] > 0 || i == len(rows)-1 && rates == nil):
			rates, start = append(rates, packets/duration), i
		}
	}
	if Quantile(gaps, 0.1) == 0 {
		p.tick = cmp.Or(gaps...)
	}
	p.slowest, p.usual, p.fastest = Quantile(rates, 0.1), Quantile(rates, 0.5), Quantile(rates, 0.9)
	return p
}

// step returns by how many packets b follows a, or false if the count began anew between
// them. A modulus of 0 stands for a number that never wraps.
func (p pace) step(a, b *row, modulus float64) (packets float64, ok bool) {
	const margin, slack = 1.1, 2
	elapsed, step := b.Time-a.Time, b.sequence-a.sequence
	fewest, most := (elapsed-p.tick)*p.slowest/margin-slack, (elapsed+p.tick)*p.fastest*margin+slack
	if modulus > 0 && (step < max(fewest, 0) || step > most) {
		wrapped := step + modulus*math.Round((elapsed*p.usual-step)/modulus)
		if wrapped >= max(fewest, 1) && wrapped <= most+mostLate || math.Abs(wrapped) <= mostLate && fewest <= mostLate {
			return wrapped, true
		}
	}
	if step < 0 {
		return step, -step <= mostLate && fewest <= mostLate
	}
	// A sender may pause or, for a while, hurry.
	return step, step <= 2*most+mostLate
}

// modulus is the number at which the sequence wraps: the one that explains most of its falls, or 0.
func (t *table) modulus(paces []pace) (best float64) {
	least, largest := math.Inf(1), 0.0
	t.each(func(r *row) { least, largest = min(least, r.sequence), max(largest, r.sequence) })
	binary, decimal := math.Exp2(math.Ceil(math.Log2(largest+1))), math.Pow(10, math.Ceil(math.Log10(largest+1)))
	leastMisfit := math.Inf(1)
	for _, modulus := range []float64{0, binary, decimal, largest + 1 - min(least, 1)} {
		misfit := 0.0 // in packets
		for link, rows := range t.links {
			for i := 1; i < len(rows); i++ {
				if a, b := &rows[i-1], &rows[i]; b.sequence < a.sequence {
					misfit += paces[link].misfit(a, b, modulus)
				}
			}
		}
		// Of a tie the earlier wins, since counters mostly have whole bits.
		if misfit < leastMisfit-0.5 {
			best, leastMisfit = modulus, misfit
		}
	}
	return best
}

// misfit is how far the step from a to b is from what the time suggests, as a share of
// that. A restart counts as a poor fit, so that any wrap which is possible does better.
func (p pace) misfit(a, b *row, modulus float64) float64 {
	const restart = 2
	step, ok := p.step(a, b, modulus)
	if !ok {
		return restart
	}
	expected := (b.Time - a.Time) * p.usual
	return min(math.Abs(step-expected)/max(expected, 1), restart/2)
}

// inferLosses makes the series, with a lost packet for each number that is missing.
func (t *table) inferLosses(l *Log) error {
	unnumbered := false
	t.each(func(r *row) { unnumbered = unnumbered || math.IsNaN(r.sequence) })
	if unnumbered {
		return tabular.Refusef(0, "some rows have no number in the column %s, so the lost packets cannot be counted; fill them in or remove them",
			t.header.title(roleSequence))
	}
	paces := make([]pace, len(t.links))
	for link, rows := range t.links {
		paces[link] = paceOf(rows)
	}
	modulus := t.modulus(paces)
	var restarts, outages int
	packets := 0.0
	for link, rows := range t.links {
		for _, run := range unwrap(rows, paces[link], modulus, &restarts, &outages) {
			if packets += run[len(run)-1].sequence - run[0].sequence + 1; packets > maxPackets {
				return tabular.Refusef(0, "by the column %s, more than the limit of %s packets were sent; %s",
					t.header.title(roleSequence), format.Grouped(maxPackets), swapped)
			}
			l.Drive = append(l.Drive, splitAtPauses(Series{link, withLosses(run)})...)
		}
	}
	if 2*restarts > t.count {
		return tabular.Refusef(0, "the column %s does not rise with the time in most rows; %s If it is of several senders, %s",
			t.header.title(roleSequence), swapped, nameLinks)
	}
	l.fillPlaces()
	sent, received := l.Count()
	if sent > received {
		l.note("the log has only received packets, so the PDR far out is uncertain: %s lost ones were inferred from the sequence numbers, "+
			"and %s more assumed where a link fades in or out, as if the radios had kept their course",
			format.Grouped(sent-received), format.Grouped(l.addFadeOuts()))
	}
	if restarts > 0 {
		l.note("the sequence number starts anew %s, and cannot count the losses there", format.Count(restarts, "time"))
	}
	if outages > 0 {
		l.note("the log has %s of over %d s, in which the radios' places are unknown; at most a minute at either end is counted",
			format.Count(outages, "outage"), longestOutage)
	}
	return nil
}

// unwrap cuts a link's rows at restarts and long outages, which it counts. Within each
// run it numbers them anew, without wraps, and returns each packet once and in order.
func unwrap(rows []row, p pace, modulus float64, restarts, outages *int) (runs [][]row) {
	start, before := 0, rows[0]
	for i := 1; i < len(rows); i++ {
		step, ok := p.step(&before, &rows[i], modulus)
		outage := rows[i].Time-before.Time > longestOutage
		before = rows[i]
		switch {
		case outage:
			*outages++
		case !ok:
			*restarts++
		default:
			rows[i].sequence = rows[i-1].sequence + step
			continue
		}
		runs, start = append(runs, rows[start:i]), i
	}
	runs = append(runs, rows[start:])
	for k, run := range runs {
		slices.SortStableFunc(run, func(a, b row) int { return cmp.Compare(a.sequence, b.sequence) })
		runs[k] = slices.CompactFunc(run, func(a, b row) bool { return a.sequence == b.sequence })
	}
	return runs
}

// withLosses returns the packets of a run. The lost ones are evenly spaced in time, and have no place yet.
func withLosses(run []row) []Packet {
	nowhere := r2.Vec{X: math.NaN(), Y: math.NaN()}
	packets := []Packet{run[0].Packet}
	for i := 1; i < len(run); i++ {
		a, b := &run[i-1], &run[i]
		b.Time = max(b.Time, a.Time) // It may have overtaken the one before.
		for n, step := 1.0, b.sequence-a.sequence; n < step; n++ {
			packets = append(packets, Packet{Time: a.Time + (b.Time-a.Time)*n/step, From: nowhere, To: nowhere, RSSI: math.NaN()})
		}
		packets = append(packets, b.Packet)
	}
	return packets
}
