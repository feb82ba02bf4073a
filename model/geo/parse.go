package geo

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

// ErrNoProjection is what Parse returns for a map that is not tied to the globe.
var ErrNoProjection = errors.New("the network has no projection, so it has no longitudes and latitudes")

type ellipsoid struct {
	axis       float64 // equatorial radius, m
	flattening float64
}

var wgs84 = ellipsoid{6378137, 1 / 298.257223563}

// ellipsoids are named and sized as in PROJ, the library that SUMO uses.
var ellipsoids = map[string]ellipsoid{
	"WGS84":  wgs84,
	"GRS80":  {6378137, 1 / 298.257222101},
	"bessel": {6377397.155, 1 / 299.1528128},
	"intl":   {6378388, 1 / 297.0},
	"krass":  {6378245, 1 / 298.3},
	"airy":   {6377563.396, 1 / 299.3249646},
}

// Parse returns the projection of a SUMO network from the projParameter and
// netOffset of its location element. It reads PROJ strings with +proj=utm,
// tmerc or etmerc, in metres and without a datum shift, and refuses all others.
// For "!" or an empty string the error is ErrNoProjection.
func Parse(projParameter string, netOffset r2.Vec) (*Projection, error) {
	if s := strings.TrimSpace(projParameter); s == "" || s == "!" {
		return nil, ErrNoProjection
	}
	t := terms{left: map[string]string{}}
	for term := range strings.FieldsSeq(projParameter) {
		key, value, _ := strings.Cut(strings.TrimPrefix(term, "+"), "=")
		t.left[key] = value
	}
	p := t.projection(netOffset)
	if t.err != nil {
		return nil, fmt.Errorf("projection %q is not supported: %w; build the network with netconvert --proj.utm", projParameter, t.err)
	}
	return p, nil
}

// terms are the parts of a PROJ string that have not been used yet, and the first fault.
type terms struct {
	left map[string]string
	err  error
}

func (t *terms) projection(offset r2.Vec) *Projection {
	var centre Point
	var at r2.Vec
	var scale float64
	switch kind, _ := t.take("proj"); kind {
	case "utm":
		zone := t.number("zone", 0)
		t.require(zone >= 1 && zone <= 60 && zone == math.Trunc(zone), "+zone must be 1 to 60")
		// The definition of UTM.
		centre, scale, at = Point{Lon: 6*zone - 183}, 0.9996, r2.Vec{X: 500e3}
		if _, south := t.take("south"); south {
			at.Y = 10000e3
		}
	case "tmerc", "etmerc":
		centre = Point{Lat: t.number("lat_0", 0), Lon: t.number("lon_0", 0)}
		scale = t.number("k_0", t.number("k", 1))
		at = r2.Vec{X: t.number("x_0", 0), Y: t.number("y_0", 0)}
		t.require(centre.Valid() && scale > 0, "its origin or scale is impossible")
	default:
		t.require(false, "only UTM and other transverse Mercator projections are")
	}
	e := t.ellipsoid()
	t.requireHarmlessRest()
	return newProjection(e, centre, scale, r2.Add(at, offset))
}

func (t *terms) ellipsoid() ellipsoid {
	name := "GRS80" // PROJ's default
	if datum, ok := t.take("datum"); ok {
		t.require(datum == "WGS84" || datum == "NAD83", "+datum="+datum+" needs a datum shift")
		if datum == "WGS84" {
			name = datum
		}
	}
	if given, ok := t.take("ellps"); ok {
		name = given
	}
	e, ok := ellipsoids[name]
	t.require(ok, "+ellps="+name+" is unknown")
	return e
}

// requireHarmlessRest refuses any term left that would move the result.
func (t *terms) requireHarmlessRest() {
	for _, key := range slices.Sorted(maps.Keys(t.left)) {
		value, harmless := t.left[key], false
		switch key {
		case "no_defs", "wktext", "type", "north", "vunits", "geoidgrids":
			harmless = true
		case "units":
			harmless = value == "m"
		case "towgs84":
			harmless = strings.Trim(value, "0.,-") == ""
		}
		t.require(harmless, "+"+key+"="+value+" is not understood")
	}
}

func (t *terms) take(key string) (string, bool) {
	value, ok := t.left[key]
	delete(t.left, key)
	return value, ok
}

func (t *terms) number(key string, otherwise float64) float64 {
	text, ok := t.take(key)
	if !ok {
		return otherwise
	}
	v, err := strconv.ParseFloat(text, 64)
	t.require(err == nil && math.Abs(v) < 1e9, "+"+key+" is not a usable number")
	return v
}

func (t *terms) require(ok bool, fault string) {
	if !ok && t.err == nil {
		t.err = errors.New(fault)
	}
}
