package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// Run fills dir, which holds none of runfolder.Names. After a failure the
// summary, unless it is nil, is that of the steps until then.
func (st *Study) Run(ctx context.Context, dir string) (*runfolder.Summary, error) {
	for _, note := range st.Notes {
		st.Log.Warn().Msg(note)
	}
	s, about := st.Settings, st.About()
	var moving *Movement
	var err error
	if st.source.startsFirst {
		if moving, err = st.Start(ctx, dir); err != nil {
			return nil, cause(ctx, err)
		}
		if st, err = st.withTraceBuildings(moving); err != nil {
			moving.Close()
			return nil, err
		}
		s.Step, about = moving.Step, st.About()
	}
	folder, err := runfolder.Create(dir, s, about)
	if err != nil {
		if moving != nil {
			moving.Close()
		}
		return nil, err
	}
	if moving == nil {
		moving, err = st.Start(ctx, dir)
	}
	if err == nil {
		err = cmp.Or(st.record(ctx, moving, folder, &about), moving.Close())
		about.Notes = append(about.Notes, moving.Warnings...)
	}
	for _, caution := range st.Cautions(folder.Totals()) {
		st.Log.Warn().Msg(caution)
		about.Notes = append(about.Notes, caution)
	}
	return folder.Close(about, cause(ctx, err))
}

// cause puts the reason for an interruption in place of what it broke.
func cause(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

func (st *Study) record(ctx context.Context, moving *Movement, folder *runfolder.Writer, about *runfolder.About) error {
	folder.Projection = moving.Projection
	sinks := []bridge.Sink{folder}
	about.SUMOVersion = moving.SUMOVersion()
	if err := folder.Describe(*about); err != nil {
		return err
	}
	lights, err := st.recordScene(ctx, moving, folder)
	if err != nil {
		return err
	}
	sinks = append(sinks, lights)
	if st.GUI {
		sinks = append(sinks, paintSink(moving.SUMO))
	}
	moving.folder = folder
	err = st.Evaluate(ctx, moving, sinks...)
	folder.Safety, folder.Junction = moving.Safety, moving.Junction
	return err
}

// runRadio runs the study's radio on the source, which gives the movement's frames.
func (st *Study) runRadio(ctx context.Context, moving *Movement, source bridge.Source, sinks []bridge.Sink) error {
	st, err := st.withTraceBuildings(moving)
	if err != nil {
		return err
	}
	model, err := st.newModel()
	if err != nil {
		return err
	}
	if st.Progress != nil {
		sinks = append(sinks, bridge.SinkFunc(func(s *bridge.Step) error {
			st.Progress(s.Index+1, moving.Frames)
			return nil
		}))
	}
	options := st.options
	options.Step, options.Workers = moving.Step, st.Threads
	options.Seed, options.LinksOnly = uint64(st.Settings.Seed), moving.controlled != nil || moving.mixed != nil
	guard := &memoryGuard{model: st.Settings.RadioModel()}
	defer guard.release()
	options.Guard = guard
	if !guard.allowsThreads(moving.vehicles) {
		options.Workers = 1
	}
	equipment, buildings, load := st.newEquipmentCheck(), st.newBuildingCheck(), st.newLoadCheck()
	calibration, awareness := st.newCalibrationCheck(), st.newAwarenessCheck(moving.Step)
	sinks = append(sinks, equipment, buildings, load, calibration, awareness)
	junction, err := st.startJunctionSinks(ctx, moving, options)
	if err != nil {
		return err
	}
	err = st.withRemedy(runInterruptibly(ctx, source, model, options, append(sinks, junction.sinks...)...))
	if errors.Is(err, errAbandoned) {
		return err
	}
	err = cmp.Or(err, junction.finish(ctx))
	for _, warning := range slices.Concat(st.misplaced(moving.Projection), equipment.warnings(), buildings.warnings(), load.warnings(),
		calibration.warnings(), awareness.warnings(), models.Approximations(model)) {
		moving.warn(warning)
	}
	return err
}

// Cautions says, a line each, why the totals should not be taken at face value.
func (st *Study) Cautions(t runfolder.Totals) (cautions []string) {
	switch {
	case t.Steps > 0 && t.Vehicles == 0 && st.options.Area != nil:
		return []string{fmt.Sprintf("no vehicle entered the area around %g,%g; check its centre and radius", st.Settings.Area.Centre[0], st.Settings.Area.Centre[1])}
	case t.Steps > 0 && t.Radios == 0:
		return []string{"the run had no vehicle with a radio"}
	}
	for _, out := range t.OutOfRange {
		cautions = append(cautions, out.Warning)
	}
	return cautions
}

// Caution is the first of Cautions, or "".
func (st *Study) Caution(t runfolder.Totals) string { return cmp.Or(st.Cautions(t)...) }
