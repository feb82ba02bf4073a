package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/safety"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/control"
)

// safetyRecorder takes the platoons' safety measures and writes their tables.
// As a sink it measures the frames. Controlled platoons also measure themselves at
// every control step, which gives all of their measures but the touches.
type safetyRecorder struct {
	st         *Study
	controlled *bridge.ControlledSource
	monitor    *safety.Monitor
	touches    bool // whether to look for them

	followers *table.Writer[runfolder.FollowerRow] // nil without a folder, and under the paper's rules
	lost      *table.Writer[runfolder.LostBeacon]
	losses    int
	links     beaconLinks
}

// Evaluate runs the study's radio on a movement, which may be another study's,
// and leaves it open. For platoons it sets the movement's Safety, also after a failure.
func (st *Study) Evaluate(ctx context.Context, moving *Movement, sinks ...bridge.Sink) (err error) {
	if moving.mixed != nil {
		return st.evaluateMixed(ctx, moving, sinks)
	}
	if st.Platoons == nil {
		return st.runRadio(ctx, moving, moving.Source, sinks)
	}
	s := &st.Settings
	r := &safetyRecorder{st: st, controlled: moving.controlled, links: beaconLinks{}}
	r.monitor = safety.New(st.Platoons, st.controlParams(), s.Step)
	// The paper's rules give no verdict, so a plain run of them need not spend time on touches.
	hasVerdict := s.Controlled() || s.Mobility == "sumo"
	r.touches = hasVerdict || s.Platoon.Background
	if moving.folder != nil && st.Settings.Controlled() {
		if r.followers, r.lost, err = moving.folder.PlatoonTables(st.controlParams().Law.Cooperative(), false); err != nil {
			return err
		}
	}
	if r.controlled != nil {
		err = st.runRadio(ctx, moving, controlRecorder{r.controlled, r}, append(sinks, r))
		found := r.controlled.Sim().Safety()
		moving.Safety = r.describe(found)
		for _, note := range r.notes(found) {
			moving.warn(note)
		}
	} else {
		err = st.runRadio(ctx, moving, moving.Source, append(sinks, r))
		moving.Safety = r.describe(r.monitor.Safety())
	}
	if !hasVerdict && moving.Safety.Touched() {
		moving.warn(moving.Safety.TouchVerdict().String())
	}
	withBackground := slices.ContainsFunc(r.monitor.Touches, func(t safety.Touch) bool { return t.Platoons == 1 })
	if withBackground && !hasVerdict { // Controlled platoons have a note of their own.
		moving.warn("under mobility " + s.Mobility + " the platoons and the background traffic share only the radio channel, and drive through each other; under --mobility sumo they share the road")
	}
	return err
}

// Write implements bridge.Sink.
func (r *safetyRecorder) Write(s *bridge.Step) error {
	vehicles := s.Vehicles()
	for k := range vehicles {
		r.monitor.Move(&vehicles[k])
	}
	r.monitor.Observe(s.Time)
	if r.touches {
		r.monitor.FindTouches(s.Time)
	}
	if r.controlled != nil { // It writes its own rows as it listens.
		return nil
	}
	return r.writeFollowers(s, func(i int) control.State {
		c := &r.monitor.Cars[i]
		return control.State{Gone: c.Gone, Gap: r.monitor.Gap(i), Accel: c.Accel, Law: control.IDM, BeaconAge: math.NaN()}
	})
}

// controlRecorder is a controlled source that writes its tables as it listens.
type controlRecorder struct {
	*bridge.ControlledSource
	recorder *safetyRecorder
}

// Listen implements bridge.Listener.
func (c controlRecorder) Listen(s *bridge.Step) error {
	return cmp.Or(c.ControlledSource.Listen(s), c.recorder.writeControl(s))
}

func (r *safetyRecorder) writeControl(s *bridge.Step) error {
	sim, vehicles := r.controlled.Sim(), r.st.Platoons.Vehicles
	r.links.add(s, r.st.Settings.BeaconClass())
	for _, loss := range sim.Losses() {
		r.losses++
		if r.lost == nil {
			continue
		}
		r.lost.Row = runfolder.LostBeacon{Time: loss.Time, Sender: vehicles[loss.From].ID, Receiver: vehicles[loss.To].ID}
		if err := r.lost.Add(); err != nil {
			return err
		}
	}
	return r.writeFollowers(s, sim.State)
}

