// Package methods writes methods.md: a paragraph and a table that say, for a paper, how a
// run or a sweep was made.
package methods

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/mdtext"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/reproduce"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// Run is a run, or one of a sweep's for each combination. Its settings hold no "auto".
type Run struct {
	Settings settings.Settings
	runfolder.Summary
}

// Study is what methods.md is about.
type Study struct {
	Runs     []Run
	Seeds    string   // sentences on the seeds and the intervals
	Versions []string // of crosstalk
	Notes    []string // what limits the results
	Command  string   // that repeats them
	Where    string   // a sentence on the folder in which it does
}

// WriteRun describes the complete run in a folder.
func WriteRun(dir string) error {
	run, err := runfolder.Open(dir)
	if err != nil {
		return err
	}
	s := Study{
		Runs: []Run{{run.Settings, run.Summary}}, Versions: []string{run.Summary.Version}, Notes: run.Summary.Notes,
		Seeds: fmt.Sprintf("There was one run, with seed %d.", run.Summary.Seed),
	}
	s.Command, s.Where = reproduce.Run("run", run.Summary.About, run.Settings)
	return s.Write(dir)
}

// Write writes methods.md.
func (s Study) Write(dir string) error {
	var out strings.Builder
	fmt.Fprintf(&out, "# Methods\n\nThe results were computed with crosstalk %s. %s %s\n",
		mdtext.Plain(strings.Join(s.Versions, " and ")), strings.Join(s.sentences(), " "), s.Seeds)
	out.WriteString("\n| Setting | Value | Meaning |\n|---|---|---|\n")
	for _, e := range s.entries() {
		fmt.Fprintf(&out, "| `%s` | %s | %s |\n", e.Key, mdtext.Plain(e.Value), mdtext.Plain(e.Meaning))
	}
	list := func(heading string, items []string) {
		if len(items) > 0 {
			fmt.Fprintf(&out, "\n## %s\n\n- %s\n", heading, strings.Join(items, "\n- "))
		}
	}
	var notes []string
	for _, note := range s.Notes {
		notes = append(notes, mdtext.Plain(note))
	}
	list("Notes", notes)
	sources, _ := s.gather((*Run).sources)
	list("Sources", sources)
	fmt.Fprintf(&out, "\n## To reproduce\n\n%s\n\n    %s\n", mdtext.Plain(s.Where), strings.ReplaceAll(s.Command, "\n", "\n    "))
	return outdir.WriteFile(filepath.Join(dir, runfolder.MethodsFile), []byte(out.String()))
}

// gather lists what the runs say, each text once, and counts the runs that say it.
func (s Study) gather(of func(*Run) []string) (texts []string, counts map[string]int) {
	counts = map[string]int{}
	for k := range s.Runs {
		for _, text := range of(&s.Runs[k]) {
			if counts[text] == 0 && text != "" {
				texts = append(texts, text)
			}
			counts[text]++
		}
	}
	return texts, counts
}

// sentences marks those that hold for only some of the runs.
func (s Study) sentences() (sentences []string) {
	for _, topic := range topics {
		clauses, counts := s.gather(func(r *Run) []string { return []string{topic(r)} })
		for _, clause := range clauses {
			if counts[clause] < len(s.Runs) {
				clause = "in some runs " + clause
			}
			sentences = append(sentences, strings.ToUpper(clause[:1])+clause[1:]+".")
		}
	}
	return sentences
}

// entries lists the keys that are in force in any run, each with all the values that it has there.
func (s Study) entries() (entries []settings.Entry) {
	values := map[string][]string{}
	for _, r := range s.Runs {
		next := 0 // A key that earlier runs lack goes after the one before it.
		for _, e := range r.Settings.InForce(r.situation()) {
			if values[e.Key] == nil {
				entries = slices.Insert(entries, next, e)
			}
			next = 1 + slices.IndexFunc(entries, func(other settings.Entry) bool { return other.Key == e.Key })
			if !slices.Contains(values[e.Key], e.Value) {
				values[e.Key] = append(values[e.Key], e.Value)
			}
		}
	}
	for k, e := range entries {
		if all := values[e.Key]; len(all) > 1 {
			entries[k].Value = "varied: " + strings.Join(all, "; ")
		}
	}
	return entries
}

func (r *Run) situation() settings.Situation {
	return settings.Situation{
		Platoons: r.Kind != runfolder.KindTraffic && r.Kind != runfolder.KindTrace, Trace: r.Kind == runfolder.KindTrace,
		Network: r.Kind == runfolder.KindJunction || r.Kind == runfolder.KindTraffic, SUMO: r.SUMOVersion != "", Buildings: r.Buildings > 0,
	}
}
