package traci

// RouteDomain is the type of [Route].
type RouteDomain struct {
	Domain
	Edges Getter[[]string]
	Add   Setter[[]string] // from its edges
}

// Route holds the variables of routes.
var Route = RouteDomain{
	Domain: DomainRoute,
	Edges:  getter(DomainRoute, 0x54, StringList),
	Add:    action(DomainRoute, varAdd, StringList.put),
}
