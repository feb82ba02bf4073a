package study

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/body"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

var carSize = station.Size{Length: 5, Width: body.CarWidth, Height: station.CarAntenna}

// classSizes has SUMO's default size of each vehicle class, and other words for some.
// A ray passes a person or a two-wheeler, so those have none.
var classSizes = map[string]station.Size{
	"passenger": carSize, "car": carSize, "taxi": carSize,
	"delivery":  {Length: 6.5, Width: 2.16, Height: 2.86},
	"van":       {Length: 6.5, Width: 2.16, Height: 2.86},
	"emergency": {Length: 6.5, Width: 2.16, Height: 2.86},
	"truck":     {Length: 7.1, Width: 2.4, Height: 2.4},
	"lorry":     {Length: 7.1, Width: 2.4, Height: 2.4},
	"trailer":   {Length: 16.5, Width: 2.55, Height: 4},
	"bus":       {Length: 12, Width: 2.5, Height: 3.4},
	"coach":     {Length: 14, Width: 2.6, Height: 4},
	"tram":      {Length: 22, Width: 2.4, Height: 3.2},
	"rail":      {Length: 135, Width: 2.84, Height: 3.75},

	"pedestrian": {}, "bicycle": {}, "bike": {}, "moped": {}, "motorcycle": {}, "scooter": {},
}

// sizeOf is a vehicle's size where the settings give none: SUMO's, or that of its class.
// A trace names no classes, so a word of the type serves, as in "bus_12". Any other is guessed to be a car.
func (st *Study) sizeOf(v *bridge.Vehicle) (size station.Size, guessed bool) {
	size, known := classSizes[v.Class]
	switch {
	case !st.Settings.Hearing.Blocks(), v.Person, v.Class == settings.RoadsideKind, known && size == station.Size{}:
		return station.Size{}, false
	case v.Length > 0:
		return station.Size{Length: v.Length, Width: v.Width, Height: v.Height}, false
	case st.Platoons != nil:
		return station.Size{Length: st.Settings.Vehicle.Length, Width: carSize.Width, Height: carSize.Height}, false
	case known:
		return size, false
	}
	for word := range strings.FieldsFuncSeq(strings.ToLower(v.Type), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if size, known := classSizes[word]; known {
			return size, false
		}
	}
	return carSize, true
}

// bodyCheck finds what had to be guessed about the vehicles in the way of a trace's links.
type bodyCheck struct {
	guessed map[string]bool // by type: whether it was taken for a car
	moved   map[string]bool // by id, for those with a body
}

func (c *bodyCheck) add(st *Study, vehicles []bridge.Vehicle) {
	if !st.Settings.Hearing.Blocks() || !st.hasTrace() {
		return
	}
	if c.guessed == nil {
		c.guessed, c.moved = map[string]bool{}, map[string]bool{}
	}
	for k := range vehicles {
		v := &vehicles[k]
		moved, met := c.moved[v.ID]
		if !met {
			size, guessed := st.sizeOf(v)
			kinds := st.kindsOf(v)
			given := st.Settings.Station(kinds[:]...).Size != nil
			c.guessed[v.Type] = c.guessed[v.Type] || guessed && !given
			moved = size == station.Size{} && !given
		}
		if !met || !moved && v.Speed > 0 {
			c.moved[v.ID] = moved || v.Speed > 0
		}
	}
}

func (c *bodyCheck) warnings() (warnings []string) {
	maps.DeleteFunc(c.guessed, func(_ string, guessed bool) bool { return !guessed })
	if c.guessed[""] {
		warnings = append(warnings, "vehicles without a type in the trace block links as cars of 1.5 m height; a type column with words such as truck or bus tells them apart")
		delete(c.guessed, "")
	}
	if len(c.guessed) > 0 {
		warnings = append(warnings, fmt.Sprintf("the trace gives no sizes, so these types block links as cars of 1.5 m height: %s; stations.TYPE.size_m gives a size",
			format.List(slices.Sorted(maps.Keys(c.guessed)), 8)))
	}
	maps.DeleteFunc(c.moved, func(_ string, moved bool) bool { return moved })
	if len(c.moved) > 0 {
		warnings = append(warnings, fmt.Sprintf("a heading comes from movement, so a vehicle that never moves blocks links only as a square of its width: %s",
			format.List(slices.Sorted(maps.Keys(c.moved)), 3)))
	}
	return warnings
}
