package study

import (
	"context"
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

func (st *Study) startTrace(ctx context.Context, dir string, m *Movement) error {
	s, t := st.Settings, st.Settings.Trace
	trace, err := bridge.OpenTrace(ctx, st.Input, bridge.TraceOptions{
		Step: s.Step, Duration: s.Duration, MaxGap: t.MaxGap, MaxSpeed: t.MaxSpeed,
		Coordinates: t.Coordinates, TimeUnit: t.TimeUnit, DateOrder: t.DateOrder, Decimal: t.Decimal, Encoding: t.Encoding,
		Columns: t.Columns, FrameRate: t.FrameRate, LengthUnit: t.LengthUnit, Persons: st.persons(),
		ScratchDir: dir, Note: st.inform, Warn: m.warn,
	})
	if err != nil {
		return err
	}
	m.Source, m.Frames, m.Projection, m.vehicles = trace, trace.Frames(), trace.Projection(), trace.Vehicles()
	if s.Output.LonLat && m.Projection == nil {
		trace.Close()
		return fault.Inputf("output.lon_lat: %s is in metres, so it has no longitudes and latitudes; leave the setting out", st.Input)
	}
	switch parked := trace.Parked(); {
	case s.Radio.Parked:
	case parked == 0:
		m.warn("radio.parked = false has no effect, since the trace shows no vehicle parking; only SUMO's files can, by a vehicle's move off its lane")
	default:
		m.warn(fmt.Sprintf("the trace shows %s parking, by the move off the lane; any that was parked in its first row, or that stopped and parked between two rows, keeps sending",
			format.Count(parked, "vehicle")))
	}
	if slices.ContainsFunc(s.Radio.Equipped, func(name string) bool { return slices.Contains([]string{"passenger", "bicycle", "taxi", "rail"}, name) }) {
		m.warn("a trace names types but no classes, so a class in radio.equipped takes in only SUMO's default type of that class; list the other types by name")
	}
	return nil
}
