package study

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// indoorCheck is a sink that counts the radios inside buildings. They show every
// kind of outline that the flat map misreads: one under a bridge, over a tunnel,
// or drawn across a road.
type indoorCheck struct {
	obstacles     *hearing.Obstacles // nil where buildings block nothing
	rows, indoors int
	firstID       string
	firstPlace    r2.Vec
	firstTime     float64
}

func (st *Study) newIndoorCheck() *indoorCheck {
	if st.Settings.Hearing.OnDisk() || len(st.buildings) == 0 {
		return &indoorCheck{}
	}
	obstacles, _ := hearing.NewObstacles(st.buildings) // The hearing rule has accepted them.
	return &indoorCheck{obstacles: obstacles}
}

func (c *indoorCheck) Write(s *bridge.Step) error {
	if c.obstacles == nil {
		return nil
	}
	for k := range s.Rows {
		row := &s.Rows[k]
		if row.Result == nil {
			continue
		}
		c.rows++
		place := r2.Vec{X: row.X, Y: row.Y}
		if !c.obstacles.Inside(place) {
			continue
		}
		if c.indoors == 0 {
			c.firstID, c.firstPlace, c.firstTime = row.ID, place, s.Time
		}
		c.indoors++
	}
	return nil
}

func (c *indoorCheck) warnings() []string {
	if c.indoors == 0 {
		return nil
	}
	return []string{fmt.Sprintf("radios were inside a building for %s of their time, first '%s' at %.0f,%.0f at %.14g s, and its walls weaken their links; "+
		"if they were on an open road there, correct that outline in the polygon file",
		runfolder.Share(runfolder.Number(c.indoors)/runfolder.Number(c.rows)), c.firstID, c.firstPlace.X, c.firstPlace.Y, c.firstTime)}
}
