package study

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
)

// resolveRadios decides who has a radio, who hears whom and what is reported.
func (st *Study) resolveRadios() (err error) {
	s, o := &st.Settings, &st.options
	if _, err := st.newModel(); err != nil {
		return err
	}
	if s.Duration > 0 && s.Warmup >= s.Duration {
		return fault.Inputf("warmup_s = %g leaves nothing of a run of %g s; raise --duration, which includes the warm-up", s.Warmup, s.Duration)
	}
	if model := models.Named(s.Model); s.Output.Receptions && !model.Packets {
		st.note("%s has no single packets, and writes no receptions.csv; use --model packet", model.Title)
	}
	st.Notes = append(st.Notes, s.SidelinkNotes()...)
	if err := st.resolveChannel(); err != nil {
		return err
	}
	if o.Area, err = st.area(); err != nil {
		return err
	}
	if s.Radio.Equipment < 1 {
		o.Equipped = bridge.Equip(s.Radio.Equipment, s.Seed)
	}
	o.HasRadio = hasRadio(s.Radio)
	st.resolveStations()
	if st.Kind != runfolder.KindTrace { // Only its file tells whether a trace is in degrees.
		if err := st.placeUnits(st.projection); err != nil {
			return err
		}
	}
	if st.Platoons == nil {
		return nil
	}
	vehicles := st.Platoons.Vehicles
	for _, v := range vehicles {
		if v.Predecessor >= 0 {
			o.Links = append(o.Links,
				bridge.Link{Kind: runfolder.LeaderLink, From: vehicles[v.Leader].ID, To: v.ID},
				bridge.Link{Kind: runfolder.PredecessorLink, From: vehicles[v.Predecessor].ID, To: v.ID})
		}
	}
	return nil
}

func (st *Study) newModel() (bridge.Radio, error) {
	model, err := st.Settings.RadioModel().New(st.Settings.ModelParams())
	if err != nil {
		return nil, fault.Inputf("the radio settings: %w", err)
	}
	return model, nil
}

func (st *Study) area() (func(r2.Vec) bool, error) {
	a := &st.Settings.Area
	switch {
	case a.Radius == 0 && a.Junction != "":
		return nil, fault.Inputf("area.junction needs a radius; set area.radius_m too")
	case a.Radius == 0:
		return nil, nil
	case a.Junction != "" && st.Scenario == nil:
		return nil, fault.Inputf("the area around junction %q needs a network as the input; without one, use --area X,Y,RADIUS", a.Junction)
	case a.Junction != "":
		at, err := st.findJunction(a.Junction)
		if err != nil {
			return nil, err
		}
		a.Centre = [2]float64{at.X, at.Y}
	case a.Centre == [2]float64{} && !a.AtOrigin && st.Platoons != nil:
		a.Centre = [2]float64{st.Platoons.Centre.X, st.Platoons.Centre.Y}
	}
	centre, disk := r2.Vec{X: a.Centre[0], Y: a.Centre[1]}, hearing.Disk{Range: a.Radius}
	return func(at r2.Vec) bool { return disk.Hears(centre, at) }, nil
}
