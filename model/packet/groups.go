package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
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

// add returns the number of node i's neighbourhood. Nodes are added in the network's
// order, in which near ones follow each other, so it compares with the last one only.
func (c *neighborhoods) add(net *hearing.Network, i int32) int {
	last, start := len(c.bounds)-2, len(c.nodes)
	c.nodes = net.AppendNeighbors(append(c.nodes, i), i)
	if last >= 0 && sameNeighborhood(c.at(last), i, c.nodes[start+1:]) {
		c.nodes = c.nodes[:start]
		return last
	}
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
	m.groups, m.groupAt = buffer.Resize(m.groups, len(m.present))[:0], buffer.Resize(m.groupAt, len(m.present))
	var g *group
	m.neighborhoods.reset()
	for _, i := range m.frame.Net.Order() {
		n, neighborhood := m.present[i], m.neighborhoods.add(m.frame.Net, i)
		if g == nil || neighborhood != g.neighborhood || n.medium != g.medium {
			m.groups = m.groups[:len(m.groups)+1]
			g = &m.groups[len(m.groups)-1]
			g.reset(n, m.now)
			g.neighborhood = neighborhood
		}
		n.group, m.groupOf[n.slot], m.groupAt[i] = g, g, g
	}
}

// findListeners lists the groups that hear each group. It relies on the nodes of a
// group being consecutive in every list of neighbours.
func (m *Model) findListeners() {
	size := 0
	for k := range m.groups {
		size += len(m.neighborhoods.at(m.groups[k].neighborhood))
	}
	m.listeners = buffer.Resize(m.listeners, size)
	free, groupAt := m.listeners[:0], m.groupAt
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
