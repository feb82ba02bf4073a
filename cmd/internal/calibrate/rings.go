package calibrate

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// awarenessWindow is how long in s a reception keeps the receiver aware of the sender.
const awarenessWindow = 1

// sums is the packets within one ring.
type sums struct {
	sent, received int
	measured       int     // packets with an RSSI
	rssi           float64 // their sum, dBm
	time, aware    float64 // s
}

// curve sums packets by distance. A log and its replay go through the same sums.
type curve struct {
	width float64 // m
	rings []sums
}

// newCurve has rings of 1, 2 or 5 times a power of ten, at most 20 of which span the
// receptions. They go on beyond those, where a channel may wrongly deliver.
func newCurve(drive drivelog.Drive) curve {
	const mostRings = 3 * radio.DistanceBins
	least := max(drivelog.Quantile(drive.Distances(true), 0.995)/radio.DistanceBins, 1)
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	width := 10 * decade
	for _, times := range []float64{5, 2, 1} {
		if times*decade >= least {
			width = times * decade
		}
	}
	furthest := drivelog.Quantile(drive.Distances(false), 0.999)
	return curve{width, make([]sums, int(min(math.Ceil(furthest/width), mostRings)))}
}

// emptied returns a curve with the same rings.
func (c curve) emptied() curve { return curve{c.width, make([]sums, len(c.rings))} }

func (c curve) add(s drivelog.Series) {
	lastReception := math.Inf(-1)
	for i := range s.Packets {
		p := &s.Packets[i]
		if p.Received {
			lastReception = p.Time
		}
		k := p.Distance() / c.width
		if k >= float64(len(c.rings)) {
			continue
		}
		ring := &c.rings[int(k)]
		ring.sent++
		if p.Received {
			ring.received++
		}
		if !math.IsNaN(p.RSSI) {
			ring.measured, ring.rssi = ring.measured+1, ring.rssi+p.RSSI
		}
		// The first second has no whole second behind it.
		if i+1 < len(s.Packets) && p.Time-s.Packets[0].Time >= awarenessWindow {
			untilNext := s.Packets[i+1].Time - p.Time
			ring.time += untilNext
			ring.aware += min(max(lastReception+awarenessWindow-p.Time, 0), untilNext)
		}
	}
}

// Measures is what a drive test shows in one ring.
type Measures struct {
	PDR       runfolder.Number `json:"pdr"`
	Awareness runfolder.Number `json:"awareness"`
	RSSI      runfolder.Number `json:"rssi_dbm"` // of the received packets
}

// fewestInRing is the fewest packets from which a ring's measure is taken.
const fewestInRing = 10

func (s sums) measures() Measures {
	share := func(part, whole float64, packets int) runfolder.Number {
		if packets < fewestInRing {
			return runfolder.Number(math.NaN())
		}
		return runfolder.Number(part / whole)
	}
	return Measures{
		PDR:       share(float64(s.received), float64(s.sent), s.sent),
		Awareness: share(s.aware, s.time, s.sent),
		RSSI:      share(s.rssi, float64(s.measured), s.measured),
	}
}

func (s sums) plus(t sums) sums {
	return sums{s.sent + t.sent, s.received + t.received, s.measured + t.measured, s.rssi + t.rssi, s.time + t.time, s.aware + t.aware}
}

// Errors is the mean absolute difference of each measure over rings.
type Errors struct {
	PDR       runfolder.Number `json:"pdr_points"`
	Awareness runfolder.Number `json:"awareness_points"`
	RSSI      runfolder.Number `json:"rssi_db"`
}

// meanErrors compares pairs of rings. One that lacks a measure does not count for it.
func meanErrors(pairs [][2]Measures) Errors {
	mean := func(of func(Measures) runfolder.Number) runfolder.Number {
		var sum, rings float64
		for _, pair := range pairs {
			if difference := float64(of(pair[0]) - of(pair[1])); !math.IsNaN(difference) {
				sum, rings = sum+math.Abs(difference), rings+1
			}
		}
		return runfolder.Number(sum / rings)
	}
	return Errors{100 * mean(pdrOf), 100 * mean(awarenessOf), mean(rssiOf)}
}

func pdrOf(m Measures) runfolder.Number       { return m.PDR }
func awarenessOf(m Measures) runfolder.Number { return m.Awareness }
func rssiOf(m Measures) runfolder.Number      { return m.RSSI }
