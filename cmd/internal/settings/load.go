package settings

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// maxSteps is the most steps in one run: 115 days at 0.1 s.
const maxSteps = 100_000_000

// Assignment sets one key from the command line.
type Assignment struct {
	Key, Value string // the value is TOML or a bare word
	Source     string // as the user typed it, for messages
}

// ParseAssignment reads the KEY=VALUE of the given flag.
func ParseAssignment(flag, text string) (Assignment, error) {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return Assignment{}, fault.Inputf("%s %s: want KEY=VALUE, as in radio.range_m=150", flag, text)
	}
	return Assignment{Key: strings.TrimSpace(name), Value: strings.TrimSpace(value), Source: flag + " " + text}, nil
}

// entry is a value for a key, and where it came from.
type entry struct {
	key, source string
	raw         any // as the TOML library decodes it
}

// Load returns the defaults, overridden by the file unless path is empty, and
// then by the assignments. The notes are for the log.
func Load(path string, assignments ...Assignment) (s Settings, notes []string, err error) {
	s = Defaults()
	var fromFile []entry
	if path != "" {
		if fromFile, err = readFile(path); err != nil {
			return s, nil, err
		} else if len(fromFile) == 0 {
			notes = append(notes, path+" sets no key")
		}
	}
	if err := s.apply(fromFile); err != nil {
		return s, nil, err
	}
	notes = append(notes, s.idlePresets(path)...)
	s, err = s.with(fromFile, assignments)
	if note := s.ChannelNote(); note != "" {
		notes = append(notes, note)
	}
	return s, notes, err
}

// With returns s overridden by the assignments.
func (s Settings) With(assignments ...Assignment) (Settings, error) { return s.with(nil, assignments) }

func (s Settings) with(earlier []entry, assignments []Assignment) (Settings, error) {
	entries := make([]entry, len(assignments))
	for i, a := range assignments {
		entries[i] = entry{key: a.Key, source: a.Source}
		if k, err := s.find(a.Key); err == nil { // apply reports the error
			entries[i].key, entries[i].raw = k.name, parseValue(k.value.Type(), a.Value)
		}
	}
	if err := s.apply(entries); err != nil {
		return s, err
	}
	if s.OnSidelink() {
		s = s.ForSidelink()
	}
	keys, problem := s.conflict()
	if problem == "" {
		return s, nil
	}
	for _, e := range slices.Backward(append(earlier, entries...)) {
		if slices.Contains(keys, e.key) {
			return s, fault.Inputf("%s: %s", e.source, problem)
		}
	}
	return s, fault.Inputf("%s", problem)
}

// apply stores one layer of values. A preset overrides earlier layers and
// yields to its own, whatever the order within it.
func (s *Settings) apply(entries []entry) error {
	for _, presets := range []bool{true, false} {
		for _, e := range entries {
			if (e.key == radioPresetKey || e.key == channelKey) != presets {
				continue
			}
			before := *s
			k, err := s.find(e.key)
			if err == nil {
				err = k.store(e.raw)
			}
			if err != nil {
				return fault.Inputf("%s: %w", e.source, err)
			}
			if strings.HasPrefix(k.name, stationsPrefix) {
				s.keepStation(k)
			}
			s.SeedGiven = s.SeedGiven || e.key == "seed"
			s.Control.ShareGiven = s.Control.ShareGiven || e.key == shareKey
			s.Chosen.add(e.key)
			if presets {
				s.fillIn(e.key, &before)
			}
		}
	}
	return nil
}

// parseValue reads a TOML value or a bare word. A list needs no brackets, and
// its words no quotes, since a shell would remove them.
func parseValue(to reflect.Type, text string) any {
	var parsed map[string]any
	if len(text) <= MaxFileSize && tooDeep(text) == 0 {
		if _, err := toml.Decode("v = "+text, &parsed); err != nil || len(parsed) != 1 {
			parsed = nil
		}
	}
	raw := parsed["v"]
	_, quoted := raw.(string)
	_, bracketed := raw.([]any)
	switch list := to.Kind() == reflect.Array || to.Kind() == reflect.Slice; {
	case list && !bracketed && !quoted:
		words := strings.FieldsFunc(strings.Trim(text, "[]"), func(r rune) bool { return r == ',' || r == ' ' })
		if to == reflect.TypeFor[[]string]() {
			words = splitWords(strings.Trim(text, "[]"))
		}
		if len(words) == 1 && to.Kind() == reflect.Array {
			return words[0]
		}
		items := make([]any, len(words))
		for i, word := range words {
			items[i] = word
		}
		if to.Elem().Kind() == reflect.Array && len(items) > 0 { // one place
			return []any{items}
		}
		return items
	case raw == nil, to.Kind() == reflect.String && !quoted:
		return text
	}
	return raw
}

// splitWords keeps the empty word between two commas, which is what a shell leaves of "".
func splitWords(list string) (words []string) {
	if strings.TrimSpace(list) == "" {
		return nil
	}
	for item := range strings.SplitSeq(strings.TrimSuffix(list, ","), ",") {
		fields := strings.Fields(item)
		if len(fields) == 0 || fields[0] == `""` {
			fields = []string{""}
		}
		words = append(words, fields...)
	}
	return words
}

// conflict finds values that are possible alone but not together, and the keys
// that may be to blame.
func (s *Settings) conflict() (keys []string, problem string) {
	whole := func(v float64) bool { return math.Abs(v-math.Round(v)) < 1e-6 }
	switch {
	case !whole(s.Step * 1000):
		return []string{"step_s"}, fmt.Sprintf("step_s must be whole milliseconds, as SUMO's step is, not %g", s.Step)
	case s.Duration/s.Step > maxSteps:
		return []string{"step_s", "duration_s"}, fmt.Sprintf("duration_s is over %d steps; shorten it or raise step_s", maxSteps)
	case s.Output.Interval > s.Step && !whole(s.Output.Interval/s.Step):
		return []string{"step_s", "output.interval_s"}, fmt.Sprintf("output.interval_s must be a multiple of step_s (%g), not %g", s.Step, s.Output.Interval)
	}
	for m, cwMin := range s.Radio.CWMin {
		if cwMax := s.Radio.CWMax[m]; cwMax < cwMin {
			return []string{"radio.cw_min", "radio.cw_max"}, fmt.Sprintf("radio.cw_max of AC%d is %d; it must be at least radio.cw_min, %d", m, cwMax, cwMin)
		}
	}
	if keys, problem = s.controlConflict(); problem != "" {
		return keys, problem
	}
	if keys, problem = s.outOfRange(); problem != "" {
		return keys, problem
	}
	if keys, problem = s.stationConflict(); problem != "" {
		return keys, problem
	}
	if p := s.MessageParams(); p != nil && p.Validate() != nil {
		return []string{"messages.cam_sizes_bytes", "radio.data_rate_mbps"}, "messages.cam_sizes_bytes: " + p.Validate().Error()
	}
	return s.sidelinkConflict()
}
