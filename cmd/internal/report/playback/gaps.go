package playback

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// find returns the frame's sample of a vehicle, or nil.
func (f *frame) find(id string) *sample {
	k, found := slices.BinarySearchFunc(f.vehicles, id, func(s sample, id string) int { return strings.Compare(s.id, id) })
	if !found {
		return nil
	}
	return &f.vehicles[k]
}

// addGaps gives each follower its gap to the car in front. Only a run under a control
// law has stored them; for any other platoons they are estimated from the positions.
func (rec *Recorder) addGaps() (estimated bool, err error) {
	estimated = len(rec.scene.Paths) > 0
	err = rec.run.Followers(func(row *runfolder.FollowerRow) error {
		estimated = false
		k, shown := slices.BinarySearchFunc(rec.frames, row.Time, func(f *frame, time float64) int { return cmp.Compare(f.time, time) })
		if !shown {
			return nil
		}
		if s := rec.frames[k].find(row.Vehicle); s != nil {
			s.gap = row.Gap
		}
		return nil
	})
	if estimated {
		for _, f := range rec.frames {
			f.estimateGaps(rec.run.Settings.Vehicle.Length)
		}
	}
	return estimated, err
}

// estimateGaps measures in a straight line, which is too short in a turn.
func (f *frame) estimateGaps(length float64) {
	for k := range f.vehicles {
		s := &f.vehicles[k]
		if platoon, place := PlatoonOf(s.id); place > 1 && strings.Count(platoon, ".") == 2 {
			if front := f.find(fmt.Sprint(platoon, ".", place-1)); front != nil {
				s.gap = max(0, math.Hypot(front.x-s.x, front.y-s.y)-length)
			}
		}
	}
}

// PlatoonOf takes a name such as W.left.2.3 apart into its platoon's and its place in that.
func PlatoonOf(id string) (platoon string, place int) {
	dot := strings.LastIndexByte(id, '.')
	place, _ = strconv.Atoi(id[dot+1:])
	return id[:max(dot, 0)], place
}
