// Package site looks for the place and the height at which one roadside unit covers
// the approaches of a junction best. It moves no vehicles.
package site

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/coverage"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/station"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// usualHeights are those in m that are tried, unless the settings give one.
var usualHeights = []float64{3, 5, 8}

// Search is a finished search.
type Search struct {
	Notes []string // what the user should know of the result

	study      *study.Study // that checks a unit at the junction under traffic
	junction   *scenarios.Junction
	around     study.Surroundings
	estimator  estimator
	heights    []float64
	candidates []candidate // the best first
}

// Find searches beside the junction that the settings name, or else beside that of an imported folder.
func Find(ctx context.Context, input string, s settings.Settings, env study.Env) (*Search, error) {
	if !scenarios.IsScenario(input) {
		return nil, fault.Inputf("cannot search %s: a site needs lanes; give an imported folder, a .sumocfg or a .net.xml", input)
	}
	if s.Radio.Units() > 0 {
		return nil, fault.Inputf("site places the unit itself; leave out --roadside, radio.roadside and radio.roadside_m")
	}
	scenario, err := scenarios.Open(input)
	if err != nil {
		return nil, err
	}
	net, err := scenario.Network()
	if err != nil {
		return nil, err
	}
	found := &Search{heights: usualHeights}
	if found.junction, err = chooseJunction(net, cmp.Or(s.Junction, s.Area.Junction, scenario.Origin.Junction)); err != nil {
		return nil, err
	}
	if given := s.Station(settings.RoadsideKind).Antenna; given != nil {
		found.heights = []float64{*given}
	}
	if err := found.openStudy(input, scenario, s, env); err != nil {
		return nil, err
	}
	return found, found.rank(ctx, net)
}

func chooseJunction(net *scenarios.Network, id string) (*scenarios.Junction, error) {
	if id == "" {
		return nil, fault.Inputf("which junction? Give its id with --junction; \"crosstalk junctions\" lists those with lights")
	}
	if j := net.Junction(id); j != nil {
		return j, nil
	}
	signalled, err := net.FindSignalled(id) // Its error suggests the nearest id.
	return signalled.Junction, err
}

// openStudy opens the run that would check a unit at the junction's centre.
func (f *Search) openStudy(input string, scenario *scenarios.Scenario, s settings.Settings, env study.Env) (err error) {
	const trafficSeconds = 300
	wanted := []settings.Assignment{set("messages.roadside", "spat"), set("radio.roadside_m", point(f.junction.Pos.X, f.junction.Pos.Y))}
	// The disk knows no buildings, so all places would be alike. A sidelink has left it by itself.
	if s.Hearing.OnDisk() || s.OnSidelink() && !s.Chosen.Rule && !s.Chosen.Law {
		wanted = append(wanted, set("hearing.channel", defaultChannel))
	}
	if !models.Named(s.Model).Packets {
		s.Model = models.Reference.Name
	}
	s.Junction = f.junction.ID
	if scenario.Config != "" && !scenario.Imported { // The scenario's own traffic takes the place of platoons.
		s.Junction, s.Duration = "", cmp.Or(s.Duration, s.Warmup+trafficSeconds)
	}
	if s, err = s.With(wanted...); err != nil {
		return err
	}
	if f.study, err = study.Open(input, s, env); err != nil {
		return err
	}
	f.around, err = f.study.Surroundings()
	return err
}

// defaultChannel takes the place of the disk.
const defaultChannel = "street"

func set(key, value string) settings.Assignment {
	return settings.Assignment{Key: key, Value: value, Source: "site's " + key}
}

func point(x, y float64) string { return fmt.Sprintf("[[%f, %f]]", x, y) }

func (f *Search) rank(ctx context.Context, net *scenarios.Network) error {
	s := f.study.Settings
	unit := s.Profile(settings.RoadsideKind)
	f.estimator = estimator{
		channel: propagation.ChannelOf(f.study.Hearing()), car: f.around.Car, chances: map[level]float64{},
		approaches: coverage.Approaches(net, f.junction, s.Require.Coverage),
	}
	var bytes int
	for _, class := range study.CoverageClasses(s) {
		if stream := unit.Traffic.Class[class]; stream.Rate > 0 {
			f.estimator.airtime = max(f.estimator.airtime, stream.Airtime)
			bytes = max(bytes, stream.Bytes)
		}
	}
	f.estimator.handicap = sidelinkHandicap(s, bytes)
	free, err := places(net, f.junction, f.around.Buildings)
	switch {
	case err != nil:
		return err
	case f.estimator.channel == nil:
		return fault.Inputf("this link budget knows no antennas; use --channel %s", defaultChannel)
	case f.estimator.airtime == 0:
		return fault.Inputf("the unit sends nothing; raise stations.roadside.rates_hz")
	case len(f.estimator.approaches) == 0:
		return fault.Inputf("no road for cars or buses leads to junction %q; choose another with --junction", f.junction.ID)
	case free == nil:
		return fault.Inputf("within %d m of junction %q, every place is in a building, on a lane, or nearer to another junction; try one with run --roadside LAT,LON", beside, f.junction.ID)
	}
	var units []*station.Profile
	for _, height := range f.heights {
		own := *unit
		own.Antenna = height
		units = append(units, &own)
	}
	f.Notes = slices.Clone(f.study.Notes)
	if s.OnSidelink() && s.Sidelink.Copies > 1 {
		f.Notes = append(f.Notes, "the ranking counts one copy of each packet, so a run with sidelink.copies = 2 may cover more")
	}
	f.candidates, err = f.estimator.rank(ctx, free, units)
	return err
}

// sidelinkHandicap is how many dB more a packet of this size needs than the usual one, whose
// threshold is the channel's. On a sidelink, a larger packet takes more subchannels and so more noise.
func sidelinkHandicap(s settings.Settings, bytes int) float64 {
	if !s.OnSidelink() {
		return 0
	}
	format, _ := s.SidelinkParams().Format(bytes) // The settings refuse what does not fit.
	return format.Noise + format.SINR - s.Propagation().Threshold
}

// bestSettings are those with which a run checks the best candidate.
func (f *Search) bestSettings() (settings.Settings, error) {
	best := f.candidates[0]
	height := strconv.FormatFloat(best.Profile.Antenna, 'f', -1, 64)
	return f.study.Settings.With(set("radio.roadside_m", point(best.At.X, best.At.Y)), set("stations.roadside.antenna_m", height))
}
