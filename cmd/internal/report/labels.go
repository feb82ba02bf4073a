package report

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// difference is something in which runs differ, with each run's value.
type difference struct {
	key    string
	values []string
}

// differences lists the input, if that differs, and then the settings that do.
func differences(runs []*run) (list []difference) {
	note := func(key, first string, k int, value string) {
		at := slices.IndexFunc(list, func(t difference) bool { return t.key == key })
		if at < 0 {
			at, list = len(list), append(list, difference{key, slices.Repeat([]string{first}, len(runs))})
		}
		list[at].values[k] = value
	}
	for k, r := range runs {
		if first := runs[0].Summary.Input; r.Summary.Input != first {
			note("input", inputName(first), k, inputName(r.Summary.Input))
		}
	}
	for k, r := range runs {
		for _, d := range r.Settings.Differences(runs[0].Settings) {
			note(d.Key, strings.Trim(d.From, `"`), k, strings.Trim(d.To, `"`))
		}
	}
	return list
}

// inputName is an input's last name, and the one before where that tells more.
func inputName(input string) string {
	if input == "" {
		return "the paper's intersection"
	}
	name, parent := filepath.Base(input), filepath.Base(filepath.Dir(filepath.Clean(input)))
	if !filepath.IsAbs(input) && parent != "." && parent != ".." {
		return parent + "/" + name
	}
	return name
}

// label names each run by the fewest differences that tell it from the others. Where
// they do not, the folders' names do.
func label(runs []*run) {
	list := differences(runs)
	rank := func(t difference) int { // a preset speaks for the keys that it sets
		return -slices.Index([]string{"radio.preset", "model", "input"}, t.key)
	}
	slices.SortStableFunc(list, func(a, b difference) int { return rank(a) - rank(b) })
	labels := make([]string, len(runs))
	for _, t := range list {
		longer := slices.Clone(labels)
		for k, value := range t.values {
			longer[k] = strings.TrimPrefix(labels[k]+", "+t.phrase(value), ", ")
		}
		if distinct(longer) > distinct(labels) {
			labels = longer
		}
	}
	for _, name := range []func(k int) string{
		func(k int) string { return filepath.Base(runs[k].Dir) },
		func(k int) string { return filepath.Clean(runs[k].Dir) },
		func(k int) string { return fmt.Sprint("run ", k+1) },
	} {
		if distinct(labels) < len(runs) {
			for k := range labels {
				labels[k] = name(k)
			}
		}
	}
	for k, r := range runs {
		r.label = labels[k]
	}
}

func (t difference) phrase(value string) string {
	switch words, unit := settings.Words(t.key); {
	case t.key == "input":
		return value
	case t.key == "model" || t.key == "mobility":
		return value + " " + t.key
	case value == "":
		return "no " + words
	default:
		return strings.TrimSpace(words + " " + value + " " + unit)
	}
}

func distinct(labels []string) int { return len(slices.Compact(slices.Sorted(slices.Values(labels)))) }

// place says what moved where, as a heading.
func place(kind, input, junction string) string {
	switch kind {
	case runfolder.KindIntersection:
		return "Platoons at the paper's intersection"
	case runfolder.KindStraight:
		return "A platoon on a straight road"
	case runfolder.KindJunction:
		if len(junction) > 20 { // joined junctions list all their nodes
			return "Platoons at a junction of " + inputName(input)
		}
		return "Platoons at junction " + junction + " of " + inputName(input)
	case runfolder.KindTrace:
		return "The trace " + inputName(input)
	}
	if input == "" {
		return "The traffic of a running SUMO"
	}
	return "The traffic of " + inputName(input)
}
