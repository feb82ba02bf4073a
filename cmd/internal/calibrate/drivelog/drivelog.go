// Package drivelog reads the log of a drive test: which packets of which link were
// received, where, and how strongly. It refuses a log from which no channel can be fitted.
package drivelog

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// Packet is one packet that was sent on a link.
type Packet struct {
	Time float64 // s
	// From and To are in m. Of a log that has only distances, From is the origin
	// and To lies on the x axis.
	From, To r2.Vec
	RSSI     float64 // dBm; NaN if it is unknown
	// Walls and Inside are the walls on the way and the metres between them.
	Walls, Inside float32
	OutOfSight    bool
	Received      bool
}

// Distance is the length of the link in m.
func (p *Packet) Distance() float64 { return r2.Norm(r2.Sub(p.To, p.From)) }

func (p *Packet) placed() bool { return !math.IsNaN(p.From.X + p.From.Y + p.To.X + p.To.Y) }

// Moved is how far in m the two ends together are from those of an earlier packet.
func (p *Packet) Moved(earlier *Packet) float64 {
	return r2.Norm(r2.Sub(p.From, earlier.From)) + r2.Norm(r2.Sub(p.To, earlier.To))
}

// Series is all the packets that one link carried during a time without a pause, in order.
type Series struct {
	Link    int // in the order in which the log first names them
	Packets []Packet
}

// Duration is the time in s from the first packet to the last.
func (s Series) Duration() float64 { return s.Packets[len(s.Packets)-1].Time - s.Packets[0].Time }

// Log is a drive test.
type Log struct {
	Drive
	Links   int
	HasEnds bool // It has positions, and not only distances.
	HasRSSI bool
	// Projection is the map on which a log in degrees was laid; else it is nil.
	Projection *geo.Projection
	// Notes say what was left out or inferred.
	Notes []string
}

func (l *Log) note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}

// Open reads the log at path.
func Open(ctx context.Context, path string, format tabular.Format) (log *Log, err error) {
	err = tabular.WithFile(ctx, path, "log", func(r io.ReadSeeker) error {
		var t *table
		err := tabular.Reread(r, format, func(format tabular.Format) (err error) {
			t, err = readTable(ctx, r, format)
			return err
		})
		if err == nil {
			log, err = t.log()
		}
		return tabular.InFile(path, err)
	})
	return log, err
}

// log turns the rows into series of packets, and checks them.
func (t *table) log() (*Log, error) {
	l := &Log{Links: len(t.links), HasEnds: t.header.place != byDistance}
	if err := t.checkOrder(); err != nil {
		return nil, err
	}
	t.project(l)
	if err := t.checkRSSI(l); err != nil {
		return nil, err
	}
	t.sort(l)
	if t.listsLosses() {
		t.listPackets(l)
	} else if err := t.inferLosses(l); err != nil {
		return nil, err
	}
	return l, l.check()
}

// listPackets makes the series of a log with a row for each packet sent.
func (t *table) listPackets(l *Log) {
	for link, rows := range t.links {
		packets := make([]Packet, len(rows))
		for i := range rows {
			packets[i] = rows[i].Packet
		}
		l.Drive = append(l.Drive, splitAtPauses(Series{link, packets})...)
	}
	l.fillPlaces()
}

// No sender of awareness messages waits for 5 s and for 10 of its usual intervals.
const shortestPause, pauseIntervals = 5, 10

// splitAtPauses ends a series where the sender or the logger was off.
func splitAtPauses(s Series) (parts []Series) {
	var gaps []float64
	for i := 1; i < len(s.Packets); i++ {
		gaps = append(gaps, s.Packets[i].Time-s.Packets[i-1].Time)
	}
	pause, start := max(shortestPause, pauseIntervals*Quantile(slices.Clone(gaps), 0.5)), 0
	for i, gap := range gaps {
		if gap > pause {
			parts, start = append(parts, Series{s.Link, s.Packets[start : i+1]}), i+1
		}
	}
	return append(parts, Series{s.Link, s.Packets[start:]})
}

// fillPlaces puts each packet without a place on the straight line between those
// before and after it. One that has no such neighbours is left out.
func (l *Log) fillPlaces() {
	dropped, kept := 0, l.Drive[:0]
	for _, s := range l.Drive {
		first, last := -1, -1
		for i := range s.Packets {
			if !s.Packets[i].placed() {
				continue
			}
			if first < 0 {
				first = i
			} else {
				interpolate(s.Packets[last : i+1])
			}
			last = i
		}
		dropped += len(s.Packets)
		if first >= 0 {
			kept = append(kept, Series{s.Link, s.Packets[first : last+1]})
			dropped -= last + 1 - first
		}
	}
	l.Drive = kept
	if dropped > 0 {
		l.note("rows without a place at the start or end of a link were left out (%d); if those are lost packets, the PDR far out is too high", dropped)
	}
}

// interpolate places the packets between the first and the last by their times.
func interpolate(packets []Packet) {
	a, b := &packets[0], &packets[len(packets)-1]
	for i := 1; i < len(packets)-1; i++ {
		p := &packets[i]
		share := (p.Time - a.Time) / max(b.Time-a.Time, 1e-9)
		p.From = r2.Add(a.From, r2.Scale(share, r2.Sub(b.From, a.From)))
		p.To = r2.Add(a.To, r2.Scale(share, r2.Sub(b.To, a.To)))
	}
}

// Among finds the walls in each packet's way, and returns the number of packets out of sight.
func (l *Log) Among(obstacles *hearing.Obstacles) (outOfSight int) {
	for p := range l.All() {
		walls, inSight := obstacles.Loss(p.From, p.To, 1, 0, math.Inf(1))
		if !inSight {
			inside, _ := obstacles.Loss(p.From, p.To, 0, 1, math.Inf(1))
			p.Walls, p.Inside, p.OutOfSight = float32(walls), float32(inside), true
			outOfSight++
		}
	}
	return outOfSight
}
