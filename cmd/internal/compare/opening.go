package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Opening is what a comparison says first: its crashes, if there were any, and
// then its answer about movement. It is empty without platoons.
func (r *Result) Opening() (opening []Statement) {
	if crash, ok := r.Finding(KindCrash); ok {
		opening = append(opening, crash.Statement)
	}
	if answer, ok := r.Answer(); ok {
		opening = append(opening, answer)
	}
	return opening
}

// Finding returns the first of a kind.
func (r *Result) Finding(kind Kind) (Finding, bool) {
	k := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.Kind == kind })
	if k < 0 {
		return Finding{}, false
	}
	return r.Findings[k], true
}

// Answer says whether SUMO moves the platoons as they are computed, if that was
// compared. It goes by the figures alone, so that a stored comparison has one too.
func (r *Result) Answer() (Statement, bool) {
	_, unmoved := r.Finding(KindNoMovement)
	if unmoved || len(r.Mobilities) != len(mobilityNames) || slices.ContainsFunc(r.Mobilities[replay:], func(m Mobility) bool { return m.Deviation == nil }) {
		return Statement{}, false
	}
	replayed, following, driven := r.Mobilities[replay].Deviation, r.Mobilities[follow].Deviation, r.Mobilities[sumo].Deviation
	whose := r.computed()
	var text string
	switch {
	case replayed.Parting != nil:
		text = fmt.Sprintf("SUMO does not replay %s movement, but %s.", whose, offBy(replayed))
	case following.Missing > 0 || following.Position.Value > notableError:
		text = fmt.Sprintf("SUMO does not reproduce %s car following, but %s.", whose, offBy(following))
	case following.Position.Value == 0:
		text = fmt.Sprintf("SUMO reproduces %s car following exactly.", whose)
	default:
		text = fmt.Sprintf("SUMO reproduces %s car following to within %s.", whose, length(following.Position.Value))
	}
	return say("%s Left to drive itself, it %s.", text, offBy(driven)), true
}

// notableError is the position error in m beyond which car following counts as not reproduced.
// It is that of the default check, but for the little by which SUMO's lanes cut a turn's arc.
const notableError = 5 * apart

func offBy(d *Deviation) string {
	if d.Missing > 0 && !(d.Position.Value > apart) {
		return "has other vehicles on the road"
	}
	return "is up to " + length(d.Position.Value) + " off"
}

// worstRun returns the run with the most crashes, and of equals that by the reference
// model. It is nil if no run counted them.
func (f *facts) worstRun() (worst *runfolder.Run) {
	for _, run := range slices.Concat(f.runs, f.modelRuns) {
		s := run.Summary.Safety
		if s == nil || s.Mixed != nil && s.Checked == runfolder.CheckedNowhere {
			continue
		}
		if worst == nil || s.Crashes >= worst.Summary.Safety.Crashes {
			worst = run
		}
	}
	return worst
}

// crashes tells of the worst run, and gives the count in each.
func (f *facts) crashes() Statement {
	worst := f.worstRun().Summary.Safety
	s := worst.Verdict()
	if worst.Mixed != nil {
		s = worst.MixedVerdict()
	}
	s.Headline = "Under " + worst.Law + ", " + lowerFirst(s.Headline)
	counts := func(runs []*runfolder.Run, name func(*runfolder.Summary) string) string {
		var each []string
		for _, run := range runs {
			each = append(each, fmt.Sprint(name(&run.Summary), " ", run.Summary.Safety.Crashes))
		}
		return strings.Join(each, ", ")
	}
	return s.And("Crashes by radio model: %s.", counts(f.modelRuns, func(s *runfolder.Summary) string { return s.Model })).
		AndIf(len(f.runs) > 0, "By mobility: %s.", counts(f.runs, func(s *runfolder.Summary) string { return s.Mobility }))
}

// lowerFirst makes a sentence the end of another.
func lowerFirst(sentence string) string {
	if strings.HasPrefix(sentence, "SUMO") {
		return sentence
	}
	return strings.ToLower(sentence[:1]) + sentence[1:]
}

// channelOf names the channel that the findings about the radio hold for.
func channelOf(s settings.Settings, buildings int) string {
	among := ""
	if buildings > 0 {
		among = " among " + format.Count(buildings, "building")
	}
	switch h := s.Hearing; {
	case h.OnDisk() && buildings > 0:
		return fmt.Sprintf("a disk channel of %g m that ignores the buildings", s.Radio.Range)
	case h.OnDisk():
		return fmt.Sprintf("a disk channel of %g m", s.Radio.Range)
	case h.ByBudget():
		return "a link budget" + among
	}
	return "the " + s.Hearing.PathLoss + " channel" + among
}
