package drivelog

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Drive is the packets of a log, or of a part of one. The series of a link follow each other.
type Drive []Series

// All goes through every packet.
func (d Drive) All() iter.Seq[*Packet] {
	return func(yield func(*Packet) bool) {
		for _, s := range d {
			for i := range s.Packets {
				if !yield(&s.Packets[i]) {
					return
				}
			}
		}
	}
}

// Count returns the number of packets that were sent and received.
func (d Drive) Count() (sent, received int) {
	for p := range d.All() {
		sent++
		if p.Received {
			received++
		}
	}
	return sent, received
}

// Distances lists the distance of every packet, or only of the received ones.
func (d Drive) Distances(onlyReceived bool) (distances []float64) {
	for p := range d.All() {
		if p.Received || !onlyReceived {
			distances = append(distances, p.Distance())
		}
	}
	return distances
}

// Interval is the mean time in s between two packets of a link.
func (d Drive) Interval() float64 {
	duration, gaps := 0.0, 0
	for _, s := range d {
		duration, gaps = duration+s.Duration(), gaps+len(s.Packets)-1
	}
	return duration / float64(max(gaps, 1))
}

// Split deals the drive out into n parts, so that some can test what was fitted to the others.
// It deals out whole links or, where those are too few or too unequal, ten stretches of each link.
func (d Drive) Split(n int) (parts []Drive, byLink bool) {
	const fewestLinks, stretches, mostUnequal = 4, 10, 3
	parts = make([]Drive, n)
	inLink, inPart := map[int]int{}, make([]int, n)
	for _, s := range d {
		inLink[s.Link] += len(s.Packets)
		k := (len(inLink) - 1) % n
		parts[k] = append(parts[k], s)
		inPart[k] += len(s.Packets)
	}
	links := 0
	for _, packets := range inLink {
		links += count(packets >= Fewest)
	}
	if links >= fewestLinks && slices.Max(inPart) <= mostUnequal*slices.Min(inPart) {
		return parts, true
	}
	clear(parts)
	dealt := map[int]int{}
	for _, s := range d {
		length := (inLink[s.Link] + stretches - 1) / stretches
		for rest := s.Packets; len(rest) > 0; {
			done := dealt[s.Link]
			size, k := min(len(rest), length-done%length), (s.Link+done/length)%n
			parts[k] = append(parts[k], Series{s.Link, rest[:size]})
			rest, dealt[s.Link] = rest[size:], done+size
		}
	}
	return parts, false
}

// Quantile sorts the values, and returns the one below which the given share lies. Of none it is 0.
func Quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}
