package study

import (
	"context"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

// resolveControl refuses control settings that could have no effect, and says
// which ones the run leaves unused.
func (st *Study) resolveControl() error {
	s, c := &st.Settings, st.Settings.ControlParams()
	beaconKeys := c.Loss > 0 || c.BlackoutTo > 0 || c.Timeout > 0
	switch {
	case s.Straight() && (st.Kind != runfolder.KindStraight || s.Platoon.Background):
		return fault.Inputf("control.road = straight brings its own road; leave out the input, --connect and platoon.background")
	case s.Control.Share > 0 && !st.isMixed():
		return fault.Inputf("control.share takes a scenario's own vehicles; give a .sumocfg or an imported folder, and leave out --junction, --mobility and --connect")
	case s.Controlled() && !st.source.takesLaw:
		return fault.Inputf("control.law = %s steers platoons, and this input moves its own vehicles; on a network, put platoons on a junction with --junction ID", c.Law)
	case c.Event != control.NoEvent && !s.Straight():
		return fault.Inputf("control.event = %s happens on the straight road; set control.road = straight", c.Event)
	case s.Steered() && !s.SendsBeacons():
		return fault.Inputf("the beacons' class AC%d sends nothing; set control.class to another, or give it a rate in radio.rates_hz", s.BeaconClass())
	case s.Controlled() && s.Mobility == "sumo" && c.Law != control.IDM && !st.isMixed():
		st.note("the mobility sumo is ordinary traffic, the baseline: SUMO's IDM starts at its own gaps and drives, and control.law = %s has no effect on it", c.Law)
	case beaconKeys && !c.Law.Cooperative():
		st.note("control.law = %s needs no beacons, so control.loss, control.blackout_s and control.timeout_s have no effect", c.Law)
	case c.Law == control.PATH && c.Headway > 0:
		st.note("path keeps the constant gap control.standstill_m, so control.headway_s has no effect")
	}
	if s.Steered() {
		s.Packet.Traffic[s.BeaconClass()] = string(packet.Periodic)
	}
	if st.hasLaw() && s.Area.Radius > 0 {
		st.note("the results hold controlled platoons wherever they are, since their beacons matter there too; the area limits only other vehicles")
	}
	if st.hasLaw() && s.Platoon.Background {
		st.note("controlled platoons drive through the background traffic without heeding it; for controlled cars that mix with it, set control.share in place of platoon.background and --junction")
	}
	if st.hasLaw() && s.Mobility == "follow" && s.Platoon.Background {
		st.note("under --mobility follow SUMO steps by %g s, and so does its background traffic", control.Step)
	}
	return nil
}

// noteEarlyEnd warns of a run that ends before what it was meant to test.
func (st *Study) noteEarlyEnd() {
	s, c := &st.Settings, st.controlParams()
	if c.Event != control.NoEvent && c.EventStart >= s.Duration {
		st.note("the run ends at %g s, before the event of control.event_s = %g; raise --duration", s.Duration, c.EventStart)
	}
	if c.BlackoutFrom >= s.Duration && c.Law.Cooperative() {
		st.note("the run ends at %g s, before the blackout begins; raise --duration", s.Duration)
	}
}

// hasLaw tells whether package control moves the platoons. Under the mobility
// sumo it moves only the straight road's leader, through its event.
func (st *Study) hasLaw() bool {
	return st.Settings.Controlled() && (st.Settings.Mobility != "sumo" || st.Settings.Straight())
}

// controlParams are those of the law that really drives.
func (st *Study) controlParams() control.Params {
	p := st.Settings.ControlParams()
	if st.Settings.Mobility == "sumo" {
		p.Law = control.IDM
	}
	return p
}

func (st *Study) startControlled(ctx context.Context, o bridge.PlatoonOptions, m *Movement) (err error) {
	options := bridge.ControlOptions{PlatoonOptions: o, Control: st.controlParams(), Class: st.Settings.BeaconClass()}
	if o.Mobility == bridge.MobilitySUMO {
		options.Mobility = bridge.MobilityFollow
	}
	// Background traffic loads the channel, and a rehearsal would have none.
	if st.Settings.Steered() && o.Mobility == bridge.MobilityFollow && !o.Background {
		quiet := *st
		quiet.Progress = nil
		options.Rehearse = func(s *bridge.ControlledSource) error {
			return quiet.runRadio(ctx, &Movement{Step: o.Step, controlled: s}, s, nil)
		}
	}
	if m.controlled, err = bridge.StartControlled(ctx, st.Platoons, options); err == nil {
		m.Source, m.Frames, m.SUMO = m.controlled, m.controlled.Frames(), m.controlled.SUMO()
	}
	return err
}
