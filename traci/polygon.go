package traci

import (
	"cmp"
	"image/color"
)

// PolygonDomain is the type of [Polygon].
type PolygonDomain struct {
	Domain
	Type      Var[string]
	Shape     Var[[]Point]
	Color     Var[color.NRGBA]
	Filled    Var[bool]
	LineWidth Var[float64] // m
	Add       Setter[NewPolygon]
	Remove    Setter[struct{}]
}

// Polygon holds the variables and commands of polygons.
var Polygon = PolygonDomain{
	Domain:    DomainPolygon,
	Type:      NewVar(DomainPolygon, 0x4f, String),
	Shape:     NewVar(DomainPolygon, 0x4e, Shape),
	Color:     NewVar(DomainPolygon, 0x45, Color),
	Filled:    NewVar(DomainPolygon, 0x55, Bool),
	LineWidth: NewVar(DomainPolygon, 0x4d, Double),
	Add:       action(DomainPolygon, varAdd, writeNewPolygon),
	Remove:    action(DomainPolygon, varRemove, writeAnyLayer),
}

// NewPolygon describes a polygon to add.
type NewPolygon struct {
	Type      string
	Shape     []Point
	Color     color.NRGBA
	Filled    bool
	Layer     int
	LineWidth float64 // m; 0 means 1
}

func writeNewPolygon(e *encoder, p NewPolygon) {
	e.compound(6)
	String.put(e, p.Type)
	Color.put(e, p.Color)
	UByte.put(e, bit(p.Filled))
	Int.put(e, p.Layer)
	Shape.put(e, p.Shape)
	Double.put(e, cmp.Or(p.LineWidth, 1))
}

// writeAnyLayer writes the layer that SUMO requires, and ignores, in a removal.
func writeAnyLayer(e *encoder, _ struct{}) { Int.put(e, 0) }
