package compare

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// radios follows the vehicles and roadside units with a radio in one run.
type radios struct {
	rule   hearing.Rule
	rows   []*runfolder.Metric // of this step, by id and indexed like net
	places []r2.Vec
	net    hearing.Network
	links  int64 // pairs in range in this step
	recent radioMeans
}

// radioMeans covers the steps since the last row of the series.
type radioMeans struct {
	neighbors mean
	ptd, pdr  [edca.Classes]mean
}

func (r *radios) add(rows frame) error {
	r.rows, r.places, r.links = r.rows[:0], r.places[:0], 0
	for k := range rows {
		row := &rows[k]
		if math.IsNaN(row.Neighbors) {
			continue
		}
		r.rows, r.places = append(r.rows, row), append(r.places, r2.Vec{X: row.X, Y: row.Y})
		r.recent.neighbors.add(row.Neighbors)
		for m := range edca.Classes {
			r.recent.ptd[m].add(row.PTD[m])
			r.recent.pdr[m].add(row.PDR[m])
		}
	}
	if err := r.net.Build(r.places, r.rule); err != nil {
		return err
	}
	for i := range r.rows {
		r.links += int64(r.net.Degree(int32(i)))
	}
	r.links /= 2
	return nil
}

// radioChange compares one run's radios with those of a base run.
type radioChange struct {
	run, base *radios
	total     RadioDifference
	recent    struct{ links, differing int64 }

	inBase, heard []int32 // scratch
}

func newRadioChange(run, base *radios) *radioChange {
	return &radioChange{run: run, base: base, total: RadioDifference{NeighborsMax: noExtreme, PTDMax: noExtreme, PDRMax: noExtreme}}
}

// add takes the step that both radios have just been given.
func (c *radioChange) add(time float64) {
	c.inBase = c.inBase[:0]
	for _, row := range c.run.rows {
		j, ok := slices.BinarySearchFunc(c.base.rows, row.Vehicle, func(r *runfolder.Metric, id string) int { return strings.Compare(r.Vehicle, id) })
		if !ok {
			c.inBase = append(c.inBase, -1)
			continue
		}
		c.inBase = append(c.inBase, int32(j))
		base := c.base.rows[j]
		c.total.NeighborsMax.keepHighest(math.Abs(row.Neighbors-base.Neighbors), row.Vehicle, time)
		for m := range edca.Classes {
			c.total.PTDMax.keepHighest(math.Abs(row.PTD[m]-base.PTD[m]), row.Vehicle, time)
			c.total.PDRMax.keepHighest(math.Abs(row.PDR[m]-base.PDR[m]), row.Vehicle, time)
		}
	}
	common := c.commonLinks()
	either := c.run.links + c.base.links - common
	c.total.Links, c.total.LinksDiffering = c.total.Links+either, c.total.LinksDiffering+either-common
	c.recent.links, c.recent.differing = c.recent.links+either, c.recent.differing+either-common
}

// commonLinks counts the pairs that are in range in both runs.
func (c *radioChange) commonLinks() (common int64) {
	if slices.EqualFunc(c.run.rows, c.base.rows, func(a, b *runfolder.Metric) bool { return a.X == b.X && a.Y == b.Y && a.Vehicle == b.Vehicle }) {
		return c.run.links
	}
	for i, a := range c.inBase {
		if a < 0 {
			continue
		}
		c.heard = c.run.net.AppendNeighbors(c.heard[:0], int32(i))
		for _, j := range c.heard {
			if b := c.inBase[j]; b > a && c.base.net.Hears(a, b) {
				common++
			}
		}
	}
	return common
}

// fill sets the radio's part of a row of the series.
func (c *radioChange) fill(row *Moment) {
	run, base := &c.run.recent, &c.base.recent
	row.LinksShare = float64(c.recent.differing) / float64(c.recent.links)
	row.Neighbors = run.neighbors.value() - base.neighbors.value()
	for m := range edca.Classes {
		row.PTD[m], row.PDR[m] = run.ptd[m].value()-base.ptd[m].value(), run.pdr[m].value()-base.pdr[m].value()
	}
}
