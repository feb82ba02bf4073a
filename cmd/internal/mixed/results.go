package mixed

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

type number = runfolder.Number

// Cars yields the controlled cars of the last frame, with the law that each drives by from then on.
func (s *Source) Cars() iter.Seq[runfolder.FollowerRow] {
	return func(yield func(runfolder.FollowerRow) bool) {
		for _, v := range s.cars {
			c := v.car
			row := runfolder.FollowerRow{
				Time: s.time, Vehicle: v.ID, Gap: math.NaN(), Accel: v.accel, Law: string(control.ACC), BeaconAge: math.NaN(),
				Leader: c.first.ID, Place: c.place,
			}
			if c.front != nil {
				row.Front = c.front.ID
			}
			if c.front != nil && !c.hidden {
				row.Gap = c.gap
			}
			if c.follows {
				row.Law, row.BeaconAge = string(c.params.Law), s.time-c.fromFront.newest.Time
				if c.params.Law == control.PATH {
					row.BeaconAge = max(row.BeaconAge, s.time-c.fromLeader.newest.Time)
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// Results returns the measures of the run. Call it once, after the last frame.
func (s *Source) Results() *runfolder.Safety {
	for _, id := range slices.Sorted(maps.Keys(s.vehicles)) { // The order fixes the rounding of the sums.
		s.trips.add(s.vehicles[id], false, s.time)
		s.endLinks(s.vehicles[id])
	}
	undefined := number(math.NaN())
	r := &runfolder.Safety{
		Law: string(s.options.Control.Law), MinGap: number(s.safety.minGap), MinTTC: number(s.safety.minTTC),
		Crashes: len(s.safety.collisions), CrashList: s.safety.collisions, FirstCrash: undefined,
		StringStability: undefined, MaxBraking: number(s.safety.maxBraking), RedLights: s.lines.redLights,
		LostBeacons: s.beacons.lost, SafeTimeRatio: number(s.beacons.safeTime / s.beacons.linkTime),
		FallbackShare: number(s.strings.wantBeacons) / number(s.strings.behind),
		Mixed: &runfolder.Mixed{
			Share: s.options.Share, Checked: s.safety.checked,
			MixedFigures: runfolder.MixedFigures{Interventions: s.safety.interventions, Teleports: s.safety.teleports},
			Trips:        s.trips.all.means(), Controlled: s.trips.controlled.means(), Ordinary: s.trips.ordinary.means(),
		},
	}
	if r.Crashes > 0 {
		r.FirstCrash = number(r.CrashList[0].Time)
	}
	if s.widestStandstill == 0 { // No car was controlled.
		r.MaxBraking = undefined
	}
	s.strings.describe(r.Mixed)
	s.lines.describe(r)
	return r
}

func (t *stringTotals) describe(m *runfolder.Mixed) {
	var all, inStrings, strings number
	for k, frames := range t.carFrames {
		all += number(frames)
		if length := k + 1; length > 1 {
			inStrings += number(frames)
			strings += number(frames) / number(length)
		}
	}
	m.StringShare, m.StringLength = inStrings/all, inStrings/strings
	for _, frames := range t.carFrames {
		m.StringLengths = append(m.StringLengths, number(frames)/all)
	}
}

// flow adds up greens.
type flow struct {
	greens, vehicles int
	time             float64 // from the first vehicle of each green to its last, s
	saturated        int     // the headways in saturatedTime
	saturatedTime    float64
}

func (f *flow) add(g green) {
	f.greens++
	f.vehicles += g.vehicles
	f.time += g.last - g.first
	f.saturated += max(0, g.queued-startingVehicles)
	f.saturatedTime += g.saturatedTime
}

func (f *flow) perGreen() number   { return number(f.vehicles) / number(f.greens) }
func (f *flow) saturation() number { return 3600 * number(f.saturated) / number(f.saturatedTime) }

func (l *stopLines) describe(r *runfolder.Safety) {
	var all flow
	approaches := map[string]*flow{}
	for _, id := range slices.Sorted(maps.Keys(l.lanes)) {
		edge := l.lanes[id].edge
		for _, g := range l.lanes[id].greens {
			approaches[edge] = cmp.Or(approaches[edge], new(flow))
			approaches[edge].add(g)
			all.add(g)
			r.Greens = append(r.Greens, runfolder.Green{Lane: id, Start: g.start, Vehicles: g.vehicles})
		}
	}
	for _, edge := range slices.Sorted(maps.Keys(approaches)) {
		f := approaches[edge]
		r.Approaches = append(r.Approaches, runfolder.Approach{
			Edge: edge, Vehicles: f.vehicles, PerGreen: f.perGreen(), Saturation: f.saturation(), Headways: f.saturated,
		})
	}
	r.Through, r.PerGreen, r.Saturation = all.vehicles, all.perGreen(), all.saturation()
	r.Discharge = 3600 * number(all.vehicles-all.greens) / number(all.time)
}

// Warnings says where the cars were not controlled as a user may have meant them to be.
func (s *Source) Warnings() (warnings []string) {
	o := &s.options
	unknown := slices.DeleteFunc(slices.Clone(o.Vehicles), func(name string) bool { return s.kinds[name] })
	switch {
	case o.Share == 0 || len(s.kinds) == 0:
	case len(unknown) > 0:
		warnings = append(warnings, fmt.Sprintf("control.vehicles lists %s, which is no vehicle's class or type; the vehicles have %s",
			format.List(unknown, 5), format.List(slices.Sorted(maps.Keys(s.kinds)), 12)))
	case s.widestStandstill == 0:
		warnings = append(warnings, fmt.Sprintf("control.share = %g drew none of the vehicles", o.Share))
	}
	if wanted := o.Control.Standstill; wanted > 0 && s.widestStandstill > wanted {
		warnings = append(warnings, fmt.Sprintf("SUMO keeps a type's minGap, so cars stand up to %g m apart and not control.standstill_m = %g; lower minGap in the scenario",
			s.widestStandstill, wanted))
	}
	return warnings
}
