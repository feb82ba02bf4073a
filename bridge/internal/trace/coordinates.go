package trace

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// metresPerDegree is the length of a degree on a great circle of the mean Earth radius, 6,371 km.
const metresPerDegree = 111_195

// span is the range of one coordinate, with the lines on which its extremes stand.
type span struct {
	low, high         float64
	lowLine, highLine uint32
}

func (s *span) add(v float64, line uint32) {
	if v < s.low || s.lowLine == 0 {
		s.low, s.lowLine = v, line
	}
	if v > s.high || s.highLine == 0 {
		s.high, s.highLine = v, line
	}
}

func (s span) width() float64   { return s.high - s.low }
func (s span) middle() float64  { return (s.low + s.high) / 2 }
func (s span) largest() float64 { return max(-s.low, s.high) }

// extent is where the positions lie.
type extent struct {
	x, y     span
	eastward span // x from 0 to 360, which has no break at the date line
	count    int
	small    int // positions that could be degrees, in either order
	decimals int // the most that any small position has: 0, 2, 3, or 4 for more
}

func (e *extent) add(r *row) {
	e.count++
	e.x.add(r.x, r.line)
	e.y.add(r.y, r.line)
	if math.Abs(r.x) > 360 || math.Abs(r.y) > 180 {
		return
	}
	e.small++
	if r.x < 0 {
		e.eastward.add(r.x+360, r.line)
	} else {
		e.eastward.add(r.x, r.line)
	}
	if e.decimals < 4 {
		e.decimals = max(e.decimals, decimals(r.x), decimals(r.y))
	}
}

func decimals(v float64) int {
	switch {
	case v == math.Round(v):
		return 0
	case v == math.Round(v*100)/100:
		return 2
	case v == math.Round(v*1000)/1000:
		return 3
	}
	return 4
}

// inDegrees decides what x and y hold.
func inDegrees(t *table, s *stats, o Options) (bool, error) {
	for _, said := range []string{t.coordinates, o.Coordinates} {
		if said != auto {
			return said == "degrees", nil
		}
	}
	e := &s.extent
	switch {
	case 2*e.small <= e.count || 2*s.tinyMoves < s.moves:
		return false, nil
	case e.decimals <= 3 && max(min(e.x.width(), e.eastward.width()), e.y.width())*metresPerDegree > 2*maxReach:
		return false, nil // a creeping queue: as degrees it would be both too coarse and too wide
	case s.moves == 0:
		// Without movement, the spread decides. Vehicles cannot all stand within two metres,
		// and there are no roads near 0° N, 0° E.
		width := max(e.x.width(), e.y.width())
		rounded := e.decimals == 0 || e.decimals == 2 && (width == 0 || t.origin != fromOther)
		if width >= 2 || rounded || max(e.x.largest(), e.y.largest()) < 2 || t.geoOption == "metres" {
			return false, nil
		}
		if t.geoOption == "degrees" {
			return true, nil
		}
	case t.origin != fromOther: // SUMO writes the longitude in x
		return true, nil
	}
	return false, looksLikeDegrees(e, "name the columns lon and lat, or ")
}

func looksLikeDegrees(e *extent, otherRemedy string) error {
	return tabular.Refusef(int(e.x.lowLine), "x (%g to %g) and y (%g to %g) look like degrees, not metres; %s"+
		"set trace.coordinates to degrees (x is the longitude) or to metres", e.x.low, e.x.high, e.y.low, e.y.high, otherRemedy)
}

// localProjection returns a map that is true to scale in the middle of the trace.
func localProjection(e *extent, o Options) (*geo.Projection, error) {
	for _, c := range []struct {
		name      string
		span      span
		low, high float64
	}{{"latitude", e.y, -90, 90}, {"longitude", e.x, -180, 360}} {
		value, line := c.span.low, c.span.lowLine
		if value >= c.low {
			value, line = c.span.high, c.span.highLine
		}
		if value < c.low || value > c.high {
			return nil, tabular.Refusef(int(line), "%s is no %s; are the coordinates swapped, or in metres?", format.Exact(value), c.name)
		}
	}
	lon := e.x
	if lon.width() > 180 {
		lon = e.eastward
	}
	// A round centre, to about 10 m, is one that people can quote.
	round := func(v float64) float64 { return math.Round(v*1e4) / 1e4 }
	centre := geo.Point{Lat: round(e.y.middle()), Lon: round(math.Remainder(lon.middle(), 360))}
	width, height := lon.width()*math.Cos(centre.Lat*math.Pi/180)*metresPerDegree, e.y.width()*metresPerDegree
	if wide := cmp.Or(tooWide(lon, width), tooWide(e.y, height)); wide != nil {
		return nil, wide
	}
	o.Note(fmt.Sprintf("the trace is in degrees; positions are given in metres east and north of %s", centre))
	return geo.Local(centre), nil
}

func tooWide(s span, metres float64) *tabular.Refusal {
	if metres <= 2*maxReach {
		return nil
	}
	return tabular.Refusef(int(max(s.lowLine, s.highLine)), "the positions here and on line %d are %.0f km apart, beyond the limit of %.0f km for degrees; "+
		"remove rows without a fix, or split the trace", min(s.lowLine, s.highLine), metres/1e3, 2*maxReach/1e3)
}

func project(p *geo.Projection, r *row) r2.Vec {
	return p.ToMap(geo.Point{Lat: r.y, Lon: math.Remainder(r.x, 360)})
}
