package traci

import "image/color"

// POIDomain is the type of [POI].
type POIDomain struct {
	Domain
	Type     Var[string]
	Position Var[Point]
	Color    Var[color.NRGBA]
	Image    Var[string]  // a file
	Width    Var[float64] // m, of the image
	Height   Var[float64] // m, of the image
	Angle    Var[float64] // degrees, of the image
	Add      Setter[NewPOI]
	Remove   Setter[struct{}]
}

// POI holds the variables and commands of points of interest.
var POI = POIDomain{
	Domain:   DomainPOI,
	Type:     NewVar(DomainPOI, 0x4f, String),
	Position: NewVar(DomainPOI, 0x42, Position),
	Color:    NewVar(DomainPOI, 0x45, Color),
	Image:    NewVar(DomainPOI, 0x93, String),
	Width:    NewVar(DomainPOI, 0x4d, Double),
	Height:   NewVar(DomainPOI, 0xbc, Double),
	Angle:    NewVar(DomainPOI, 0x43, Double),
	Add:      action(DomainPOI, varAdd, writeNewPOI),
	Remove:   action(DomainPOI, varRemove, writeAnyLayer),
}

// NewPOI describes a point of interest to add.
type NewPOI struct {
	Type     string
	Position Point
	Color    color.NRGBA
	Layer    int
}

func writeNewPOI(e *encoder, p NewPOI) {
	e.compound(4)
	String.put(e, p.Type)
	Color.put(e, p.Color)
	Int.put(e, p.Layer)
	Position.put(e, p.Position)
}
