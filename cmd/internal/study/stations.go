package study

import (
	"fmt"
	"maps"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// resolveStations tells the radios apart, if they differ, and says which
// differences the model or the channel cannot follow.
func (st *Study) resolveStations() {
	s := &st.Settings
	if !s.HasStations() {
		return
	}
	profiles := s.Profiles()
	st.options.Profile, st.options.Profiles = st.profileOf, profiles
	unequalPower := slices.ContainsFunc(profiles, func(p *station.Profile) bool { return p.Power != s.Hearing.Power })
	otherHeight := slices.ContainsFunc(profiles, func(p *station.Profile) bool { return p.Antenna != station.CarAntenna })
	const bothWays = "%s knows only links that work both ways, so between radios of unequal power the weaker one decides, and a stronger sender gains nothing; use %s"
	switch model := models.Named(s.Model); {
	case unequalPower && s.Hearing.ByBudget():
		st.note(bothWays, "the link budget", "hearing.rule = sinr")
	case unequalPower && s.Hearing.BySINR() && model.OnPhysicalChannel != "":
		st.note(bothWays, model.Title, "--model refined or --model packet")
	}
	if model := models.Named(s.Model); !model.Packets && s.Messages.DCC != string(messages.Off) && slices.ContainsFunc(profiles, hasPeriodicClasses) {
		st.note("under congestion control a station's periodic messages hold each other up, as a MAP does the next SPaT; "+
			"%s misses that wait, so their delay (PTD) can be several times too short; use --model packet", model.Title)
	}
	switch law := s.Propagation(); {
	case s.Hearing.OnDisk() && len(s.Radio.RoadsidePlaces) > 0:
		st.note("on the disk a roadside unit reaches radio.range_m like any vehicle, whatever its mast and the buildings; --channel urban gives it a real range")
	case s.Hearing.OnDisk(), !otherHeight, law.HeedsHeights(), s.Hearing.Blocks():
	case slices.ContainsFunc(st.buildings, func(b hearing.Building) bool { return b.Height > 0 }), st.awaitsBuildings:
		st.note("antenna heights count only where a ray clears a roof whose height the map gives; with hearing.vehicles they also count over vehicles")
	case s.Hearing.PathLoss == "two-slope":
		st.note("antenna heights play no part in the two-slope law while hearing.break_m is given; 0 makes the break follow them")
	default:
		st.note("antenna heights play no part in the %s law of path loss; they do in two-slope and winner-b1, and with hearing.vehicles", s.Hearing.PathLoss)
	}
}

// hasPeriodicClasses tells whether a station has periodic traffic of its own in more than one class.
func hasPeriodicClasses(p *station.Profile) bool {
	if p.Traffic == nil {
		return false
	}
	var classes int
	for _, stream := range p.Traffic.Class {
		if stream.Periodic && stream.Rate > 0 {
			classes++
		}
	}
	return classes > 1
}

// kindsOf says what a station is, from the general to the particular. Any of the three may be empty.
func (st *Study) kindsOf(v *bridge.Vehicle) [3]string {
	switch {
	case v.Person:
		return [3]string{settings.PersonKind, v.Class, v.Type}
	case v.Class == "" && st.Platoons != nil: // Only a platoon's cars have no class then.
		return [3]string{"", settings.PlatoonKind, v.Type}
	}
	return [3]string{"", v.Class, v.Type}
}

func (st *Study) profileOf(v bridge.Vehicle) *station.Profile {
	kinds := st.kindsOf(&v)
	size, _ := st.sizeOf(&v)
	return st.Settings.ProfileOfSize(size, kinds[:]...)
}

// kindCheck finds the [stations.KIND] tables that fit nothing in a run.
type kindCheck struct {
	*Study
	seen   map[[3]string]bool
	bodies bodyCheck
}

func (c *kindCheck) add(vehicles []bridge.Vehicle) {
	c.bodies.add(c.Study, vehicles)
	if len(c.Settings.Stations) == 0 {
		return
	}
	var last [3]string
	for k := range vehicles {
		if kinds := c.kindsOf(&vehicles[k]); kinds != last {
			c.seen[kinds], last = true, kinds
		}
	}
}

func (c *kindCheck) warnings() []string { return append(c.unmatched(), c.bodies.warnings()...) }

func (c *kindCheck) unmatched() []string {
	seen := map[string]bool{}
	for kinds := range c.seen {
		for _, kind := range kinds {
			seen[kind] = true
		}
	}
	delete(seen, "")
	var unmatched []string
	for _, table := range c.Settings.Stations {
		if !seen[table.Kind] {
			unmatched = append(unmatched, "stations."+table.Kind)
		}
	}
	if unmatched == nil {
		return nil
	}
	present := "the input names no classes or types"
	if len(seen) > 0 {
		present = "the kinds in this run are " + format.List(slices.Sorted(maps.Keys(seen)), 12)
	}
	if slices.Contains(unmatched, "stations."+settings.RoadsideKind) {
		present += "; --roadside adds a unit"
	}
	if slices.Contains(unmatched, "stations."+settings.PersonKind) {
		present += "; radio.persons_rate gives persons a radio"
	}
	return []string{fmt.Sprintf("%s matched nothing, and so had no effect: %s", format.List(unmatched, 5), present)}
}
