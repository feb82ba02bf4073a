package trace

import (
	"context"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// track is what is known of one vehicle during a pass over the rows.
type track struct {
	row       row    // its row that was visited last
	shortest  micros // the shortest interval between its rows
	firstStep int32  // of the segment made last
	rows      uint8  // the number of its rows, counted up to 3
}

// stats is what the rows, taken together, say about a trace. Nothing in it
// depends on the order of the rows in the file.
type stats struct {
	tracks      []track
	first, last micros
	intervals   histogram
	extent      extent

	moves      int // intervals in which the vehicle moved
	tinyMoves  int // moves that are too slow or too short to be in metres
	noSpeed    int // moves that lack a speed at an end
	withSpeed  int // moves that have a speed at both ends
	fitMetres  int // such moves that the speeds explain, if in metres
	fitDegrees int // and if in degrees
}

func gatherStats(ctx context.Context, t *table) (*stats, error) {
	s := &stats{tracks: make([]track, len(t.ids.names)), first: math.MaxInt64}
	err := t.rows.blocks(ctx, blockLen, func(rows []row) error {
		s.first, s.last = min(s.first, rows[0].t), rows[len(rows)-1].t
		for i := range rows {
			r := &rows[i]
			if r.vehicle == noVehicle {
				continue
			}
			v := &s.tracks[r.vehicle]
			if v.rows > 0 && v.row.t == r.t {
				if v.row.x != r.x || v.row.y != r.y {
					return twoPositions(t, &v.row, r)
				}
				v.row.speed = eitherSpeed(v.row.speed, r.speed)
				continue
			}
			dt := r.t - v.row.t
			if v.rows > 0 {
				s.addInterval(&v.row, r)
				if v.rows == 1 || dt < v.shortest {
					v.shortest = dt
				}
			}
			s.extent.add(r)
			v.row, v.rows = *r, min(v.rows+1, 3)
		}
		return nil
	})
	return s, err
}

// eitherSpeed picks the higher known speed of a repeated row, so that the rows' order does not matter.
func eitherSpeed(a, b float64) float64 {
	if a > b || math.IsNaN(b) {
		return a
	}
	return b
}

func twoPositions(t *table, a, b *row) error {
	return tabular.Refusef(int(max(a.line, b.line)), "vehicle %s has two positions at %s, here and on line %d; remove one, or write the times more finely",
		tabular.Excerpt(t.ids.names[a.vehicle]), t.times.Describe(a.t), min(a.line, b.line))
}

func (s *stats) addInterval(a, b *row) {
	s.intervals.add(b.t - a.t)
	dx, dy, dt := b.x-a.x, b.y-a.y, (b.t - a.t).Seconds()
	if dx == 0 && dy == 0 {
		return
	}
	s.moves++
	distance, driven := math.Sqrt(dx*dx+dy*dy), (a.speed+b.speed)/2*dt
	if math.IsNaN(driven) {
		s.noSpeed++
	} else if driven > 0 {
		if fits(distance, driven) {
			s.withSpeed++
			s.fitMetres++
			return
		}
		// A standing receiver's speed and place are both noise, and say nothing of the units.
		const standing = 0.3 // m/s
		if driven > standing*dt {
			s.withSpeed++
		}
	}
	// 0.005° a second is over 500 m/s, and 0.005 m/s is no driving.
	if distance < 0.005*dt || distance < 0.0005 {
		s.tinyMoves++
		if driven > 0 && fits(metresPerDegree*math.Hypot(dx*math.Cos(a.y*math.Pi/180), dy), driven) {
			s.fitDegrees++
		}
	}
}

// fits reports whether a move matches its speeds. The margin allows for curves and uneven
// speed, but not for speeds in km/h or mph.
func fits(distance, driven float64) bool { return distance > 0.7*driven && distance < 1.4*driven }

// histogram counts intervals in buckets that are about 6% wide.
type histogram struct {
	total   int
	buckets [1 << 10]struct {
		count   int
		longest micros
	}
}

func (h *histogram) add(dt micros) {
	// The exponent and four more bits of a float are a cheap logarithm.
	b := &h.buckets[(math.Float64bits(float64(dt))-math.Float64bits(1))>>48]
	b.count, b.longest = b.count+1, max(b.longest, dt)
	h.total++
}

// median returns the lower median, or 0 if there are no intervals.
func (h *histogram) median() micros {
	seen := 0
	for _, b := range &h.buckets {
		if seen += b.count; 2*seen >= h.total {
			return b.longest
		}
	}
	return 0
}
