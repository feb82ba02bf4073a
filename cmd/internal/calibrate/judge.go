package calibrate

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/calibrate/drivelog"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// A half of the drive is replayed until so many packets were sent, but no more often than
// mostReplays. Under long shadowing a whole pass is only a few independent samples, and it takes
// that many to keep the replay's own noise within a few tenths of a point.
const replayedPackets, mostReplays = 150_000, 150

// leastPDR ends the rings that are judged. Beyond the last that reaches it, all agree
// that nothing arrives, and a long log would flatter any channel.
const leastPDR = 0.02

// trial holds one half of the drive against what was fitted to the other.
type trial struct {
	fitted                             settings.Settings
	measured, calibrated, uncalibrated curve
}

// start fits the settings to seen, and replays the unseen half with them and without.
func (c *calibration) start(ctx context.Context, group *errgroup.Group, seen, unseen drivelog.Drive, rings curve) *trial {
	t := &trial{measured: rings.emptied(), calibrated: rings.emptied(), uncalibrated: rings.emptied()}
	for _, s := range unseen {
		t.measured.add(s)
	}
	packets, _ := unseen.Count()
	replays := slices.Repeat(unseen, min(replayedPackets/max(packets, 1)+1, mostReplays))
	group.Go(func() (err error) {
		if t.fitted, _, err = c.fit(seen); err != nil {
			return err
		}
		return replayDrive(ctx, replays, t.fitted, c.buildings, t.calibrated.add)
	})
	group.Go(func() error { return replayDrive(ctx, replays, c.uncalibrated, c.buildings, t.uncalibrated.add) })
	return t
}

// ringsOf adds up the rings of some trials.
func ringsOf(trials ...*trial) (rings []Ring) {
	width := trials[0].measured.width
	for k := range trials[0].measured.rings {
		var measured, calibrated, uncalibrated sums
		for _, t := range trials {
			measured, calibrated = measured.plus(t.measured.rings[k]), calibrated.plus(t.calibrated.rings[k])
			uncalibrated = uncalibrated.plus(t.uncalibrated.rings[k])
		}
		rings = append(rings, Ring{
			From: float64(k) * width, To: float64(k+1) * width, Packets: measured.sent,
			Measured: measured.measures(), Calibrated: calibrated.measures(), Uncalibrated: uncalibrated.measures(),
		})
	}
	return rings
}

// judge fills in the summary's rings and errors.
func (s *Summary) judge(trials [2]*trial) {
	s.Rings = ringsOf(trials[:]...)
	for _, ring := range s.Rings {
		if ring.Measured.PDR >= leastPDR || ring.Calibrated.PDR >= leastPDR {
			s.JudgedTo = ring.To
		}
	}
	for k, t := range trials {
		s.Halves[k] = Half{Channel: channelOf(t.fitted), Rings: ringsOf(t)}
	}
	s.HeldOut = s.errorsTo(s.JudgedTo)
}

// errorsTo takes the errors out to a distance in m. Each half counts by itself: pooled,
// a fit that is too high for one would cancel one that is too low for the other.
func (s *Summary) errorsTo(distance float64) HeldOut {
	var calibrated, uncalibrated, between [][2]Measures
	for k, ring := range s.Rings {
		if ring.To > distance {
			break
		}
		for _, half := range s.Halves {
			r := half.Rings[k]
			calibrated = append(calibrated, [2]Measures{r.Measured, r.Calibrated})
			uncalibrated = append(uncalibrated, [2]Measures{r.Measured, r.Uncalibrated})
		}
		between = append(between, [2]Measures{s.Halves[0].Rings[k].Measured, s.Halves[1].Rings[k].Measured})
	}
	return HeldOut{meanErrors(calibrated), meanErrors(uncalibrated), meanErrors(between)}
}
