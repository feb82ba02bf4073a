package traci

// JunctionDomain is the type of [Junction].
type JunctionDomain struct {
	Domain
	Position Getter[Point]
	Shape    Getter[[]Point]
}

// Junction holds the variables of junctions.
var Junction = JunctionDomain{
	Domain:   DomainJunction,
	Position: getter(DomainJunction, 0x42, Position),
	Shape:    getter(DomainJunction, 0x4e, Shape),
}
