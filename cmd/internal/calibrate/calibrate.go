// Package calibrate fits the channel to the log of a drive test, and judges the fit by
// running the radio model on the parts of the drive that it has not seen.
package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/fit"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/version"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// calibration is a log with the settings under which it is fitted.
type calibration struct {
	log       *drivelog.Log
	buildings []hearing.Building
	// base has all that the fit leaves alone, and uncalibrated is what a user would run without the log.
	base, uncalibrated settings.Settings
	summary            Summary
}

// Run fits the log at path, on so many threads or with 0 on every core. It returns the
// given settings with the fitted channel in place of theirs.
func Run(ctx context.Context, path string, given settings.Settings, threads int) (settings.Settings, *Summary, error) {
	c, err := open(ctx, path, given)
	if err != nil {
		return given, nil, err
	}
	var whole settings.Settings
	var result fit.Result
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(threads, runtime.GOMAXPROCS(0)))
	group.Go(func() (err error) {
		whole, result, err = c.fit(c.log.Drive)
		return err
	})
	halves, byLink := c.log.Split(2)
	rings := newCurve(c.log.Drive)
	trials := [2]*trial{c.start(ctx, group, halves[1], halves[0], rings), c.start(ctx, group, halves[0], halves[1], rings)}
	if err := group.Wait(); err != nil {
		return given, nil, err
	}
	s := &c.summary
	s.Split = "stretches of time"
	if byLink {
		s.Split = "links"
	}
	s.Channel, s.Covered = channelOf(whole), whole.Hearing.Calibrated
	s.judge(trials)
	c.describe(result)
	return whole, s, nil
}

func open(ctx context.Context, path string, s settings.Settings) (*calibration, error) {
	if s.OnSidelink() {
		return nil, fault.Inputf("calibrate fits the channel together with an 802.11p receiver; leave out radio.technology = %s", s.Radio.Technology)
	}
	t := s.Trace
	log, err := drivelog.Open(ctx, path, tabular.Format{Encoding: t.Encoding, Decimal: t.Decimal, TimeUnit: t.TimeUnit, DateOrder: t.DateOrder})
	if err != nil {
		return nil, err
	}
	s.Trace = settings.Defaults().Trace // Those were for the log, and would misread a trace.
	if models.Named(s.Model).OnPhysicalChannel != "" {
		s.Model = models.Reference.Name // It must know fading.
	}
	c := &calibration{log: log, base: s, uncalibrated: s}
	c.summary = Summary{Format: summaryFormat, Version: version.String(), Log: path, Model: s.Model, Links: log.Links, Notes: log.Notes}
	c.summary.Packets, c.summary.Received = log.Count()
	if err := c.readBuildings(); err != nil {
		return nil, err
	}
	c.summary.Uncalibrated = "the given [hearing]"
	if !s.Hearing.BySINR() {
		channel := "highway"
		if len(c.buildings) > 0 {
			channel = "urban"
		}
		c.uncalibrated, err = s.With(settings.Assignment{Key: "hearing.channel", Value: channel})
	}
	if channel := c.uncalibrated.Hearing.Channel; channel != "none" {
		c.summary.Uncalibrated = "--channel " + channel
	}
	return c, err
}

func (c *calibration) readBuildings() error {
	path := &c.base.Hearing.Buildings
	if *path == "" {
		return nil
	}
	if !c.log.HasEnds {
		return fault.Inputf("hearing.buildings needs the places of both ends, but %s has only distances; add those, or leave the setting out",
			c.summary.Log)
	}
	buildings, warnings, err := study.ReadBuildings(*path, c.log.Projection, "the log")
	if err != nil {
		return err
	}
	c.buildings, c.summary.Notes = buildings, append(c.summary.Notes, warnings...)
	obstacles, err := hearing.NewObstacles(buildings)
	if err != nil {
		return fault.Inputf("hearing.buildings: %w", err)
	}
	c.summary.OutOfSight = c.log.Among(obstacles)
	*path, err = filepath.Abs(*path) // The written settings serve from any folder.
	return err
}

