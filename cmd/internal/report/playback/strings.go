package playback

import (
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// addStrings notes, for each frame of mixed traffic, every controlled car and the
// car that it follows by beacons. One that follows none is paired with itself.
func (rec *Recorder) addStrings(r *samples) error {
	if mixed := rec.run.Summary.Mixed(); mixed == nil || mixed.Share == 0 {
		return nil
	}
	r.Strings = make([][]int, len(rec.frames))
	return rec.run.Followers(func(row *runfolder.FollowerRow) error {
		frame, shown := slices.BinarySearch(r.Times, row.Time)
		if !shown {
			return nil
		}
		find := func(id string) (int, bool) {
			return slices.BinarySearchFunc(rec.frames[frame].vehicles, id, func(s sample, id string) int { return strings.Compare(s.id, id) })
		}
		car, present := find(row.Vehicle)
		front, follows := find(row.Front)
		if !follows || row.Place == 1 {
			front = car
		}
		if present {
			r.Strings[frame] = append(r.Strings[frame], car, front)
		}
		return nil
	})
}
