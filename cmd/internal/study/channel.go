package study

import (
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// resolveChannel decides who hears whom, and when they send.
func (st *Study) resolveChannel() error {
	s, o := &st.Settings, &st.options
	o.Range, o.Messages = s.Radio.Range, s.MessageParams()
	if unused := s.UnusedKeys(); len(unused) > 0 {
		st.note("these settings have no effect beside the others, such as hearing.rule = %q: %s", s.Hearing.Rule, strings.Join(unused, ", "))
	}
	if model := models.Named(s.Model); s.Hearing.BySINR() && model.OnPhysicalChannel != "" {
		st.note("%s %s", model.Title, model.OnPhysicalChannel)
	}
	// Only its file tells whether a trace is in degrees, so its buildings wait for that.
	if st.awaitsBuildings = st.Kind == runfolder.KindTrace && s.Hearing.Buildings != ""; !st.awaitsBuildings {
		warnings, err := st.readBuildings(st.projection)
		if err != nil {
			return err
		}
		st.Notes = append(st.Notes, warnings...)
	}
	if err := st.buildRule(); err != nil {
		return err
	}
	switch {
	case len(st.buildings) > 0 || st.awaitsBuildings:
	case s.Hearing.ByBudget() && s.Hearing.Shadowing == [2]float64{}:
		st.note("the input has no buildings, so the link budget is a disk of %.0f m", o.Hearing.Reach())
	case !s.Hearing.OnDisk() && s.Hearing.PathLoss == string(propagation.Urban3GPP):
		st.note("the input has no buildings, so every link is in sight, even round a corner; hearing.buildings adds them")
	}
	return nil
}

// Hearing is the rule by which the study's radios hear each other.
func (st *Study) Hearing() hearing.Rule { return st.options.Hearing }

func (st *Study) buildRule() (err error) {
	o := &st.options
	if o.Hearing, err = st.Settings.HearingRule(st.buildings); err != nil {
		return fault.Inputf("the hearing settings: %w", err)
	}
	o.RingReach = st.Settings.RingReach(o.Hearing, len(st.buildings))
	return nil
}