// fit returns the settings with the channel that suits the drive.
func (c *calibration) fit(drive drivelog.Drive) (settings.Settings, fit.Result, error) {
	s, result := c.base, fit.Channel(drive, c.base.Propagation())
	h, unset := &s.Hearing, settings.Defaults().Hearing
	h.Channel, h.Rule, h.PathLoss, h.Fading = unset.Channel, "sinr", string(result.PathLoss), string(result.Fading.Law)
	h.Power, h.Threshold, h.Exponent = round(result.Power, 2), round(result.Threshold, 2), round(result.Exponent, 3)
	h.WallLoss, h.DepthLoss = round(result.WallLoss, 2), round(result.DepthLoss, 3)
	for k := range h.Shadowing {
		h.Shadowing[k], h.Decorrelation[k] = round(result.Shadowing[k], 2), round(result.Decorrelation[k], 1)
	}
	// A key that the fitted laws do not read gets its default, or every run would remark on it.
	h.Break, h.FarExponent, h.Height = unset.Break, unset.FarExponent, unset.Height
	h.NakagamiM, h.FadingDeviation = unset.NakagamiM, unset.FadingDeviation
	if result.PathLoss == propagation.TwoSlope {
		h.Break, h.FarExponent = round(result.Break, 1), round(result.FarExponent, 3)
	}
	if result.Fading.Law == propagation.Nakagami {
		h.NakagamiM = result.Fading.M
	} else {
		h.FadingDeviation = round(result.Fading.Sigma, 2)
	}
	// A few stray places do not make a range.
	distances := drive.Distances(false)
	nearest, furthest := drivelog.Quantile(distances, 0.005), drivelog.Quantile(distances, 0.995)
	h.Calibrated = [2]float64{math.Floor(nearest), math.Ceil(min(furthest, propagation.Horizon))}
	return s, result, lowerNoise(&s)
}

func round(v float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(v*scale) / scale
}

// lowerNoise lowers the noise until the threshold alone decides a lone frame, as it does in the fit.
func lowerNoise(s *settings.Settings) error {
	const negligible, highestSINR, lowestNoise = 0.01, 60, -130
	channel, err := propagation.New(s.Propagation(), nil)
	if err != nil {
		return fault.Inputf("the fitted channel cannot be used: %w; check the log's units", err)
	}
	loss := func(sinr float64) float64 {
		return channel.Errors.Loss(propagation.FromDB(sinr), s.Radio.EDCA().Airtime)
	}
	sinr := 10 * math.Log10(propagation.LockSINR)
	for loss(sinr) > loss(highestSINR)+negligible {
		sinr += 0.25
	}
	s.Hearing.Noise = max(min(s.Hearing.Noise, round(s.Hearing.Threshold-sinr, 1)), lowestNoise)
	return nil
}

// describe says what the fit leaves open, and what is wrong with it.
func (c *calibration) describe(result fit.Result) {
	const notableStray, notableGap = 0.02, 0.25 // shares of the packets, and of the distance
	s := &c.summary
	s.Undetermined = result.Open
	if c.log.HasRSSI {
		s.Undetermined = append(s.Undetermined, "the power and the antennas' gains cannot be told apart, so hearing.power_dbm is their sum")
	}
	if !c.log.HasEnds {
		s.Undetermined = append(s.Undetermined, "without the ends' places, hearing.shadowing_m is measured by the change of distance; "+
			"that is right if one end stands beside the other's road, and too short if both move")
	}
	switch {
	case len(c.buildings) == 0:
		s.Undetermined = append(s.Undetermined, "without hearing.buildings, the losses at walls keep their settings; "+
			"whatever stood in the way is part of the fitted law, and a run among buildings adds its walls to that")
	case s.OutOfSight < drivelog.Fewest:
		s.Notes = append(s.Notes, fmt.Sprintf("buildings stand in the way of only %s, so the losses at walls keep their settings; "+
			"are the log and the buildings on the same map?",
			format.Count(s.OutOfSight, "packet")))
	}
	s.Undetermined = append(s.Undetermined, "a log does not show interference or sensing, so the fit says nothing of a busy channel; "+
		"hearing.noise_dbm is only kept low enough for the threshold to decide")
	if from, to := c.widestGap(); to-from > notableGap*s.Covered[1] {
		s.Notes = append(s.Notes, fmt.Sprintf("the log has no packet between %.0f and %.0f m, so the fit is a guess there, and is not judged", from, to))
	}
	if result.Stray > notableStray {
		s.Notes = append(s.Notes, fmt.Sprintf("%s of the packets were lost however strong they were, as to interference or in the logger; "+
			"the fitted channel does not lose those", format.Percent(result.Stray, 0)))
	}
	if verdict := s.doubt(); verdict != "" {
		s.Notes = slices.Insert(s.Notes, 0, verdict)
	}
}

// widestGap returns the two neighbouring distances, among those that the fit covers, that lie furthest apart.
func (c *calibration) widestGap() (from, to float64) {
	distances := c.log.Distances(false)
	slices.Sort(distances)
	for i := 1; i < len(distances) && distances[i] <= c.summary.Covered[1]; i++ {
		if distances[i]-distances[i-1] > to-from {
			from, to = distances[i-1], distances[i]
		}
	}
	return from, to
}
