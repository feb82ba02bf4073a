package study

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// nearBuilding is the distance, in m, within which a vehicle is surely near a building.
const nearBuilding = 200

// buildingCheck is a sink that finds out whether the file of hearing.buildings
// lies elsewhere than the vehicles, as one made for another map does, and whether
// radios are indoors.
type buildingCheck struct {
	indoors           *indoorCheck
	cells             map[r2.Vec]bool // the grid cells in and around which a building has a corner; nil once a vehicle was in one
	building, vehicle r2.Vec          // an example of each
	anyVehicle        bool
}

func gridCell(x, y float64) r2.Vec {
	return r2.Vec{X: math.Floor(x / nearBuilding), Y: math.Floor(y / nearBuilding)}
}

func (st *Study) newBuildingCheck() *buildingCheck {
	c := &buildingCheck{indoors: st.newIndoorCheck()}
	if st.Settings.Hearing.Buildings == "" || len(st.buildings) == 0 { // A scenario's own buildings are on its map.
		return c
	}
	c.cells = map[r2.Vec]bool{}
	corners := map[r2.Vec]bool{}
	for _, b := range st.buildings {
		for _, corner := range b.Outline {
			corners[gridCell(corner.X, corner.Y)], c.building = true, corner
		}
	}
	for cell := range corners {
		for k := range 9 {
			c.cells[r2.Vec{X: cell.X + float64(k%3-1), Y: cell.Y + float64(k/3-1)}] = true
		}
	}
	return c
}

func (c *buildingCheck) Write(s *bridge.Step) error {
	vehicles := s.Vehicles()
	for k := 0; k < len(vehicles) && c.cells != nil; k++ {
		v := &vehicles[k]
		c.vehicle, c.anyVehicle = (r2.Vec{X: v.X, Y: v.Y}), true
		if c.cells[gridCell(v.X, v.Y)] {
			c.cells = nil
		}
	}
	return c.indoors.Write(s)
}

func (c *buildingCheck) warnings() []string {
	if c.cells == nil || !c.anyVehicle {
		return c.indoors.warnings()
	}
	return append(c.indoors.warnings(), fmt.Sprintf("no vehicle came within %d m of a building of hearing.buildings (a building is at %.0f,%.0f, and a vehicle at %.0f,%.0f); "+
		"check that the file is for this map", nearBuilding, c.building.X, c.building.Y, c.vehicle.X, c.vehicle.Y))
}
