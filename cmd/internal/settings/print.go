package settings

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
)

const heading = `# crosstalk settings. A file for --config needs only the keys that it changes;
# --set KEY=VALUE overrides one. Symbols are those of Wu, Zhao and Fan's paper.
`

// TOML returns every setting with its description, as a file that Load reads
// back to the same values.
func (s Settings) TOML() string {
	var out strings.Builder
	out.WriteString(heading + "\n")
	tables := map[string]string{}
	for field := range reflect.TypeFor[Settings]().Fields() {
		tables[field.Tag.Get("toml")] = field.Tag.Get("doc")
	}
	current := ""
	for _, k := range s.keys() {
		dot := strings.LastIndexByte(k.name, '.')
		table, leaf := k.name[:max(dot, 0)], k.name[dot+1:]
		kind, isStation := strings.CutPrefix(table, stationsPrefix)
		switch {
		case table == current:
		case isStation:
			fmt.Fprintf(&out, "\n# The radios of this kind.\n[%s]\n", toml.Key{"stations", kind})
		default:
			fmt.Fprintf(&out, "\n# %s\n[%s]\n", tables[table], table)
		}
		current = table
		doc := k.tag.Get("doc")
		if choices := k.choices(); len(choices) > 0 {
			doc += " (" + strings.Join(choices, " | ") + ")"
		}
		if s.omits(k.name) {
			leaf = "# " + leaf
		}
		line := fmt.Sprintf("%-30s # %s", leaf+" = "+literal(k.value), doc)
		out.WriteString(strings.TrimSpace(strings.TrimSuffix(line, "# ")) + "\n")
	}
	if len(s.Stations) == 0 {
		out.WriteString(stationsExample)
	}
	return out.String()
}

// Difference is a key on which two Settings disagree, with both TOML values.
type Difference struct{ Key, From, To string }

// Differences lists the keys whose value in s is not that in base.
func (s Settings) Differences(base Settings) (differences []Difference) {
	before, after := base.literals(), s.literals()
	for _, k := range append(s.keys(), stationKeys(base.Stations)...) {
		if from, to := cmp.Or(before[k.name], notGiven), cmp.Or(after[k.name], notGiven); from != to {
			differences = append(differences, Difference{k.name, from, to})
			before[k.name] = to // A station's key may come up twice.
		}
	}
	return differences
}

// notGiven stands in a Difference for a key that one side lacks, such as a station's.
const notGiven = "default"

func (s *Settings) literals() map[string]string {
	byName := map[string]string{}
	for _, k := range s.keys() {
		if !s.omits(k.name) {
			byName[k.name] = literal(k.value)
		}
	}
	return byName
}

// literal writes a value as TOML.
func literal(v reflect.Value) string {
	switch v.Kind() {
	case reflect.String:
		quoted, _ := toml.Marshal(strings.ToValidUTF8(v.String(), "\uFFFD")) // Any string can be written.
		return string(quoted)
	case reflect.Float64:
		return number(v.Float())
	case reflect.Array, reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = literal(v.Index(i))
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return fmt.Sprint(v)
}

func number(v float64) string {
	if math.IsInf(v, 1) {
		return "inf"
	}
	if math.Abs(v) >= 1e15 {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
