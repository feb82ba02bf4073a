package osm

import (
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// block decodes the elements of one data block of a PBF file.
type block struct {
	decoder
	pass                 *pass
	strings              []string
	granularity          int64        // nanodegrees in a unit of latitude or longitude
	latOffset, lonOffset int64        // nanodegrees
	lists                [11][]uint64 // the numbers of the current element, by field
}

func (r *pass) readData(data []byte) error {
	b := block{pass: r, granularity: 100}
	var groups [][]byte // They may come before the fields that they depend on.
	for f := range b.fields(data) {
		switch f.number {
		case 1:
			for s := range b.fields(f.bytes) {
				b.strings = append(b.strings, strings.ToValidUTF8(string(s.bytes), "\uFFFD"))
			}
		case 2:
			groups = append(groups, f.bytes)
		case 17:
			b.granularity = int64(f.value)
		case 19:
			b.latOffset = int64(f.value)
		case 20:
			b.lonOffset = int64(f.value)
		}
	}
	for _, group := range groups {
		for f := range b.fields(group) {
			switch f.number {
			case 1:
				b.node(f.bytes)
			case 2:
				b.denseNodes(f.bytes)
			case 3:
				b.way(f.bytes)
			case 4:
				b.relation(f.bytes)
			}
		}
	}
	return b.err
}

// split fills lists from a message. Every kind of element has its id in field 1,
// its tags in 2 and 3, and the rest in 8 to 10. Fields 4 and 5 tell of its edits.
func (b *block) split(message []byte) {
	for i := range b.lists {
		b.lists[i] = b.lists[i][:0]
	}
	for f := range b.fields(message) {
		if f.number <= 3 || f.number >= 8 && f.number <= 10 {
			b.lists[f.number] = b.appendNumbers(b.lists[f.number], f)
		}
	}
}

// require fails the block unless a condition holds, and reports whether all is still well.
func (b *block) require(ok bool) bool {
	if !ok && b.err == nil {
		b.err = errDamaged
	}
	return b.err == nil
}

func (b *block) text(index uint64) string {
	if !b.require(index < uint64(len(b.strings))) {
		return ""
	}
	return b.strings[index]
}

func (b *block) place(lat, lon int64) geo.Point {
	return geo.Point{Lat: float64(b.latOffset+b.granularity*lat) / 1e9, Lon: float64(b.lonOffset+b.granularity*lon) / 1e9}
}

// start reads the id and the tags of a single element.
func (b *block) start(kind string, message []byte) (e element, ok bool) {
	b.split(message)
	keys, values := b.lists[2], b.lists[3]
	if !b.require(len(b.lists[1]) == 1 && len(keys) == len(values) && len(keys)+len(b.lists[8]) <= maxChildren) {
		return e, false
	}
	e = element{kind: kind, id: int64(b.lists[1][0]), tags: make(tags, len(keys))}
	for i, key := range keys {
		e.tags[b.text(key)] = b.text(values[i])
	}
	return e, true
}

func (b *block) keep(e element) {
	if b.require(e.place.Valid()) {
		b.err = b.pass.keep(e)
	}
}

// signed undoes the zigzag coding, which keeps small negative numbers short.
func signed(v uint64) int64 { return protowire.DecodeZigZag(v) }

func (b *block) node(message []byte) {
	if e, ok := b.start("node", message); ok && b.require(len(b.lists[8]) == 1 && len(b.lists[9]) == 1) {
		e.id, e.place = signed(b.lists[1][0]), b.place(signed(b.lists[8][0]), signed(b.lists[9][0]))
		b.keep(e)
	}
}

// denseNodes reads nodes that each differ from the one before by the numbers
// given. Their tags are one list of keys and values, with a 0 after each node's.
func (b *block) denseNodes(message []byte) {
	b.split(message)
	ids, lats, lons, pairs := b.lists[1], b.lists[8], b.lists[9], b.lists[10]
	var id, lat, lon int64
	for i := 0; i < len(ids) && b.require(len(lats) == len(ids) && len(lons) == len(ids)); i++ {
		id, lat, lon = id+signed(ids[i]), lat+signed(lats[i]), lon+signed(lons[i])
		e := element{kind: "node", id: id, place: b.place(lat, lon)}
		for ; len(pairs) > 1 && pairs[0] != 0; pairs = pairs[2:] {
			if e.tags == nil {
				e.tags = tags{}
			}
			e.tags[b.text(pairs[0])] = b.text(pairs[1])
		}
		pairs = pairs[min(1, len(pairs)):]
		b.keep(e)
	}
}

func (b *block) way(message []byte) {
	e, ok := b.start("way", message)
	if !ok {
		return
	}
	// With the feature LocationsOnWays, a way carries the places of its nodes.
	refs, lats, lons := b.lists[8], b.lists[9], b.lists[10]
	var id, lat, lon int64
	e.nodes = make([]int64, len(refs))
	for i, ref := range refs {
		id += signed(ref)
		e.nodes[i] = id
		if len(lats) == len(refs) && len(lons) == len(refs) {
			if lat, lon = lat+signed(lats[i]), lon+signed(lons[i]); b.place(lat, lon).Valid() { // A missing node's place is not.
				b.keep(element{kind: "node", id: id, place: b.place(lat, lon)})
			}
		}
	}
	b.keep(e)
}

func (b *block) relation(message []byte) {
	e, ok := b.start("relation", message)
	roles, refs, kinds := b.lists[8], b.lists[9], b.lists[10]
	var id int64
	for i := 0; ok && i < len(roles) && b.require(len(refs) == len(roles) && len(kinds) == len(roles) && kinds[i] < 3); i++ {
		id += signed(refs[i])
		e.members = append(e.members, member{[3]string{"node", "way", "relation"}[kinds[i]], b.text(roles[i]), id})
	}
	b.keep(e)
}
