package packet

import (
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
)

// circles holds sets of a node and all that it hears, each as that node followed
// by its neighbours in the network's order.
type circles struct {
	nodes  []int32 // in Frame.Nodes
	bounds []int   // circle k is nodes[bounds[k]:bounds[k+1]]
}

func (c *circles) reset() { c.nodes, c.bounds = c.nodes[:0], append(c.bounds[:0], 0) }

func (c *circles) at(k int) []int32 { return c.nodes[c.bounds[k]:c.bounds[k+1]] }

// add returns the circle of the next node in the network's order. That puts near
// nodes side by side, so only the last circle is asked whether it is the same.
func (c *circles) add(i int32, neighbors []int32) int {
	last := len(c.bounds) - 2
	if last >= 0 && sameCircle(c.at(last), i, neighbors) {
		return last
	}
	c.nodes = append(append(c.nodes, i), neighbors...)
	c.bounds = append(c.bounds, len(c.nodes))
	return last + 1
}

// sameCircle reports whether node i and its neighbours are the radios of an
// earlier node's circle. Then each list lacks only its own node.
func sameCircle(circle []int32, i int32, neighbors []int32) bool {
	first, theirs := circle[0], circle[1:]
	if len(theirs) != len(neighbors) {
		return false
	}
	a, b := slices.Index(neighbors, first), slices.Index(theirs, i)
	return 0 <= a && a <= b && slices.Equal(theirs[:a], neighbors[:a]) &&
		slices.Equal(theirs[a:b], neighbors[a+1:b+1]) && slices.Equal(theirs[b+1:], neighbors[b+1:])
}

// shareViews gives one view to each run of nodes that have the same circle and
// know the same of the medium, since they will go on doing so for the step.
func (m *Model) shareViews() {
	s := &m.scratch
	m.views, s.viewAt = buffer.Resize(m.views, len(m.present))[:0], buffer.Resize(s.viewAt, len(m.present))
	var v *view
	for _, i := range m.frame.Net.Order() {
		n := m.present[i]
		if v == nil || n.circle != v.circle || n.medium != v.medium {
			m.views = m.views[:len(m.views)+1]
			v = &m.views[len(m.views)-1]
			*v = view{
				medium: n.medium, busy: max(0, n.medium.busyUntil-m.now),
				circle: n.circle, contenders: v.contenders[:0], alarm: never,
			}
		}
		n.view, m.viewOf[n.slot], s.viewAt[i] = v, v, v
	}
}

// findAudiences lists the views that hear each view. The nodes of a view follow
// each other among anyone's neighbours.
func (m *Model) findAudiences() {
	s, size := &m.scratch, 0
	for k := range m.views {
		size += len(m.circles.at(m.views[k].circle))
	}
	s.audience = buffer.Resize(s.audience, size)
	free, viewAt := s.audience[:0], s.viewAt
	for k := range m.views {
		own := &m.views[k]
		circle := m.circles.at(own.circle)
		first := viewAt[circle[0]] // out of order, unlike the rest
		audience, last := append(free, first), first
		for _, i := range circle[1:] {
			if v := viewAt[i]; v != last && v != first {
				audience, last = append(audience, v), v
			}
		}
		own.audience, free = audience, audience[len(audience):]
	}
}
