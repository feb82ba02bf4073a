package study

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/mixed"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

const (
	// mixedTimeout stands for control.timeout_s = 0, in s, since strings must be able to split.
	mixedTimeout = 0.5
	// usualStep is the longest step, in s, at which the laws keep their gaps as designed.
	usualStep = 0.1
)

// choosesMixed tells whether controlled cars drive among the scenario's own
// traffic. A share of 0 is the baseline, which takes the same measures.
func (st *Study) choosesMixed() bool {
	s := &st.Settings
	return st.runsOwnTraffic() && !s.Straight() && (s.Controlled() || s.WantsShare())
}

// isMixed is choosesMixed for a study whose source has been resolved.
func (st *Study) isMixed() bool { return st.Kind == runfolder.KindTraffic && st.source.takesLaw }

func (st *Study) resolveMixed() error {
	s, c := &st.Settings, &st.Settings.Control
	st.Input = st.Scenario.Config // An import's folder stands for its platoons, unless a share is given.
	if err := st.resolveTraffic(); err != nil {
		return err
	}
	cooperative := control.Law(c.Law).Cooperative()
	if cooperative {
		c.Timeout = cmp.Or(c.Timeout, mixedTimeout)
	}
	if cooperative && c.Beacons == "radio" { // Also in the baseline, so that its channel is the same.
		s.Packet.Traffic[s.BeaconClass()] = string(packet.Periodic)
	}
	const sumoDefault = 1 // s
	switch own := cmp.Or(st.Scenario.Step, sumoDefault); {
	case s.SUMO.KeepStep && own != s.Step:
		return fault.Inputf("controlled cars need the radio at each of SUMO's steps; leave out sumo.keep_step, or set step_s = %g", own)
	case c.Share > 0 && c.Law == string(control.IDM):
		return fault.Inputf("control.share = %g needs a law for those cars; set control.law to acc, path or ploeg", c.Share)
	case c.Share > 0 && len(c.Vehicles) == 0:
		return fault.Inputf(`control.vehicles is empty, so no vehicle can be controlled; list classes or types, such as ["passenger"]`)
	case c.Share == 0 && !c.ShareGiven:
		st.note("control.share is 0, so no vehicle drives by control.law = %s; raise it, or put platoons on a junction with --junction ID", c.Law)
	case c.Share > 0:
		st.noteMixed()
	}
	return nil
}

// noteMixed says what keeps the cars from driving as their law would have them.
func (st *Study) noteMixed() {
	s, c := &st.Settings, &st.Settings.Control
	if s.Step > usualStep {
		st.note("controlled cars sense and act only every step_s = %g s, and SUMO keeps at least that time gap, so the run understates what they gain; the laws are meant for %g s or less", s.Step, usualStep)
	}
	if !s.Steered() {
		return
	}
	if s.Radio.Equipment < c.Share {
		st.note("control.share is above radio.equipment_rate, so some controlled cars have no radio and drive by acc")
	}
	slowest := s.Radio.Rates[s.BeaconClass()]
	if s.Messages.Generation == "cam" && s.BeaconClass() == messages.CAMClass {
		slowest = 1 // Hz, of a car that stands or cruises slowly
	}
	if slowest > 0 && slowest*c.Timeout <= 1 {
		st.note("beacons can be %g s apart, which outlasts control.timeout_s = %g, so strings split even without loss; raise the timeout", 1/slowest, c.Timeout)
	}
	if s.Area.Radius > 0 {
		st.note("the radio's results hold the cars that listen to each other wherever they are, since their beacons matter there too")
	}
}

func (st *Study) startMixed(ctx context.Context, dir string, m *Movement) (err error) {
	s, options := &st.Settings, st.sumoOptions(dir, m)
	options.Config = st.Scenario.Config
	options.Warn = func(message string) { // That remedy is refused here.
		message, _, _ = strings.Cut(message, "; sumo.keep_step = true")
		m.warn(message)
	}
	if m.SUMO, err = bridge.StartSUMO(ctx, options); err != nil {
		return err
	}
	st.watchVehicles(m.SUMO)
	m.mixed, err = mixed.Start(ctx, m.SUMO, mixed.Options{
		Control: s.ControlParams(), Share: s.Control.Share, Vehicles: s.Control.Vehicles, MaxPlatoon: s.Control.MaxPlatoon,
		Class: s.BeaconClass(), Duration: s.Duration, Warmup: s.Warmup, Unannounced: st.switchesUnannounced,
	})
	if err != nil {
		return errors.Join(err, m.SUMO.Close())
	}
	m.Source, m.Frames = m.mixed, m.mixed.Frames()
	if s.Area.Radius > 0 {
		m.warn("the measures of traffic cover the whole network, not only the area")
	}
	if s.Warmup > 0 {
		m.warn("flows, trips and strings leave out the warm-up too; collisions, red lights and interventions do not")
	}
	return nil
}

// mixedRecorder is mixed traffic that writes its tables as it is read.
type mixedRecorder struct {
	*mixed.Source
	every, frames int
	cars          *table.Writer[runfolder.FollowerRow] // nil without a folder
	lost          *table.Writer[runfolder.LostBeacon]
}

// evaluateMixed is Evaluate for mixed traffic.
func (st *Study) evaluateMixed(ctx context.Context, moving *Movement, sinks []bridge.Sink) (err error) {
	s := &st.Settings
	beacons := control.Law(s.Control.Law).Cooperative()
	r := &mixedRecorder{Source: moving.mixed, every: s.RowEvery()}
	if moving.folder != nil {
		if r.cars, r.lost, err = moving.folder.PlatoonTables(beacons, true); err != nil {
			return err
		}
	}
	var source bridge.Source = r
	if !s.Steered() { // A source that does not listen may run ahead of the radio.
		source = struct{ bridge.Source }{r}
	}
	err = st.runRadio(ctx, moving, source, sinks)
	moving.Safety = r.Results()
	if beacons {
		moving.Safety.Beacons = s.DescribeBeacons()
	}
	for _, warning := range r.Warnings() {
		moving.warn(warning)
	}
	return err
}

// Next implements bridge.Source.
func (r *mixedRecorder) Next(ctx context.Context, f *bridge.Frame) error {
	err := r.Source.Next(ctx, f)
	losses := r.Losses() // The last step's come with the end.
	for k := 0; k < len(losses) && r.lost != nil; k++ {
		r.lost.Row = losses[k]
		if err := r.lost.Add(); err != nil {
			return err
		}
	}
	due := r.frames%r.every == 0
	r.frames++
	if err != nil || r.cars == nil || !due {
		return err
	}
	for r.cars.Row = range r.Cars() {
		if err := r.cars.Add(); err != nil {
			return err
		}
	}
	return nil
}