func (r *safetyRecorder) writeFollowers(step *bridge.Step, state func(i int) control.State) error {
	if r.followers == nil || step.Index%r.st.Settings.RowEvery() != 0 {
		return nil
	}
	for i, v := range r.st.Platoons.Vehicles {
		if v.Predecessor < 0 {
			continue
		}
		if s := state(i); !s.Gone {
			r.followers.Row = runfolder.FollowerRow{Time: step.Time, Vehicle: v.ID, Gap: max(0, s.Gap), Accel: s.Accel, Law: string(s.Law), BeaconAge: s.BeaconAge}
			if err := r.followers.Add(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *safetyRecorder) describe(found control.Safety) *runfolder.Safety {
	type n = runfolder.Number
	vehicles, law := r.st.Platoons.Vehicles, r.st.controlParams().Law
	s := &runfolder.Safety{
		Law: string(law), MinGap: n(found.MinGap), Crashes: len(found.Crashes), FirstCrash: n(math.NaN()), MinTTC: n(found.MinTTC),
		StringStability: n(found.StringStability), SafeTimeRatio: n(found.SafeTimeRatio), FallbackShare: n(found.FallbackShare), LostBeacons: r.losses,
		MaxBraking: n(found.MaxBraking), RedLights: found.RedLights,
		Through: found.Through, PerGreen: n(found.Through) / n(len(found.Greens)), Discharge: n(3600 * found.Discharge),
		Extremes: r.extremes(found),
	}
	if law.Cooperative() {
		s.Beacons = r.st.Settings.DescribeBeacons()
	}
	millis := func(v float64) float64 { return math.Round(1e3*v) / 1e3 }
	crashed := map[[2]string]bool{}
	for _, c := range found.Crashes {
		behind, front := vehicles[c.Vehicle].ID, vehicles[c.Into].ID
		crashed[[2]string{min(behind, front), max(behind, front)}] = true
		s.CrashList = append(s.CrashList, runfolder.Crash{
			Time: c.Time, Vehicle: behind, Into: front, X: millis(c.At.X), Y: millis(c.At.Y), ClosingSpeed: n(c.ClosingSpeed),
		})
		s.FirstCrash = n(found.Crashes[0].Time)
	}
	for _, t := range r.monitor.Touches {
		if !crashed[t.Vehicles] {
			s.TouchList = append(s.TouchList, runfolder.Touch{Time: t.Time, Vehicles: t.Vehicles, X: millis(t.At.X), Y: millis(t.At.Y), Platoons: t.Platoons})
		}
		if t.Platoons == 0 {
			s.BackgroundTouches++
		}
	}
	if r.touches {
		s.Touches, s.Background = new(len(s.TouchList)), r.monitor.Others
	}
	for _, g := range found.Greens {
		s.Greens = append(s.Greens, runfolder.Green{Lane: g.Arm + "." + g.Lane, Start: g.Start, Vehicles: g.Vehicles})
	}
	return s
}

// namesInNote is the most vehicles that one note names.
const namesInNote = 6

func (r *safetyRecorder) notes(found control.Safety) (notes []string) {
	const apartMax = 0.05 // m; more is no rounding
	notes, vehicles := r.beaconNotes(), r.st.Platoons.Vehicles
	var blocked []string
	for _, leader := range found.Blocked {
		blocked = append(blocked, vehicles[leader].ID)
	}
	if len(blocked) > 0 {
		notes = append(notes, fmt.Sprintf("%s waited at a line for more than a whole cycle, since no green with room beyond it would have taken the whole platoon: %s; try a lower platoon.size",
			format.Count(len(blocked), "leader"), format.List(blocked, namesInNote)))
	}
	if apart := r.controlled.Apart(); apart > apartMax {
		notes = append(notes, fmt.Sprintf("SUMO's vehicles were up to %.2f m from the computed ones, which platoons.csv and the safety measures describe", apart))
	}
	return notes
}
