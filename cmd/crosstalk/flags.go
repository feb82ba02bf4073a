package main

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// shorthands are the flags that stand for --set KEY=VALUE.
var shorthands = []struct{ flag, key, usage string }{
	{"duration", "duration_s", "simulated `seconds` (default 30 for platoons, else the input's own length)"},
	{"seed", "seed", "the `number` that seeds everything random, SUMO too"},
	{"model", "model", "the radio `model`: " + modelChoices},
	{"mobility", "mobility", "`who` moves the vehicles: paper, replay (default for platoons), follow or sumo"},
	{"junction", "junction", "run the platoons on the signalled junction with this `id`"},
	{"preset", "radio.preset", "the `name` of the radio's parameters: paper (default), its-g5, or etsi with CAMs and congestion control"},
	{"channel", "hearing.channel", "a physical `channel` in place of the disk: street or motorway, or without vehicles in the way, urban or highway"},
	{"format", "output.format", "the metrics file's `format`: csv (default), csv.gz or parquet"},
}

var modelChoices = strings.Join(models.Names(), ", ") + " (default " + models.Default.Name + ")"

// defaultAreaRadius is in m, for an --area that names only a junction.
const defaultAreaRadius = "200"

// addSettingsFlags gives a command the flags that loadSettings reads.
func addSettingsFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.String("config", "", "a TOML `file` of settings")
	flags.StringArray("set", nil, "set one `KEY=VALUE`; repeatable (\"crosstalk config\" lists the keys)")
	for _, s := range shorthands {
		flags.String(s.flag, "", s.usage)
	}
	flags.StringArray("roadside", nil, "add a roadside unit that sends signal phases at this `place`: a junction's id, LAT,LON, or centre; repeatable")
	flags.String("area", "", "limit results to a `circle`: JUNCTION[,RADIUS] or X,Y,RADIUS in m; with --junction, just RADIUS")
}

// loadSettings layers the defaults, --config, --set and the shorthands.
func loadSettings(cmd *cobra.Command, c *console) (s settings.Settings, err error) {
	flags := cmd.Flags()
	text := func(flag string) string { return flags.Lookup(flag).Value.String() }
	var assignments []settings.Assignment
	if flags.Changed("roadside") { // It comes first, so that --set can overrule it.
		assignments = append(assignments, settings.Assignment{Key: "messages.roadside", Value: "spat", Source: "--roadside"})
	}
	sets, _ := flags.GetStringArray("set") // fails only for an unknown flag
	for _, set := range sets {
		a, err := settings.ParseAssignment("--set", set)
		if err != nil {
			return s, err
		}
		assignments = append(assignments, a)
	}
	for _, short := range shorthands {
		value := text(short.flag)
		if flags.Changed(short.flag) {
			assignments = append(assignments, settings.Assignment{Key: short.key, Value: value, Source: "--" + short.flag + " " + value})
		}
	}
	s, notes, err := settings.Load(text("config"), assignments...)
	if err != nil {
		return s, err
	}
	for _, note := range notes {
		c.Log.Warn().Msg(note)
	}
	if flags.Changed("duration") && s.Duration == 0 {
		return s, fault.Inputf("--duration must be above 0; leave it out for the default")
	}
	if places, _ := flags.GetStringArray("roadside"); len(places) > 0 {
		s.Radio.RoadsidePlaces = slices.Concat(s.Radio.RoadsidePlaces, places)
	}
	if flags.Changed("area") {
		input, err := os.Stat(flags.Arg(0))
		imported := err == nil && input.IsDir()
		return withArea(s, text("area"), s.Junction != "" || flags.NArg() == 0 || imported)
	}
	return s, nil
}

// withArea reads --area. A lone number is a radius only where the centre is
// known, because many junction ids are numbers too.
func withArea(s settings.Settings, text string, centred bool) (settings.Settings, error) {
	set := func(key, value string) settings.Assignment {
		return settings.Assignment{Key: key, Value: strings.TrimSpace(value), Source: "--area " + text}
	}
	_, notNumber := strconv.ParseFloat(text, 64)
	switch parts := strings.Split(text, ","); {
	case len(parts) == 1 && centred && notNumber == nil:
		return s.With(set("area.radius_m", text))
	case len(parts) <= 2 && parts[0] != "":
		return s.With(set("area.junction", parts[0]), set("area.radius_m", append(parts, defaultAreaRadius)[1]))
	case len(parts) == 3:
		s, err := s.With(set("area.junction", `""`), set("area.centre_m", parts[0]+","+parts[1]), set("area.radius_m", parts[2]))
		s.Area.AtOrigin = s.Area.Centre == [2]float64{}
		return s, err
	}
	return s, fault.Inputf("--area %s: want JUNCTION, JUNCTION,RADIUS or X,Y,RADIUS", text)
}

// outputFlags are those of every command that fills a folder with runs.
type outputFlags struct {
	out             string
	force, noReport bool
	threads         uint8
}

func (o *outputFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&o.out, "out", "", "the `folder` for the results (default: the first free of out, out-2, ...)")
	flags.BoolVar(&o.force, "force", false, "replace an earlier result in that folder, once the new one is whole")
	flags.BoolVar(&o.noReport, "no-report", false, "write no report.html and no figures")
	flags.Uint8Var(&o.threads, "threads", 0, "the `number` of threads (default: every core); results do not depend on it")
}

// env is the surroundings that the flags ask for.
func (o *outputFlags) env(c *console) study.Env {
	return study.Env{Log: c.Log, Threads: int(o.threads), Progress: c.Progress}
}

// inputOf returns the optional INPUT argument.
func inputOf(args []string) string { return append(args, "")[0] }
