package fit

import (
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
)

// outcome is what a log knows of a packet.
type outcome uint8

const (
	lost outcome = iota
	received
	measured // received, with its RSSI
)

// path is what the mean power depends on.
type path struct {
	lgDistance, walls, inside float64
	outOfSight                bool
}

// observation is a packet as the likelihood sees it.
type observation struct {
	path
	outcome outcome
	rssi    float64
}

func observe(p *drivelog.Packet) observation {
	o := observation{path: path{math.Log10(max(p.Distance(), 1)), float64(p.Walls), float64(p.Inside), p.OutOfSight}}
	switch {
	case !math.IsNaN(p.RSSI):
		o.outcome, o.rssi = measured, p.RSSI
	case p.Received:
		o.outcome = received
	}
	return o
}

// cell is the mean of packets that are nearly alike. Cells keep the cost of a fit
// from growing with the length of the log.
type cell struct {
	observation
	packets float64
}

// cellKey tells cells apart: by 1% of distance, or with RSSI by 4% and 1 dB.
type cellKey struct {
	distance, rssi, walls, inside int32
	outcome                       outcome
	outOfSight                    bool
}

func (o *observation) key() cellKey {
	perDecade := 240.0
	if o.outcome == measured {
		perDecade = 60
	}
	return cellKey{int32(o.lgDistance * perDecade), int32(math.Round(o.rssi)), int32(o.walls), int32(o.inside), o.outcome, o.outOfSight}
}

// mostOutOfSight is the most such packets that are used. Few of them are alike.
const mostOutOfSight = 4000

// sample is the single packets of a drive.
type sample struct {
	cells []cell // Those in sight come first.
	// These count packets.
	packets, measured, outOfSight, lostInSight int

	receivedAt []float64 // lg of the distances, ascending
	weakRSSI   float64   // dBm; nearly all are above it
}

func newSample(drive drivelog.Drive) *sample {
	s := new(sample)
	var rssi []float64
	var behind []observation
	cells := map[cellKey]int{}
	for p := range drive.All() {
		o := observe(p)
		s.packets++
		if o.outcome != lost {
			s.receivedAt = append(s.receivedAt, o.lgDistance)
		} else if !o.outOfSight {
			s.lostInSight++
		}
		if o.outcome == measured {
			rssi = append(rssi, o.rssi)
		}
		if o.outOfSight {
			behind = append(behind, o)
		} else {
			s.add(cells, o, 1)
		}
	}
	stride := len(behind)/mostOutOfSight + 1
	for i := 0; i < len(behind); i += stride {
		s.add(cells, behind[i], float64(stride))
	}
	slices.Sort(s.receivedAt)
	s.measured, s.outOfSight, s.weakRSSI = len(rssi), len(behind), drivelog.Quantile(rssi, 0.03)
	return s
}

// add counts an observation as so many packets. The index finds the cells by their keys.
func (s *sample) add(index map[cellKey]int, o observation, packets float64) {
	k, known := index[o.key()]
	if !known {
		index[o.key()], s.cells = len(s.cells), append(s.cells, cell{o, packets})
		return
	}
	c := &s.cells[k]
	c.packets += packets
	share := packets / c.packets
	c.lgDistance += share * (o.lgDistance - c.lgDistance)
	c.inside += share * (o.inside - c.inside)
	c.rssi += share * (o.rssi - c.rssi)
}

func (s *sample) inSight() int { return s.packets - s.outOfSight }

// lgReceived is the lg of the distance within which the given share of the receptions lie.
func (s *sample) lgReceived(share float64) float64 { return drivelog.Quantile(s.receivedAt, share) }
