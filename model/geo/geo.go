// Package geo converts between longitude and latitude and the metres of a map.
//
// It has one projection, the transverse Mercator, which covers the UTM that
// SUMO gives every network imported from OpenStreetMap.
package geo

import (
	"math"
	"math/cmplx"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
)

const degree = math.Pi / 180

// Point is a place on Earth, in degrees north and east.
type Point struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Valid reports whether the latitude is within ±90° and the longitude within ±180°.
func (p Point) Valid() bool { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

// String returns "LAT,LON" with up to seven decimals, which is about a centimetre.
func (p Point) String() string {
	format := func(v float64) string {
		if v = math.Round(v*1e7) / 1e7; v == 0 {
			return "0" // never −0
		}
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return format(p.Lat) + "," + format(p.Lon)
}

// Projection is a transverse Mercator projection, computed by Krüger's series
// in the third flattening n up to n⁴. It is good to well under a millimetre
// within 1,000 km of the central meridian. It is safe for concurrent use.
type Projection struct {
	meridian    float64    // central longitude, degrees
	ecc         float64    // eccentricity
	radius      float64    // scale times the rectifying radius, m
	origin      r2.Vec     // where the meridian meets the equator, m
	alpha, beta [4]float64 // the series to the map and back
}

// Local returns a projection of WGS 84 that puts centre at 0,0 with y to the
// north, and is true to scale there: 50 km east or west, lengths are 0.003% long.
func Local(centre Point) *Projection { return newProjection(wgs84, centre, 1, r2.Vec{}) }

// newProjection puts centre at the position at, with the given scale on its meridian.
func newProjection(e ellipsoid, centre Point, scale float64, at r2.Vec) *Projection {
	n := e.flattening / (2 - e.flattening)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	p := &Projection{
		meridian: centre.Lon,
		ecc:      2 * math.Sqrt(n) / (1 + n),
		radius:   scale * e.axis / (1 + n) * (1 + n2/4 + n4/64),
		alpha: [4]float64{
			n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180,
			13*n2/48 - 3*n3/5 + 557*n4/1440,
			61*n3/240 - 103*n4/140,
			49561 * n4 / 161280,
		},
		beta: [4]float64{
			n/2 - 2*n2/3 + 37*n3/96 - n4/360,
			n2/48 + n3/15 - 437*n4/1440,
			17*n3/480 - 37*n4/840,
			4397 * n4 / 161280,
		},
	}
	p.origin = r2.Sub(at, p.ToMap(centre))
	return p
}

// ToMap returns the position of a place in metres. With χ the conformal
// latitude and λ the longitude from the meridian,
//
//	ζ = atan2(tan χ, cos λ) + i·asinh(sin λ / √(tan²χ + cos²λ))
//	y + ix = radius · (ζ + Σ α_j sin 2jζ)
//
// The result means nothing a quarter of the globe or more from the meridian.
func (p *Projection) ToMap(place Point) r2.Vec {
	sin, cos := math.Sincos((place.Lon - p.meridian) * degree)
	lat := place.Lat * degree
	tan := math.Sinh(math.Asinh(math.Tan(lat)) - p.ecc*math.Atanh(p.ecc*math.Sin(lat)))
	z := complex(math.Atan2(tan, cos), math.Asinh(sin/math.Hypot(tan, cos)))
	z += sineSeries(p.alpha, z)
	return r2.Vec{X: p.origin.X + p.radius*imag(z), Y: p.origin.Y + p.radius*real(z)}
}

// ToGlobe returns the place at a position. It inverts ToMap.
func (p *Projection) ToGlobe(pos r2.Vec) Point {
	z := complex((pos.Y-p.origin.Y)/p.radius, (pos.X-p.origin.X)/p.radius)
	z -= sineSeries(p.beta, z)
	sin, cos := math.Sincos(real(z))
	sinh := math.Sinh(imag(z))

	// The isometric latitude is ψ = u − e·atanh(e·tanh u), with u = asinh(tan φ).
	// Each round shrinks the error in u by e², about 1/150.
	psi := math.Asinh(sin / math.Hypot(sinh, cos))
	u := psi
	for range 6 {
		u = psi + p.ecc*math.Atanh(p.ecc*math.Tanh(u))
	}
	return Point{
		Lat: math.Atan(math.Sinh(u)) / degree,
		Lon: math.Remainder(p.meridian+math.Atan2(sinh, cos)/degree, 360),
	}
}

// sineSeries returns Σ c_j sin 2jz for j = 1..4, by Clenshaw's recurrence.
func sineSeries(c [4]float64, z complex128) complex128 {
	twiceCos := 2 * cmplx.Cos(2*z)
	var b1, b2 complex128
	for j := len(c) - 1; j >= 0; j-- {
		b1, b2 = complex(c[j], 0)+twiceCos*b1-b2, b1
	}
	return b1 * cmplx.Sin(2*z)
}
