package drivelog

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// These limits lie far above real use, and keep a damaged file from taking all memory.
const (
	maxPackets    = 10_000_000
	maxCoordinate = 1e8 // m
)

// These end several messages.
const (
	swapped   = "are two columns swapped?"
	nameLinks = `give each a name of its own in the column "link"`
)

// row is a packet as the file gives it. A place that it leaves open is NaN.
type row struct {
	Packet
	sequence float64 // NaN if there is none
}

// table is the rows of a log.
type table struct {
	header  *header
	rows    *tabular.Rows
	numbers tabular.Numbers
	times   tabular.Times
	scales  []float64 // by role

	links     [][]row
	linkNamed map[string]int
	name      []byte // of the current row's link
	count     int
	lost      int
}

func readTable(ctx context.Context, r io.Reader, f tabular.Format) (*table, error) {
	t := &table{numbers: tabular.Numbers{Decimal: f.Decimal}, linkNamed: map[string]int{}}
	in, err := tabular.OpenText(ctx, r, f.Encoding, "a log is CSV", func() int { return t.count })
	if err != nil {
		return nil, err
	}
	if t.header, err = findHeader(in); err != nil {
		return nil, err
	}
	if t.rows, err = tabular.NewRows(in, &t.header.Header, true); err != nil {
		return nil, err
	}
	if err := t.readUnits(f); err != nil {
		return nil, err
	}
	if err := t.rows.Each(t.add); err != nil {
		return nil, err
	}
	return t, cmp.Or(t.numbers.Finish(t.header.Separator), t.times.Finish())
}

func (t *table) readUnits(f tabular.Format) (err error) {
	h := t.header
	t.scales = make([]float64, len(fields))
	for _, r := range append([]tabular.Role{roleTime, roleLink, roleReceived, roleSequence, roleRSSI}, placeRoles[h.place]...) {
		unit, err := h.Unit(r)
		if err != nil {
			return err
		}
		if unit.Name == "degrees" && h.place != inDegrees {
			return tabular.Refusef(h.Line, "the column %s is in degrees; name such columns tx_lat, tx_lon, rx_lat and rx_lon", h.title(r))
		}
		t.scales[r] = unit.Scale
		if r != roleRSSI { // A lost packet's row may end before it.
			t.rows.Needed = max(t.rows.Needed, h.Index(r)+1)
		}
	}
	t.times = tabular.Times{Numbers: &t.numbers, Order: f.DateOrder}
	t.times.Unit, err = h.TimeUnit(roleTime, f.TimeUnit)
	return err
}

func (t *table) cell(r tabular.Role) []byte { return t.rows.Cell(t.header.Index(r)) }

func (t *table) add(line int) error {
	if err := t.rows.CheckWidth(); err != nil {
		return err
	}
	at, err := t.times.Parse(t.rows.TimeCell(t.header.Index(roleTime), t.header.Index(roleDate)), line)
	if err != nil {
		return err
	}
	r := row{Packet: Packet{Time: at.Seconds()}}
	if err := cmp.Or(t.readOutcome(&r, line), t.readPlace(&r, line)); err != nil {
		return err
	}
	if t.count++; t.count > maxPackets {
		return tabular.Refusef(line, "more than the limit of %s rows; give a part of the log", format.Grouped(maxPackets))
	}
	if !r.Received {
		t.lost++
	}
	link := t.link()
	t.links[link] = append(t.links[link], r)
	return nil
}

// link returns the number of the current row's link. Its name is in one column, or those of its ends are in two.
func (t *table) link() int {
	t.name = t.name[:0]
	for _, r := range []tabular.Role{roleLink, roleSender, roleReceiver} {
		t.name = append(append(t.name, t.cell(r)...), 0)
	}
	link, known := t.linkNamed[string(t.name)]
	if !known {
		link = len(t.links)
		t.linkNamed[string(t.name)], t.links = link, append(t.links, nil)
	}
	return link
}

// number reads the cell of a role. It is NaN if the cell or its column is missing.
func (t *table) number(r tabular.Role, line int) (float64, error) {
	cell := t.cell(r)
	if v, ok := t.numbers.Parse(cell, line); ok {
		return v * t.scales[r], nil
	}
	if !tabular.IsMissing(cell) {
		return 0, t.rows.NotANumber(t.header.Index(r))
	}
	return math.NaN(), nil
}

var (
	yes = strings.Fields("1 true t yes y ok received wahr ja vrai")
	no  = strings.Fields("0 false f no n lost falsch nein faux")
)

