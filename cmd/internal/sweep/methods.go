package sweep

import (
	"fmt"
	"slices"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/methods"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/reproduce"
)

// writeMethods takes a run of each combination.
func (r *Results) writeMethods(runs []methods.Run) error {
	if runs == nil {
		return nil
	}
	seeds := fmt.Sprintf("Each combination of settings was run once, with seed %d.", r.seed(0))
	if r.Seeds > 1 {
		seeds = fmt.Sprintf("Each combination of settings was run with the %d seeds from %d to %d. "+
			"Results are means over the seeds with 95%% intervals by Student's t, and differences are paired by seed.", r.Seeds, r.seed(0), r.seed(r.Seeds-1))
	}
	if r.aboutSafety() {
		seeds += " The chance of a crash has the 95% interval of Clopper and Pearson."
	}
	notes := slices.Concat(r.Cautions(), r.Warnings(), r.sharedNotes(runs[0].Notes))
	if failed := len(r.Failures()); failed > 0 {
		notes = slices.Insert(notes, 0, fmt.Sprintf("%d of %d runs failed, and are left out", failed, r.Points()))
	}
	study := methods.Study{Runs: runs, Seeds: seeds, Versions: r.releases(), Notes: notes, Command: r.command(), Where: reproduce.Where(r.Input, runs[len(runs)-1].Settings)}
	return study.Write(r.Dir)
}
