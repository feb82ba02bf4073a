package runfolder

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// maxCells bounds the memory of a map: beyond it, the squares double in size.
const maxCells = 200_000

// placeGrid sums senders by the square that they are in.
type placeGrid struct {
	side   float64
	cells  map[cell]*rowSum
	bySlot []visit
}

type cell struct{ x, y int64 }

// visit is the rows of one slot since it entered a square. They are summed here,
// so that the square is looked up only when the vehicle leaves it.
type visit struct {
	cell
	rowSum
}

func (g *placeGrid) add(s *bridge.Step) {
	g.bySlot = grow(g.bySlot, s.Radio.Slots)
	for k := range s.Rows {
		row := &s.Rows[k]
		if row.Result == nil {
			continue
		}
		at, current := cell{int64(math.Floor(row.X / g.side)), int64(math.Floor(row.Y / g.side))}, &g.bySlot[row.Slot]
		if current.cell != at {
			g.end(current)
			current.cell = at
		}
		current.add(row)
	}
	for len(g.cells) > maxCells {
		g.coarsen()
	}
}

func (g *placeGrid) end(s *visit) {
	if s.rows > 0 {
		g.sum(s.cell).merge(&s.rowSum)
		s.rowSum = rowSum{}
	}
}

func (g *placeGrid) endVisits() {
	for slot := range g.bySlot {
		g.end(&g.bySlot[slot])
	}
}

func (g *placeGrid) sum(at cell) *rowSum {
	if g.cells[at] == nil {
		g.cells[at] = new(rowSum)
	}
	return g.cells[at]
}

func (g *placeGrid) coarsen() {
	g.endVisits()
	order, small := g.sorted(), g.cells
	g.side, g.cells = 2*g.side, map[cell]*rowSum{}
	for _, at := range order {
		g.sum(cell{at.x >> 1, at.y >> 1}).merge(small[at])
	}
}

func (g *placeGrid) sorted() []cell {
	return slices.SortedFunc(maps.Keys(g.cells), func(a, b cell) int { return cmp.Or(cmp.Compare(a.y, b.y), cmp.Compare(a.x, b.x)) })
}

func (g *placeGrid) places(step float64) []Place {
	g.endVisits()
	var places []Place
	for _, at := range g.sorted() {
		sum := g.cells[at]
		places = append(places, Place{
			X: (float64(at.x) + 0.5) * g.side, Y: (float64(at.y) + 0.5) * g.side,
			Seconds: sum.rows * step, Neighbors: sum.meanNeighbors(), Figures: sum.figures(),
		})
	}
	return places
}

type featureCollection[F feature | stretchFeature] struct {
	Type        string `json:"type"`
	Attribution string `json:"attribution,omitempty"`
	Features    []F    `json:"features"`
}

type feature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type  string           `json:"type"`
		Rings [1][5][2]float64 `json:"coordinates"`
	} `json:"geometry"`
	Properties map[string]Number `json:"properties"`
}

// writeGeoJSON writes the places as squares in longitude and latitude (RFC 7946).
func writeGeoJSON(path string, places []Place, side float64, projection *geo.Projection, credit string) error {
	features := make([]feature, len(places))
	for k, p := range places {
		f := &features[k]
		f.Type, f.Geometry.Type = "Feature", "Polygon"
		for c, corner := range [5]r2.Vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
			at := projection.ToGlobe(r2.Add(r2.Vec{X: p.X, Y: p.Y}, r2.Scale(side/2, corner)))
			f.Geometry.Rings[0][c] = [2]float64{table.Degrees.Round(at.Lon), table.Degrees.Round(at.Lat)}
		}
		f.Properties = map[string]Number{"vehicle_s": Number(p.Seconds), "neighbors": Number(p.Neighbors), "cbr": Number(p.Busy)}
		for m := range p.PDR {
			f.Properties[fmt.Sprintf("pdr%d", m)], f.Properties[fmt.Sprintf("ptd%d_s", m)] = Number(p.PDR[m]), Number(p.PTD[m])
		}
	}
	text, err := json.Marshal(featureCollection[feature]{"FeatureCollection", credit, features})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return outdir.WriteFile(path, append(text, '\n'))
}
