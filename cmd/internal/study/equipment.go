package study

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// hasRadio is the rule of radio.equipped and radio.parked, or nil if they exclude nobody.
func hasRadio(r settings.Radio) func(bridge.Vehicle) bool {
	if r.Parked && len(r.Equipped) == 0 {
		return nil
	}
	return func(v bridge.Vehicle) bool {
		listed := len(r.Equipped) == 0 || slices.Contains(r.Equipped, v.Class) || slices.Contains(r.Equipped, v.Type)
		return listed && (r.Parked || !v.Parked)
	}
}

// persons picks the persons that have a radio. It is nil if none has.
func (st *Study) persons() func(id string) bool {
	if st.Settings.Radio.PersonsRate == 0 {
		return nil
	}
	return bridge.Equip(st.Settings.Radio.PersonsRate, st.Settings.Seed)
}

// equipmentCheck is a sink that finds where the radios are not as a user may
// have meant them to be.
type equipmentCheck struct {
	radio    settings.Radio
	roadside []bridge.Vehicle
	reach    float64 // m
	stations kindCheck

	nearest           []float64       // the squared distance from each roadside unit to the nearest vehicle so far
	kinds             map[string]bool // the classes and types seen, if radio.equipped lists any
	mostParked        int             // at once
	vehicles, persons bool            // whether there was any
}

func (st *Study) newEquipmentCheck() *equipmentCheck {
	return &equipmentCheck{
		radio: st.Settings.Radio, roadside: st.options.Roadside, reach: st.Settings.Reach(st.options.Hearing),
		stations: kindCheck{Study: st, seen: map[[3]string]bool{}},
		nearest:  slices.Repeat([]float64{math.Inf(1)}, len(st.options.Roadside)), kinds: map[string]bool{},
	}
}

func (c *equipmentCheck) Write(s *bridge.Step) error {
	vehicles, parked, listed := s.Vehicles(), 0, hasRadio(c.radio)
	c.stations.add(vehicles)
	c.vehicles = c.vehicles || len(vehicles) > len(c.roadside)
	for k := range vehicles {
		v := &vehicles[k]
		c.persons = c.persons || v.Person
		if v.Parked && (listed == nil || listed(*v)) {
			parked++
		}
		if len(c.radio.Equipped) > 0 && !v.Person && v.Class != settings.RoadsideKind && (!c.kinds[v.Type] || !c.kinds[v.Class]) {
			c.kinds[v.Type], c.kinds[v.Class] = true, true
		}
	}
	c.mostParked = max(c.mostParked, parked)
	for u, unit := range c.roadside {
		for k := 0; k < len(vehicles) && c.nearest[u] > c.reach*c.reach; k++ {
			v := &vehicles[k]
			if d := (v.X-unit.X)*(v.X-unit.X) + (v.Y-unit.Y)*(v.Y-unit.Y); d < c.nearest[u] && !slices.Contains(c.roadside, *v) {
				c.nearest[u] = d
			}
		}
	}
	return nil
}

func (c *equipmentCheck) warnings() (warnings []string) {
	if !c.vehicles {
		return nil
	}
	add := func(text string, args ...any) { warnings = append(warnings, fmt.Sprintf(text, args...)) }
	if c.mostParked > 0 {
		add("parked vehicles keep sending (up to %s at once); radio.parked = false switches their radios off", format.Grouped(c.mostParked))
	}
	if c.radio.PersonsRate > 0 && !c.persons {
		add("radio.persons_rate is %g, but no person on foot got a radio", c.radio.PersonsRate)
	}
	delete(c.kinds, "")
	unknown := slices.DeleteFunc(slices.Clone(c.radio.Equipped), func(name string) bool { return c.kinds[name] })
	if len(unknown) > 0 && len(c.kinds) == 0 {
		add("radio.equipped picks by class or type, but the input gives neither, so no vehicle has a radio")
	} else if len(unknown) > 0 {
		add("radio.equipped lists %s, which is no vehicle's class or type; the vehicles have %s",
			format.List(unknown, 5), format.List(slices.Sorted(maps.Keys(c.kinds)), 12))
	}
	var far []string
	for u, unit := range c.roadside {
		if distance := math.Sqrt(c.nearest[u]); distance > c.reach {
			far = append(far, fmt.Sprintf("%s (nearest: %.0f m)", unit.ID, distance))
		}
	}
	if far != nil {
		remedy := "radio.roadside_m takes the map's x and y in metres"
		if len(c.radio.RoadsidePlaces) > 0 {
			remedy = "--roadside takes a junction's id, or the latitude and then the longitude"
		}
		add("no vehicle came within range of %s; %s", format.List(far, 3), remedy)
	}
	return append(warnings, c.stations.warnings()...)
}
