package bridge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/crosstalk-sim/crosstalk/bridge/internal/stepper"
	"github.com/crosstalk-sim/crosstalk/bridge/internal/sumoproc"
)

// What a SUMO child leaves in its output folder.
const (
	SUMOLogFile      = sumoproc.LogFile      // all that SUMO prints
	SUMOOutputFolder = sumoproc.OutputFolder // the files that the scenario asks for, if any
)

var (
	// ErrNoSUMO means that SUMO is not installed, or not where it was said to be.
	ErrNoSUMO = sumoproc.ErrNotFound
	// ErrSUMOLoad is wrapped by the error of a SUMO that ended while it loaded,
	// as it does over a bad file or option.
	ErrSUMOLoad = sumoproc.ErrLoad
)

// FindSUMO returns the path of the program sumo, or with gui of sumo-gui. A
// setting that is not empty decides: it names the program, its folder or SUMO's
// home. Otherwise SUMO_HOME is searched, and then PATH. The error wraps
// [ErrNoSUMO].
func FindSUMO(setting string, gui bool) (string, error) { return sumoproc.Find(setting, gui) }

// SUMOOptions say what [StartSUMO] runs.
type SUMOOptions struct {
	Binary string // the setting for [FindSUMO]; "" searches
	GUI    bool   // run sumo-gui, which starts and quits by itself

	// The scenario is a Config, a Net, or both. As on SUMO's command line, files
	// given here replace those of their kind in the Config.
	Config     string // a .sumocfg
	Net        string
	Routes     []string
	Additional []string

	Step float64  // s, in whole milliseconds; 0 keeps the scenario's own
	Seed *int64   // nil keeps the scenario's own; its "random" never counts
	Args []string // more of SUMO's options

	// Dir receives [SUMOLogFile] and [SUMOOutputFolder]. If it is "", a
	// temporary folder does, which Close removes.
	Dir string

	// Timeout is how long SUMO may take to answer before it counts as frozen (0:
	// 30 s), and LoadTimeout the same while it loads (0: 10 min). A negative
	// value sets no limit. Nor has a GUI any, since its user may pause it.
	Timeout, LoadTimeout time.Duration

	Note func(message string) // receives remarks for the log; may be nil
	// Warn receives what bears on the results: what was changed in the scenario
	// or left out, and on Close what SUMO complained of. If it is nil, Note does.
	Warn func(message string)
}

// StartSUMO starts SUMO as a child process and returns when it has loaded its
// scenario. The context bounds the start only. The child does not outlive
// [SUMO.Close] or this process.
func StartSUMO(ctx context.Context, o SUMOOptions) (s *SUMO, err error) {
	if o.Config == "" && o.Net == "" {
		return nil, errors.New("SUMO needs a .sumocfg or a network")
	}
	if ms := o.Step * 1000; o.Step != 0 && !(ms > 0.5 && math.Abs(ms-math.Round(ms)) < 1e-6) {
		return nil, fmt.Errorf("SUMO cannot step by %g s: choose a whole number of milliseconds", o.Step)
	}
	s = newSUMO(o.Note, o.Warn, o.GUI)
	o.Note, o.Warn = s.note, s.warn
	if s.process, err = sumoproc.Start(ctx, sumoproc.Options(o), sumoproc.ReservePort); err != nil {
		return nil, err
	}
	s.steps.Client = s.process.Client
	if err := s.Explain(s.init(ctx)); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if o.GUI {
		if err := stepper.ShowPaint(ctx, s.Client()); err != nil {
			s.note("sumo-gui keeps the scenario's colour scheme, which may not show PDR: " + err.Error())
		}
	}
	s.warnOfStep(o)
	return s, nil
}
