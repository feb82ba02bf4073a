package osm

import (
	"context"
	"strings"

	"github.com/crosstalk-sim/crosstalk/model/geo"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// xmlReader makes one pass over an XML file.
type xmlReader struct {
	*xmlscan.Scanner
	*pass
}

func (r xmlReader) scan(ctx context.Context) {
	if r.Next() && r.Name() != "osm" {
		r.Failf("not OpenStreetMap XML: it starts with <%.40s>, not <osm>", r.Name())
	}
	var e element
	for r.Next() && ctx.Err() == nil {
		switch r.Depth() {
		case 2:
			r.finish(e)
			e = r.start()
		case 3:
			r.child(&e)
		}
	}
	r.finish(e)
}

func (r xmlReader) start() element {
	// Editors and history files keep deleted elements.
	if r.Attr("action") == "delete" || r.Attr("visible") == "false" {
		return element{}
	}
	switch kind := r.Name(); kind {
	case "node":
		return element{kind: kind, id: r.Int64("id"), place: r.place()}
	case "way", "relation":
		return element{kind: kind, id: r.Int64("id")}
	case "remark":
		if text := r.Text(); strings.Contains(text, "runtime error") {
			r.area.Remark = text
		}
	}
	return element{}
}

func (r xmlReader) place() geo.Point {
	p := geo.Point{Lat: r.Float("lat"), Lon: r.Float("lon")}
	if !p.Valid() {
		r.Failf("%s is not a latitude and longitude", p)
	}
	return p
}

func (r xmlReader) child(e *element) {
	if e.kind == "" {
		return
	}
	switch r.Name() {
	case "tag":
		if e.tags == nil {
			e.tags = tags{}
		}
		e.tags[r.Attr("k")] = r.Attr("v")
	case "nd":
		e.nodes = append(e.nodes, r.Int64("ref"))
		if r.Attr("lat") != "" { // Overpass's "out geom" puts the nodes inside their ways
			r.keepNode(element{id: r.Int64("ref"), place: r.place()})
		}
	case "member":
		e.members = append(e.members, member{r.Attr("type"), r.Attr("role"), r.Int64("ref")})
	}
	if len(e.nodes)+len(e.members)+len(e.tags) > maxChildren {
		r.Failf("%s %d has more parts than the limit of %d", e.kind, e.id, maxChildren)
	}
}

func (r xmlReader) finish(e element) {
	if err := r.keep(e); err != nil {
		r.Failf("%w", err)
	}
}
