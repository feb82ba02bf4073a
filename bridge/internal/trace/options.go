package trace

import (
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// Limits on a trace. They lie far above real use, and keep a damaged or
// hostile file from taking all memory or time.
const (
	maxAtOnce     = 1_000_000 // vehicles in one frame
	maxVehicles   = 3_000_000 // different ids in one file
	maxIDBytes    = 1024      // of one id
	maxAllIDBytes = 96 << 20  // of all different ids
	maxSteps      = 100_000_000
	maxCoordinate = 1e8       // m; map grids with a zone prefix reach 6e7
	maxReach      = 500_000.0 // m from the middle of a geographic trace
)

const auto = tabular.Auto

// Options mirrors bridge.TraceOptions, which documents the fields.
type Options struct {
	Step, Duration   float64
	MaxGap, MaxSpeed float64
	Coordinates      string
	TimeUnit         string
	DateOrder        string
	Decimal          string
	Encoding         string
	ScratchDir       string
	Note             func(string)
	Columns          []string
	FrameRate        float64
	LengthUnit       string
	Persons          func(id string) bool
	Warn             func(string)
}

// complete checks the options and fills in the defaults.
func (o *Options) complete() error {
	if !(o.Step >= 1e-4 && o.Step <= tabular.MaxTime) {
		return tabular.Refusef(0, "step_s is %v; a trace needs at least 0.0001", o.Step)
	}
	for _, n := range []struct {
		name  string
		value float64
	}{{"the duration", o.Duration}, {"trace.max_gap_s", o.MaxGap}, {"trace.max_speed_mps", o.MaxSpeed}, {"trace.frame_hz", o.FrameRate}} {
		if !(n.value >= 0 && n.value <= tabular.MaxTime) {
			return tabular.Refusef(0, "%s is %v; it must lie between 0 and %g", n.name, n.value, tabular.MaxTime)
		}
	}
	if o.Coordinates == "meters" {
		o.Coordinates = "metres"
	}
	for _, c := range []struct {
		name    string
		value   *string
		allowed []string
	}{
		{"trace.coordinates", &o.Coordinates, []string{auto, "metres", "degrees"}},
		{"trace.time_unit", &o.TimeUnit, []string{auto, "s", "ms", "us", "ns", "min", "h", "days"}},
		{"trace.length_unit", &o.LengthUnit, []string{auto, "m", "km", "cm", "mm", "ft", "mi"}},
		{"trace.date_order", &o.DateOrder, []string{auto, "dmy", "mdy"}},
		{"trace.decimal", &o.Decimal, []string{auto, "point", "comma"}},
	} {
		if *c.value == "" {
			*c.value = auto
		}
		if !slices.Contains(c.allowed, *c.value) {
			return tabular.Refusef(0, "%s is %q; it must be one of %s", c.name, *c.value, strings.Join(c.allowed, ", "))
		}
	}
	if o.Encoding == "" {
		o.Encoding = auto
	}
	if len(o.Columns) > 0 {
		if _, err := listedHeader(*o); err != nil {
			return err
		}
	}
	if o.Note == nil {
		o.Note = func(string) {}
	}
	if o.Warn == nil {
		o.Warn = o.Note
	}
	return nil
}

// refuseUnused refuses the settings that a file with a fixed layout would ignore.
func (o *Options) refuseUnused(kind string, ns2 bool) error {
	for _, s := range []struct {
		name string
		set  bool
	}{
		{"columns", len(o.Columns) > 0},
		{"frame_hz", o.FrameRate > 0},
		{"length_unit", o.LengthUnit != auto && o.LengthUnit != "m"},
		{"time_unit", ns2 && o.TimeUnit != auto && o.TimeUnit != "s"},
	} {
		if s.set {
			return tabular.Refusef(0, "trace.%s does not apply to %s; leave the setting out", s.name, kind)
		}
	}
	return nil
}