func (t *table) readOutcome(r *row, line int) (err error) {
	if r.Received, err = t.received(line); err != nil {
		return err
	}
	if r.sequence, err = t.number(roleSequence, line); err != nil {
		return err
	}
	if r.sequence < 0 || r.sequence > math.Floor(r.sequence) {
		return tabular.Refusef(line, "%s in the column %s is no sequence number, which is whole and not negative; %s",
			tabular.Excerpt(t.cell(roleSequence)), t.header.title(roleSequence), swapped)
	}
	r.RSSI = math.NaN() // Loggers write all sorts of things for a lost packet.
	if r.Received {
		r.RSSI, err = t.number(roleRSSI, line)
	}
	return err
}

func (t *table) received(line int) (bool, error) {
	if !t.header.has(roleReceived) {
		return true, nil
	}
	cell := t.cell(roleReceived)
	if v, ok := t.numbers.Parse(cell, line); ok && (v == 0 || v == 1) {
		return v == 1, nil
	}
	is := func(word string) bool { return bytes.EqualFold(cell, []byte(word)) }
	if received := slices.ContainsFunc(yes, is); received || slices.ContainsFunc(no, is) {
		return received, nil
	}
	return false, tabular.Refusef(line, "%s in the column %s is neither 1 nor 0, nor true or false; %s",
		tabular.Excerpt(cell), t.header.title(roleReceived), swapped)
}

// readPlace reads the ends. Degrees stay as they are, with the longitude in X, until project.
func (t *table) readPlace(r *row, line int) (err error) {
	var v [4]float64
	for k, role := range placeRoles[t.header.place] {
		if v[k], err = t.number(role, line); err != nil {
			return err
		}
		low, high, what := -maxCoordinate, maxCoordinate, "position"
		switch role {
		case roleDistance:
			low, what = 0, "distance"
		case roleTxLat, roleRxLat:
			low, high, what = -90, 90, "latitude"
		case roleTxLon, roleRxLon:
			low, high, what = -180, 360, "longitude"
		}
		if v[k] < low || v[k] > high {
			return tabular.Refusef(line, "%s in the column %s is no %s; %s", tabular.Excerpt(t.cell(role)), t.header.title(role), what, swapped)
		}
	}
	r.From, r.To = r2.Vec{X: v[0], Y: v[1]}, r2.Vec{X: v[2], Y: v[3]}
	if t.header.place == byDistance {
		r.From, r.To = r.To, r.From
	}
	return nil
}

// each calls do for every row.
func (t *table) each(do func(*row)) {
	for _, rows := range t.links {
		for i := range rows {
			do(&rows[i])
		}
	}
}

// project lays a log in degrees on a map that is true to scale in its middle.
func (t *table) project(l *Log) {
	if t.header.place != inDegrees {
		return
	}
	var lons, lats []float64
	t.each(func(r *row) {
		if r.From == (r2.Vec{}) || r.To == (r2.Vec{}) { // A receiver without a fix writes 0° N, 0° E.
			r.From.X = math.NaN()
		}
		if r.placed() {
			lons, lats = append(lons, math.Remainder(r.From.X, 360)), append(lats, r.From.Y)
		}
	})
	l.Projection = geo.Local(geo.Point{Lat: Quantile(lats, 0.5), Lon: Quantile(lons, 0.5)})
	toMap := func(v r2.Vec) r2.Vec { return l.Projection.ToMap(geo.Point{Lat: v.Y, Lon: math.Remainder(v.X, 360)}) }
	t.each(func(r *row) { r.From, r.To = toMap(r.From), toMap(r.To) })
}

// sort puts each link's rows in the order of time.
func (t *table) sort(l *Log) {
	if t.times.CrossesMidnight() {
		t.each(func(r *row) {
			if r.Time < tabular.Day.Seconds()/2 {
				r.Time += tabular.Day.Seconds()
			}
		})
	}
	restarts := 0
	for _, rows := range t.links {
		for i := 1; i < len(rows); i++ {
			restarts += count(rows[i].Time < rows[i-1].Time-shortestPause)
		}
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.Time, b.Time) })
	}
	// Rows in no order at all are harmless, but long runs in order look like passes.
	if restarts > 0 && Fewest*restarts < t.count {
		l.note("the time starts anew %s within a link, whose rows were then sorted by time; if those are separate passes or radios, %s",
			format.Count(restarts, "time"), nameLinks)
	}
}

// listsLosses reports whether the lost packets have rows of their own, or else nothing tells of them.
func (t *table) listsLosses() bool { return t.lost > 0 || !t.header.has(roleSequence) }
