package platoon

import (
	"cmp"
	"errors"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/control"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlout"
)

// Straight returns one platoon on an open road that lasts for the duration.
func Straight(params mobility.Params, c control.Params, duration float64) (*Layout, error) {
	if err := errors.Join(params.Validate(), c.Validate()); err != nil {
		return nil, err
	}
	path, vehicles := control.Straight(c, params, duration)
	return &Layout{Params: params, Paths: []*mobility.Path{path}, Vehicles: vehicles, class: network.Car, extent: path.Length()}, nil
}

// Open tells the straight road, which has no network but its track, from a junction.
func (p *Layout) Open() bool { return p.lanes == nil }

// Controlled returns the layout with its platoons placed anew for a control law.
func (p *Layout) Controlled(c control.Params, seed uint64) (_ *Layout, err error) {
	q := *p
	q.Warnings = slices.DeleteFunc(slices.Clone(p.Warnings), func(w string) bool { return w == p.unplacedWarning() })
	if q.Vehicles, q.Unplaced, err = control.Place(c, p.Params, p.Paths, seed); err != nil {
		return nil, err
	}
	if len(q.Vehicles) == 0 {
		return nil, fault.Inputf("no platoon of %d fits between the lights before junction %q; lower platoon.size, or pick another junction", p.Params.PlatoonSize, p.Junction)
	}
	if len(q.Unplaced) > 0 {
		q.Warnings = append(q.Warnings, q.unplacedWarning())
	}
	return &q, nil
}

// ccStandstill is the s0 in m that SUMO's model CC has for ACC and Ploeg, and that no attribute sets.
const ccStandstill = 2

// writeCCType writes a vehicle type that drives by SUMO's model CC. That model
// takes minGap and the length of the car in front off every gap, so these two make up any other s0.
func (p *Layout) writeCCType(d *xmlout.Document, id, colour string, setup Setup) {
	c, f, n := *setup.Control, setup.Followers, xmlout.Number
	standstill, headway := c.Spacing()
	extra := cmp.Or(f.MinGap, standstill) - ccStandstill
	d.Add("vType", "id", id, "vClass", p.class, "guiShape", "passenger", "width", n(carWidth), "color", colour,
		"carFollowModel", "CC", "lanesCount", "1", "maxSpeed", n(trackSpeed), "speedFactor", "1", "speedDev", "0",
		"length", n(max(0.1, cmp.Or(f.Length, p.Params.Length)+min(extra, 0))), "minGap", n(max(extra, 0)),
		"accel", n(cmp.Or(f.Accel, c.MaxAccel)), "decel", n(cmp.Or(f.Decel, c.MaxDecel)), "emergencyDecel", n(1e6), "tauEngine", n(c.Lag),
		"kp", n(c.CruiseGain), "ccAccel", n(c.CruiseLimit), "ccDecel", n(c.CruiseLimit), "lambda", n(c.Lambda),
		"c1", n(c.C1), "xi", n(c.Xi), "omegaN", n(c.Omega), "constSpacing", n(ccStandstill),
		"ploegKp", n(c.Kp), "ploegKd", n(c.Kd), "ploegH", n(cmp.Or(f.Headway, headway)))
}
