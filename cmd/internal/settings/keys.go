package settings

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/internal/suggest"
)

// key is one setting inside a Settings.
type key struct {
	name  string // with its table, as in radio.range_m
	value reflect.Value
	tag   reflect.StructTag
}

// keyField is the place in a table of a key, or of the keys of all models or all stations.
type keyField struct {
	reflect.StructField // Its Index leads there from the outermost table.
	prefix, name        string
}

// settingsFields is listed once, because every setting that is read or written is looked up in it.
var settingsFields = sync.OnceValue(func() []keyField { return keyFieldsOf("", nil, reflect.TypeFor[Settings]()) })

func keyFieldsOf(prefix string, index []int, table reflect.Type) (fields []keyField) {
	for field := range table.Fields() {
		field.Index = slices.Concat(index, field.Index)
		switch name := prefix + field.Tag.Get("toml"); {
		case field.Tag.Get("toml") == "-":
		case field.Name == "Models" || field.Type.Kind() != reflect.Struct:
			fields = append(fields, keyField{field, prefix, name})
		case field.Anonymous:
			fields = append(fields, keyFieldsOf(prefix, field.Index, field.Type)...)
		default:
			fields = append(fields, keyFieldsOf(name+".", field.Index, field.Type)...)
		}
	}
	return fields
}

func (s *Settings) keys() []key { return keysAt(settingsFields(), reflect.ValueOf(s).Elem()) }

func keysOf(prefix string, table reflect.Value) []key {
	return keysAt(keyFieldsOf(prefix, nil, table.Type()), table)
}

func keysAt(fields []keyField, table reflect.Value) []key {
	keys := make([]key, 0, len(fields)+16) // The models and the stations add some.
	for _, field := range fields {
		switch value := table.FieldByIndex(field.Index); field.Name {
		case "Models":
			keys = append(keys, modelKeys(field.prefix, value)...)
		case "Stations":
			stations, _ := reflect.TypeAssert[[]Station](value)
			keys = append(keys, stationKeys(stations)...)
		default:
			keys = append(keys, key{field.name, value, field.Tag})
		}
	}
	return keys
}

func (s *Settings) find(name string) (key, error) {
	if strings.HasPrefix(name+".", stationsPrefix) {
		return newStationKey(name)
	}
	keys := s.keys()
	if k := slices.IndexFunc(keys, func(k key) bool { return k.name == name }); k >= 0 {
		return keys[k], nil
	}
	if k := slices.IndexFunc(keys, func(k key) bool { return strings.HasPrefix(k.name, name+".") }); k >= 0 {
		return key{}, fmt.Errorf("%q is a table, not a key; set one of its keys, such as %q", name, keys[k].name)
	}
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	if nearest := suggest.Key(name, names); nearest != "" {
		return key{}, fmt.Errorf("unknown key %q; did you mean %q?", name, nearest)
	}
	return key{}, fmt.Errorf("unknown key %q; `crosstalk config` lists all keys", name)
}

// store checks a decoded TOML value against the key's type and tags, and keeps it.
func (k key) store(raw any) error {
	if err := k.convert(k.value, raw); err != nil {
		return fmt.Errorf("%s %w", k.name, err)
	}
	return nil
}

func (k key) convert(to reflect.Value, raw any) error {
	switch to.Kind() {
	case reflect.Bool:
		v, ok := raw.(bool)
		if !ok {
			return fmt.Errorf("must be true or false, not %s", describe(raw))
		}
		to.SetBool(v)
		return nil
	case reflect.String:
		return k.convertText(to, raw)
	case reflect.Array, reflect.Slice:
		return k.convertList(to, raw)
	default:
		return k.convertNumber(to, raw)
	}
}

func (k key) choices() []string {
	if k.name == "model" {
		return models.Names()
	}
	return strings.Fields(k.tag.Get("oneof"))
}

func (k key) convertText(to reflect.Value, raw any) error {
	if whole, ok := raw.(int64); ok { // many junction ids are numbers
		raw = strconv.FormatInt(whole, 10)
	}
	text, ok := raw.(string)
	if choices := k.choices(); len(choices) > 0 {
		text = strings.ToLower(strings.TrimSpace(text))
		if !slices.Contains(choices, text) {
			return fmt.Errorf("must be one of %s, not %s", strings.Join(choices, ", "), describe(raw))
		}
	}
	if !ok {
		return fmt.Errorf("must be text in quotes, not %s", describe(raw))
	}
	to.SetString(text)
	return nil
}

func (k key) convertList(to reflect.Value, raw any) error {
	items, ok := raw.([]any)
	_, word := raw.(string)
	if !ok && k.tag.Get("repeat") != "" || word && to.Kind() == reflect.Array && to.Type().Elem().Kind() == reflect.String {
		items, ok = slices.Repeat([]any{raw}, to.Len()), true // One value serves every class.
	}
	switch {
	case to.Kind() == reflect.Array && len(items) != to.Len():
		return fmt.Errorf("needs %d values in brackets, as in %s, not %s", to.Len(), literal(to), describe(raw))
	case !ok:
		return fmt.Errorf("must be a list in brackets, not %s", describe(raw))
	case to.Kind() == reflect.Slice:
		to.SetZero()
		to.Grow(len(items))
		to.SetLen(len(items))
	}
	for i, item := range items {
		if err := k.convert(to.Index(i), item); err != nil {
			return err
		}
	}
	return nil
}

func (k key) convertNumber(to reflect.Value, raw any) error {
	v, ok := raw.(float64)
	if whole, is := raw.(int64); is {
		v, ok = float64(whole), true
	}
	if text, is := raw.(string); is { // a number in quotes means what it says
		var err error
		v, err = strconv.ParseFloat(strings.TrimSpace(text), 64)
		ok = err == nil
	}
	low, high := k.bounds()
	switch {
	case !ok || math.IsNaN(v):
		return fmt.Errorf("must be a number such as %s, not %s", literal(to), describe(raw))
	case v < low || v > high:
		if k.tag.Get("range") == "" {
			return errors.New("is far too large")
		}
		return fmt.Errorf("must be from %s to %s, not %s", number(low), number(high), describe(raw))
	case to.CanFloat():
		to.SetFloat(v)
	case v != math.Trunc(v):
		return fmt.Errorf("must be a whole number, not %s", describe(raw))
	default:
		to.SetInt(int64(v))
	}
	return nil
}

func (k key) bounds() (low, high float64) {
	from, to, ok := strings.Cut(k.tag.Get("range"), "..")
	if !ok { // A model has the range; see outOfRange.
		return -1e15, 1e15
	}
	low, _ = strconv.ParseFloat(from, 64)
	high, _ = strconv.ParseFloat(to, 64)
	return low, high
}

func describe(raw any) string {
	switch v := raw.(type) {
	case string:
		return fmt.Sprintf("%.60q", v)
	case []any:
		return fmt.Sprintf("a list of %d", len(v))
	case map[string]any, []map[string]any:
		return "a table"
	}
	return fmt.Sprint(raw)
}
