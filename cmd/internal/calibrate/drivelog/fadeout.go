package drivelog

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// A log of received packets ends each link with a reception, though the radios drove on.
// Left at that, only the links that happened to work would count far out, and the PDR there
// would be far too high. So a link that fades out is continued with lost packets.

// fadeOut is what tells whether, and how far, a link is continued.
type fadeOut struct {
	furthest float64 // m; the longest distance of any reception in the log
	weak     float64 // dBm; a tenth of the receptions are below it
}

// addFadeOuts continues the series at both ends, and returns the number of packets that it adds.
func (l *Log) addFadeOuts() (added int) {
	begin, end := math.Inf(1), math.Inf(-1)
	var rssi []float64
	for p := range l.All() {
		begin, end = min(begin, p.Time), max(end, p.Time)
		if !math.IsNaN(p.RSSI) {
			rssi = append(rssi, p.RSSI)
		}
	}
	f, logged := fadeOut{Quantile(l.Distances(true), 1), Quantile(rssi, 0.1)}, slices.Clone(l.Drive)
	for k, s := range logged {
		// Two series of one link share the time between them.
		from, until, last := begin, end, len(s.Packets)-1
		if k > 0 && logged[k-1].Link == s.Link {
			from = (logged[k-1].Packets[0].Time + logged[k-1].Duration() + s.Packets[0].Time) / 2
		}
		if k+1 < len(logged) && logged[k+1].Link == s.Link {
			until = (s.Packets[last].Time + logged[k+1].Packets[0].Time) / 2
		}
		backwards := slices.Clone(s.Packets)
		slices.Reverse(backwards)
		before, after := f.continued(backwards, from), f.continued(s.Packets, until)
		slices.Reverse(before)
		l.Drive[k].Packets = slices.Concat(before, s.Packets, after)
		added += len(before) + len(after)
		if added > maxPackets {
			break
		}
	}
	return added
}

// continued returns the lost packets that follow the given ones, whose time may run backwards,
// up to a time. The radios keep their course for as long as that takes them further apart.
func (f fadeOut) continued(packets []Packet, until float64) (lost []Packet) {
	const lastPackets, courseTime = 20, 5 // over which fading out shows, and s over which the course is taken
	n := len(packets) - 1
	last, recent := &packets[n], packets[max(n-lastPackets, 0):]
	if fades := last.RSSI <= f.weak || slices.ContainsFunc(recent, func(p Packet) bool { return !p.Received }); !fades {
		return nil // The log ended in good reception.
	}
	back := n
	for back > 0 && math.Abs(last.Time-packets[back].Time) < courseTime {
		back--
	}
	earlier, distance := &packets[back], last.Distance()
	for k := 1; math.Abs(last.Time-earlier.Time) >= 1; k++ { // Less than a second tells no course.
		share := float64(k) / float64(n-back)
		p := Packet{Time: last.Time + share*(last.Time-earlier.Time), RSSI: math.NaN()}
		p.From = r2.Add(last.From, r2.Scale(share, r2.Sub(last.From, earlier.From)))
		p.To = r2.Add(last.To, r2.Scale(share, r2.Sub(last.To, earlier.To)))
		if math.Abs(p.Time-last.Time) > min(math.Abs(until-last.Time), longestOutage) || p.Distance() <= distance || p.Distance() > f.furthest {
			break
		}
		lost, distance = append(lost, p), p.Distance()
	}
	return lost
}
