package trace

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// ns2Node is a node of an ns-2 mobility file on its current leg.
type ns2Node struct {
	last    row // where the leg starts; it is not yet in the table
	toX     float64
	toY     float64
	arrival micros // the end of the leg, if last has a speed

	started   bool   // it has had a command
	commanded micros // the time of its last command
}

// readNS2 fills the table with a row for each point at which a node's velocity changes.
func readNS2(ctx context.Context, in *textfile.Window, t *table, o Options) error {
	t.origin, t.times.Kind = fromNS2, tabular.AsNumber
	n := &ns2Reader{table: t}
	if err := cmp.Or(n.read(in), t.sort(ctx, o)); err != nil {
		return err
	}
	commands := t.rows
	defer commands.close()
	t.rows, t.lastTime, t.unsorted = newSpillList[row](o.ScratchDir), math.MinInt64, false
	exported, err := n.isExported(ctx, commands)
	if err != nil {
		return err
	}
	if err := n.settleCoordinates(ctx, commands, exported, o); err != nil {
		return err
	}
	n.placeAtOrigin(o.Warn)
	var lastCommand micros
	err = commands.blocks(ctx, blockLen, func(block []row) error {
		for _, c := range block {
			node := &n.nodes[c.vehicle]
			if exported && !node.started {
				node.last.t = c.t
			}
			if err := node.obey(t, c); err != nil {
				return err
			}
			lastCommand = c.t
		}
		return nil
	})
	if err != nil {
		return err
	}
	n.report(o.Warn)
	return n.finish(exported, lastCommand, o)
}

// isExported reports whether the commands are those of SUMO's traceExporter. There a
// node's first setdest leads to where it is, and it gets one at every time until it leaves.
func (n *ns2Reader) isExported(ctx context.Context, commands *spillList[row]) (bool, error) {
	seenAt := make([]int, len(n.nodes)) // for each node, at which of the file's times (1, 2, ...) it last had a command
	times, now, fits, nodes := 0, micros(-1), true, 0
	err := commands.blocks(ctx, blockLen, func(block []row) error {
		for _, c := range block {
			if c.t != now {
				times, now = times+1, c.t
			}
			start := &n.nodes[c.vehicle].last
			if seenAt[c.vehicle] == 0 {
				fits, nodes = fits && c.x == start.x && c.y == start.y, nodes+1
			} else {
				fits = fits && seenAt[c.vehicle] == times-1 && !math.IsNaN(c.speed)
			}
			seenAt[c.vehicle] = times
		}
		return nil
	})
	return fits && nodes == len(n.nodes) && commands.len > nodes, err
}

// settleCoordinates decides from the starts and the destinations whether the file is
// in degrees. The speeds are in m/s either way, so no node can move before that.
func (n *ns2Reader) settleCoordinates(ctx context.Context, commands *spillList[row], exported bool, o Options) error {
	s, last := new(stats), make([]row, len(n.nodes))
	visit := func(r row) {
		if math.IsNaN(r.x + r.y) {
			return
		}
		s.extent.add(&r)
		if before := &last[r.vehicle]; before.line > 0 && r.t > before.t {
			s.addInterval(before, &r)
		}
		last[r.vehicle] = r
	}
	for i := range n.nodes {
		visit(n.nodes[i].last)
	}
	err := commands.blocks(ctx, blockLen, func(block []row) error {
		for _, c := range block {
			visit(c)
		}
		return nil
	})
	// A destination can be any time away, but no traffic fits into two metres.
	if max(s.extent.x.width(), s.extent.y.width()) < 2 {
		s.tinyMoves = s.moves
	}
	// Only SUMO's exporter is known to write the longitude in x.
	probe := &table{origin: fromOther, coordinates: auto}
	if exported {
		probe.origin = fromNS2
	}
	degrees, doubt := inDegrees(probe, s, o)
	n.table.coordinates = "metres"
	if degrees {
		n.table.coordinates = "degrees"
	}
	if doubt != nil {
		doubt = looksLikeDegrees(&s.extent, "")
	}
	return cmp.Or(err, doubt)
}

