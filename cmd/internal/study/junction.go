package study

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/coverage"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/encounter"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// junctionSinks measure the coverage of roadside units and count encounters. Either may be nil.
type junctionSinks struct {
	st         *Study
	moving     *Movement
	sinks      []bridge.Sink
	units      []coverage.Unit
	survey     *coverage.Survey
	guard      memoryGuard // the survey's
	encounters *encounter.Counter
}

// countsEncounters tells whether the run looks for them. That needs every reception, so
// only the runs do that are about a junction or list the receptions anyway.
func (st *Study) countsEncounters() bool {
	s := &st.Settings
	return s.Radio.Units() > 0 || s.Hearing.Channel == "street" || s.Output.Receptions && models.Named(s.Model).Packets
}

// startJunctionSinks makes those that the run needs. The caller finishes them.
func (st *Study) startJunctionSinks(ctx context.Context, moving *Movement, o bridge.Options) (j *junctionSinks, err error) {
	j = &junctionSinks{st: st, moving: moving}
	if !st.countsEncounters() {
		return j, nil
	}
	var net *scenarios.Network
	if st.Scenario != nil {
		if net, err = st.Scenario.Network(); err != nil {
			return nil, err
		}
	}
	j.encounters = &encounter.Counter{Warmup: st.Settings.Warmup, Counts: func(at r2.Vec) bool {
		return (o.Area == nil || o.Area(at)) && (net == nil || onJunction(net, at))
	}}
	if moving.folder != nil {
		if j.encounters.Table, err = moving.folder.EncounterTable(); err != nil {
			return nil, err
		}
	}
	j.sinks = append(j.sinks, j.encounters)
	j.findUnits(net, o.Roadside)
	if j.units == nil {
		return j, nil
	}
	return j, j.startSurvey(ctx, o)
}

// onJunction tells a junction from a bridge.
func onJunction(net *scenarios.Network, at r2.Vec) bool {
	return slices.ContainsFunc(net.Junctions, func(j *scenarios.Junction) bool { return r2.Norm(r2.Sub(at, j.Pos)) <= coverage.Radius(j) })
}

// findUnits gives each unit the approaches of its junction, and warns of those that have none.
func (j *junctionSinks) findUnits(net *scenarios.Network, roadside []bridge.Vehicle) {
	platoons, atLeast := j.st.Platoons, j.st.Settings.Require.Coverage
	if net == nil && (platoons == nil || platoons.OnOpenRoad()) && roadside != nil {
		j.moving.warn("coverage is not measured, since the input has no lanes that lead to a junction; give a network for that")
		return
	}
	known := map[string]*coverage.Approach{}
	for _, v := range roadside {
		unit := coverage.Unit{ID: v.ID, At: r2.Vec{X: v.X, Y: v.Y}}
		if net == nil {
			unit.Approaches = coverage.PaperApproaches(platoons, atLeast)
		} else if junction := coverage.JunctionAt(net, unit.At); junction != nil {
			unit.Approaches = coverage.Approaches(net, junction, atLeast)
		}
		if len(unit.Approaches) == 0 {
			j.moving.warn(fmt.Sprintf("the coverage of %s is not measured, since no junction lies within %d m of it", v.ID, coverage.UnitReach))
			continue
		}
		for k, a := range unit.Approaches {
			if known[a.ID] == nil {
				known[a.ID] = a
			}
			unit.Approaches[k] = known[a.ID]
		}
		j.units = append(j.units, unit)
	}
}

func (j *junctionSinks) startSurvey(ctx context.Context, o bridge.Options) error {
	single := *j.st // Only single packets show how losses cluster.
	if own := models.Named(single.Settings.Model); !own.Packets {
		single.Settings.Model = models.Reference.Name
		j.moving.warn(fmt.Sprintf("coverage is counted by %s, since %s has no single packets", models.Reference.Title, own.Title))
	}
	if single.Settings.Hearing.OnDisk() && len(single.Settings.Radio.RoadsidePlaces) == 0 { // Otherwise resolveStations has said so.
		j.moving.warn("coverage on the disk knows no buildings, power or antenna height; use --channel street")
	}
	model, err := single.newModel()
	if err != nil {
		return err
	}
	j.guard.model = models.Named(single.Settings.Model)
	o = j.st.withProfiles(o)
	o.Guard = &j.guard
	j.survey = coverage.Start(ctx, coverage.Plan{
		Units: j.units, Classes: CoverageClasses(single.Settings), Warmup: single.Settings.Warmup, Model: model, Options: o,
	})
	j.sinks = append(j.sinks, j.survey)
	return nil
}

// withProfiles gives options a Profile of their own, also if the stations are all alike.
func (st *Study) withProfiles(o bridge.Options) bridge.Options {
	o.Profile, o.Profiles = st.profileOf, st.Settings.Profiles()
	return o
}

// CoverageClasses lists the classes whose packets count as coverage: that of the signal
// phases, or else all.
func CoverageClasses(s settings.Settings) []int {
	const signalPhases = 1
	if s.SendsSPaT() && s.Profile(settings.RoadsideKind).Traffic.Class[signalPhases].Rate > 0 {
		return []int{signalPhases}
	}
	return []int{0, 1, 2, 3}
}

// finish leaves the results in the movement, and writes the coverage into its folder.
func (j *junctionSinks) finish(ctx context.Context) error {
	found := &j.moving.Junction
	if j.encounters != nil {
		found.Encounters = j.encounters.Result()
		found.Encounters.Drawn = !models.Named(j.st.Settings.Model).Packets
	}
	if j.survey == nil {
		return nil
	}
	if err := j.survey.Finish(ctx); ctx.Err() != nil {
		return nil // The run reports its own interruption.
	} else if err != nil {
		j.guard.release()
		j.moving.warn(fmt.Sprintf("coverage could not be measured: %v", err))
		return nil
	}
	j.guard.release()
	rows, summary := j.survey.Results()
	for _, unit := range j.units {
		if !slices.ContainsFunc(summary, func(a runfolder.ApproachCoverage) bool { return a.Roadside == unit.ID }) {
			j.moving.warn(fmt.Sprintf("%s sent no packet that counts, so it has no coverage; check its rates, the duration and warmup_s", unit.ID))
		}
	}
	found.Coverage = summary
	if j.moving.folder == nil || rows == nil {
		return nil
	}
	return j.moving.folder.WriteCoverage(rows, j.st.About().Credit)
}
