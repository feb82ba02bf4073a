package compare

import (
	"math"
	"os"
	"path"
	"reflect"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// mobilityIndex is a place in Result.Mobilities.
type mobilityIndex int

const (
	paper mobilityIndex = iota
	replay
	follow
	sumo
)

var mobilityNames = []string{"paper", "replay", "follow", "sumo"}

// Plan is a comparison that has been checked and not yet started.
type Plan struct {
	base       *study.Study // its settings reproduce the comparison
	notes      []string
	runs       []*plannedRun
	mobilities []*plannedRun // like mobilityNames, or empty
	models     []*plannedRun // like models.All, or the sidelink's alone
}

type plannedRun struct {
	dir   string // within the comparison's folder
	study *study.Study
}

// NewPlan reads the input and refuses all that can be refused before anything is
// started or written. The mobilities are compared under the model of the
// settings, and the models on their mobility.
func NewPlan(input string, s settings.Settings, env study.Env) (*Plan, error) {
	base, err := study.Open(input, s, env)
	if err != nil {
		return nil, err
	}
	p := &Plan{base: base}
	if base.Platoons != nil {
		err = p.planMobilities(s.Mobility == "auto")
	} else {
		err = p.refuseWithoutPlatoons()
	}
	if err != nil {
		return nil, err
	}
	names := models.Names()
	if s.OnSidelink() {
		names = []string{models.Sidelink.Name}
		if err := p.skipModelChecks(); err != nil {
			return nil, err
		}
	}
	for _, model := range names {
		s := base.Settings
		s.Model = model
		run, err := p.add("model-"+model, s)
		if err != nil {
			return nil, err
		}
		p.models = append(p.models, run)
	}
	p.notes = append(slices.Clone(base.Notes), p.notes...)
	return p, nil
}

func (p *Plan) planMobilities(auto bool) error {
	shared := &p.base.Settings
	if auto && !shared.Platoon.Background {
		shared.Mobility = "paper" // the same positions as replay, without two more SUMOs
	}
	for _, name := range mobilityNames {
		s := *shared
		// The analysis reads the rows, so a row left out would be a step not checked.
		s.Mobility, s.Output.Interval, s.Area = name, 0, settings.Area{}
		s.Platoon.Background = s.Platoon.Background && name != "paper"
		run, err := p.add(name, s)
		if err != nil {
			return err
		}
		p.mobilities = append(p.mobilities, run)
	}
	if shared.RowEvery() > 1 || shared.Area.Radius > 0 {
		p.notes = append(p.notes, "output.interval_s and the area apply to the runs of the radio models only; the mobilities are compared at every step and place")
	}
	if shared.Platoon.Background {
		p.notes = append(p.notes, "the mobility paper has no background traffic, so the radio is compared against replay")
	}
	return nil
}

func (p *Plan) refuseWithoutPlatoons() error {
	if info, err := os.Stat(p.base.Input); err == nil && p.base.Kind == runfolder.KindTrace && !info.Mode().IsRegular() {
		return fault.Inputf("%s can be read only once, and each radio model needs it; save the trace as a file", p.base.Input)
	}
	for _, c := range movementChecks {
		if limit := p.base.Settings.Limit(c.name); limit != settings.Defaults().Limit(c.name) && !math.IsInf(limit, 1) {
			return fault.Inputf("compare.%s cannot be checked, because %s has no platoons; leave the limit out, or put platoons on a network with --junction",
				c.name, p.base.Input)
		}
	}
	return nil
}

// skipModelChecks says that a sidelink has only one model, and refuses a limit on the others.
func (p *Plan) skipModelChecks() error {
	const why = "the analytical models know only 802.11p"
	for _, c := range modelChecks() {
		if limit := p.base.Settings.Limit(c.name); limit != settings.Defaults().Limit(c.name) && !math.IsInf(limit, 1) {
			return fault.Inputf("compare.%s cannot be checked on a sidelink, because %s; leave the limit out", c.name, why)
		}
	}
	p.notes = append(p.notes, "no radio models are compared, because "+why+"; `crosstalk sweep --vary radio.technology=802.11p,lte-v2x,nr-v2x` compares the technologies")
	return nil
}

// add plans a run, unless one with these settings is planned already.
func (p *Plan) add(name string, s settings.Settings) (*plannedRun, error) {
	st, err := p.base.With(s)
	if err != nil {
		return nil, err
	}
	for _, run := range p.runs {
		if reflect.DeepEqual(run.study.Settings, st.Settings) {
			return run, nil
		}
	}
	run := &plannedRun{path.Join(runsDir, name), st}
	p.runs = append(p.runs, run)
	return run, nil
}

// outline is the result before anything has run.
func (p *Plan) outline(dir string) *Result {
	about := p.base.About()
	r := &Result{
		Dir: dir, Format: Format, Version: about.Version, Input: about.Input, Kind: about.Kind, Junction: about.Junction,
		Seed: about.Seed, Sidelink: p.base.Settings.OnSidelink(), Credit: about.Credit, Notes: slices.Clone(p.notes),
		Checks: []Check{}, Findings: []Finding{}, Mobilities: []Mobility{},
	}
	for k, run := range p.mobilities {
		r.Mobilities = append(r.Mobilities, Mobility{Name: mobilityNames[k], Run: run.dir, Driving: noDriving(), Lanes: []Lane{}, Radio: noRadio})
	}
	for _, run := range p.models {
		r.Models = append(r.Models, Model{Name: run.study.Settings.Model, Run: run.dir, Mobility: run.study.About().Mobility, Radio: noRadio, WorstPTD: noClasses})
	}
	return r
}