// metresTo is the distance from a node to a place.
func (n *ns2Node) metresTo(t *table, x, y float64) float64 {
	dx, dy := x-n.last.x, y-n.last.y
	if t.coordinates == "degrees" {
		return metresPerDegree * math.Hypot(dx*math.Cos(y*math.Pi/180), dy)
	}
	return math.Hypot(dx, dy)
}

// placeAtOrigin gives 0 to each coordinate that a node's start lacks, as ns-3 does.
func (n *ns2Reader) placeAtOrigin(warn func(string)) {
	count, example := 0, ""
	for i := range n.nodes {
		start := &n.nodes[i].last
		if math.IsNaN(start.x + start.y) {
			count, example = count+1, n.table.ids.names[i]
			start.x, start.y = numberOr(start.x, 0), numberOr(start.y, 0)
		}
	}
	if count > 0 {
		warn(fmt.Sprintf("nodes without a starting X_ or Y_ start at 0, as in ns-3: %d, such as node %s", count, example))
	}
}

func numberOr(v, otherwise float64) float64 {
	if math.IsNaN(v) {
		return otherwise
	}
	return v
}

// finish writes each node's last rows.
func (n *ns2Reader) finish(exported bool, lastCommand micros, o Options) error {
	end := max(lastCommand, micros(math.Round(o.Duration*1e6)))
	for i := range n.nodes {
		if node := &n.nodes[i]; o.Duration == 0 && node.last.speed > 0 {
			end = max(end, node.arrival)
		}
	}
	for i := range n.nodes {
		node := &n.nodes[i]
		if exported {
			end = node.commanded
		}
		if err := node.advance(n.table, end); err != nil {
			return err
		}
		if err := n.table.push(node.last, int(node.last.line)); err != nil {
			return err
		}
	}
	if exported {
		o.Warn("this ns-2 file is like those of SUMO's traceExporter, so each node is present only from its first setdest to its last; " +
			"as in ns-3, it lags a time step behind SUMO's vehicle, which the FCD file gives exactly")
	} else if len(n.nodes) > 0 {
		o.Note("as in ns-3, every node of this ns-2 file is present for the whole run, also before its first setdest and after its last")
	}
	return nil
}

// obey ends the node's leg at the time of a command, and starts the next.
func (n *ns2Node) obey(t *table, c row) error {
	n.started, n.commanded = true, c.t
	jump := math.IsNaN(c.speed)
	if jump { // The row just before the jump keeps it from being interpolated.
		if err := n.advance(t, c.t-1); err != nil {
			return err
		}
	}
	if err := n.advance(t, c.t); err != nil {
		return err
	}
	n.last.speed, n.last.line = 0, c.line
	distance := n.metresTo(t, c.x, c.y)
	if jump {
		n.last.x, n.last.y = numberOr(c.x, n.last.x), numberOr(c.y, n.last.y)
	} else if distance > 0 && c.speed > 0 {
		n.last.speed, n.toX, n.toY = c.speed, c.x, c.y
		n.arrival = c.t + micros(math.Ceil(min(distance/c.speed, tabular.MaxTime)*1e6-1e-3))
	}
	return nil
}

// advance moves the node on to a time, and writes the rows before it.
func (n *ns2Node) advance(t *table, to micros) error {
	for n.last.t < to {
		if err := t.push(n.last, int(n.last.line)); err != nil {
			return err
		}
		switch at := &n.last; {
		case at.speed == 0:
			at.t = to
		case n.arrival <= to:
			at.t, at.x, at.y, at.speed = max(n.arrival, at.t+1), n.toX, n.toY, 0
		default:
			dx, dy := n.toX-at.x, n.toY-at.y
			share := at.speed * (to - at.t).Seconds() / n.metresTo(t, n.toX, n.toY)
			at.t, at.x, at.y = to, at.x+share*dx, at.y+share*dy
		}
	}
	return nil
}
