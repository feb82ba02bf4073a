package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// neighborhoods stores the distinct neighbourhoods. Each is a node, followed by
// the nodes that it hears in the network's order.
type neighborhoods struct {
	nodes  []int32 // in Frame.Nodes
	bounds []int   // number k is nodes[bounds[k]:bounds[k+1]]
}

func (c *neighborhoods) reset() { c.nodes, c.bounds = c.nodes[:0], append(c.bounds[:0], 0) }

func (c *neighborhoods) at(k int) []int32 { return c.nodes[c.bounds[k]:c.bounds[k+1]] }

// add returns the neighbourhood of the next node in the network's order. Near nodes
// follow each other in that order, so it compares with the last one only.
func (c *neighborhoods) add(i int32, neighbors []int32) int {
	last := len(c.bounds) - 2
	if last >= 0 && sameNeighborhood(c.at(last), i, neighbors) {
		return last
	}
	c.nodes = append(append(c.nodes, i), neighbors...)
	c.bounds = append(c.bounds, len(c.nodes))
	return last + 1
}

// sameNeighborhood reports whether node i and its neighbours are the same radios as
// an earlier neighbourhood. If so, each list of neighbours lacks only its own node.
func sameNeighborhood(neighborhood []int32, i int32, neighbors []int32) bool {
	first, theirs := neighborhood[0], neighborhood[1:]
	if len(theirs) != len(neighbors) {
		return false
	}
	a, b := slices.Index(neighbors, first), slices.Index(theirs, i)
	return 0 <= a && a <= b && slices.Equal(theirs[:a], neighbors[:a]) &&
		slices.Equal(theirs[a:b], neighbors[a+1:b+1]) && slices.Equal(theirs[b+1:], neighbors[b+1:])
}

// formGroups puts consecutive nodes into one group if they have the same
// neighbourhood and the same state of the medium, which then stays so for the step.
func (m *Model) formGroups() {
	s := &m.scratch
	m.groups, s.groupAt = buffer.Resize(m.groups, len(m.present))[:0], buffer.Resize(s.groupAt, len(m.present))
	var g *group
	for _, i := range m.frame.Net.Order() {
		n := m.present[i]
		if g == nil || n.neighborhood != g.neighborhood || n.medium != g.medium {
			m.groups = m.groups[:len(m.groups)+1]
			g = &m.groups[len(m.groups)-1]
			g.reset(n, m.now)
		}
		n.group, m.groupOf[n.slot], s.groupAt[i] = g, g, g
	}
}

// findListeners lists the groups that hear each group. It relies on the nodes of a
// group being consecutive in every list of neighbours.
func (m *Model) findListeners() {
	s, size := &m.scratch, 0
	for k := range m.groups {
		size += len(m.neighborhoods.at(m.groups[k].neighborhood))
	}
	s.listeners = buffer.Resize(s.listeners, size)
	free, groupAt := s.listeners[:0], s.groupAt
	for k := range m.groups {
		own := &m.groups[k]
		neighborhood := m.neighborhoods.at(own.neighborhood)
		first := groupAt[neighborhood[0]] // This one alone is out of order.
		listeners, last := append(free, first), first
		for _, i := range neighborhood[1:] {
			if g := groupAt[i]; g != last && g != first {
				listeners, last = append(listeners, g), g
			}
		}
		own.listeners, free = listeners, listeners[len(listeners):]
	}
}
