// Package complaints counts, by kind, the warnings and errors that SUMO and
// netconvert print.
package complaints

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// Kind is the complaints about one sort of thing.
type Kind struct {
	Name  string // a singular noun, such as "teleport"
	Count int
	First string // the first such line, without "Warning: " or "Error: "
}

const (
	assertion = "failed assertion"
	failure   = "error"
	warning   = "other warning"
)

// known lists the kinds with a name of their own, the gravest first. A line
// belongs to the first that matches it.
var known = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{assertion, regexp.MustCompile(`Assertion .*failed|^terminate called|^what\(\):`)},
	{"ignored vehicle", regexp.MustCompile(`sorted by departure time|^Vehicle '.*' (will not be able to depart|is not allowed to depart)|^(Ignoring|Removing|Discarding) vehicle|^No route for vehicle|^Invalid depart[lL]ane definition for vehicle`)},
	{"collision", regexp.MustCompile(`collision with `)},
	{"teleport", regexp.MustCompile(`^Teleporting (vehicle|person|container)`)},
	{"emergency stop", regexp.MustCompile(`performs emergency stop`)},
	{"emergency braking event", regexp.MustCompile(`performs emergency braking`)},
}

var (
	// Newer releases can put the time and the process id in brackets before a line.
	prefix = regexp.MustCompile(`^(?:\[[^\]]*\] *)*(Warning|Error): *`)
	// These lines repeat an event that has been counted, or answer a TraCI
	// command, whose client deals with the refusal.
	uncounted = regexp.MustCompile(`ends teleporting|teleports beyond arrival|^Answered with error`)
	// With --aggregate-warnings, only the first few of a type are printed, and then their total.
	total    = regexp.MustCompile(`^(\d+) total messages of type: (.*)`)
	variable = regexp.MustCompile(`'[^']*'|-?\d+(?:[.:]\d+)*|%`)
)

// Template is a message without its quoted names and its numbers, so that it is
// equal for messages of one type.
func Template(message string) string { return variable.ReplaceAllString(message, "%") }

// IsAssertion reports whether a line is the last words of a program that aborted.
func IsAssertion(line string) bool { return known[0].pattern.MatchString(strings.TrimSpace(line)) }

const (
	maxLine     = 300  // bytes that are kept of a warning or an error
	maxTypes    = 1000 // types of other warnings that are told apart
	maxWarnings = 4    // types of other warnings that get a Kind each; the rest share one
)

// Count reads a program's output. The gravest kinds come first. Of the
// warnings without a name of their own, the most frequent types get a Kind each.
func Count(output io.Reader) []Kind {
	c := counter{byKey: map[string]*tally{}}
	lines := bufio.NewReaderSize(output, 4096)
	for {
		line, cut, err := lines.ReadLine()
		if err != nil {
			return c.kinds()
		}
		c.add(strings.TrimSpace(string(line)))
		for cut {
			_, cut, _ = lines.ReadLine()
		}
	}
}

type tally struct {
	Kind
	rank     int
	template string
	totals   int // the sum of the totals that the program gave for this kind
}

type counter struct {
	byKey map[string]*tally
	all   []*tally
}

func (c *counter) add(line string) {
	level := prefix.FindStringSubmatch(line)
	if level != nil {
		if line = line[len(level[0]):]; len(line) > maxLine {
			line = line[:maxLine] + "..."
		}
	} else if !IsAssertion(line) {
		return
	}
	if uncounted.MatchString(line) {
		return
	}
	sum := total.FindStringSubmatch(line)
	if sum != nil {
		line = sum[2]
	}
	name, rank, template := warning, len(known)+1, ""
	if level != nil && level[1] == "Error" {
		name, rank = failure, 1
	}
	for k, kind := range known {
		if kind.pattern.MatchString(line) {
			name, rank = kind.name, k+min(k, 1)
			break
		}
	}
	if name == warning && len(c.all) < maxTypes {
		template = c.typeOf(line, sum != nil)
	}
	t := c.byKey[name+template]
	if t == nil {
		t = &tally{Kind: Kind{Name: name, First: strings.ToValidUTF8(line, "?")}, rank: rank, template: template}
		c.byKey[name+template], c.all = t, append(c.all, t)
	}
	if sum == nil {
		t.Count++
		return
	}
	n, _ := strconv.Atoi(sum[1])
	t.totals += n
}

// typeOf returns the template of a line. In the line of a total, % may also stand for words.
func (c *counter) typeOf(line string, isTotal bool) string {
	template := Template(line)
	if !isTotal {
		return template
	}
	pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(template, "?")), "%", ".*") + "$")
	var first *tally
	for _, t := range c.all {
		switch {
		case t.template == "" || !pattern.MatchString(t.template):
		case first == nil:
			first, template = t, t.template
		default:
			first.Count, t.Count = first.Count+t.Count, 0
		}
	}
	return template
}

func (c *counter) kinds() (kinds []Kind) {
	for _, t := range c.all {
		t.Count = max(t.Count, t.totals) // A total includes the lines that were printed.
	}
	slices.SortStableFunc(c.all, func(a, b *tally) int { return cmp.Or(a.rank-b.rank, b.Count-a.Count) })
	warnings := 0
	for _, t := range c.all {
		if t.Count == 0 {
			continue
		}
		if t.Name == warning {
			if warnings++; warnings > maxWarnings+1 {
				kinds[len(kinds)-1].Count += t.Count
				continue
			} else if warnings <= maxWarnings {
				t.Name = "warning"
			}
		}
		kinds = append(kinds, t.Kind)
	}
	return kinds
}

// Sentences words each kind as a note, such as
// "SUMO reported 2 teleports, the first being: Teleporting vehicle 'a'; ...".
func Sentences(program string, kinds []Kind) (notes []string) {
	for _, k := range kinds {
		first := ", the first being"
		if k.Count == 1 {
			first = ""
		}
		notes = append(notes, fmt.Sprintf("%s reported %s%s: %s", program, format.Count(k.Count, k.Name), first, strings.TrimSuffix(k.First, ".")))
	}
	return notes
}
