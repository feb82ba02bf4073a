package settings

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

var update = flag.Bool("update", false, "rewrite config.toml")

func load(t *testing.T, text string, sets ...string) (Settings, []string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var assignments []Assignment
	for _, set := range sets {
		a, err := ParseAssignment("--set", set)
		if err != nil {
			return Settings{}, nil, err
		}
		assignments = append(assignments, a)
	}
	return Load(path, assignments...)
}

func mustLoad(t *testing.T, text string, sets ...string) Settings {
	t.Helper()
	s, _, err := load(t, text, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestConfigFileHoldsTheDefaults(t *testing.T) {
	const path = "../../../config.toml"
	if *update {
		if err := os.WriteFile(path, []byte(Defaults().TOML()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(path)
	if diff := cmp.Diff(Defaults().TOML(), string(text)); err != nil || diff != "" {
		t.Errorf("config.toml is out of date; run `make generate`: %v\n%s", err, diff)
	}
	if diff := cmp.Diff(mustLoad(t, "seed = 1\nmodel = 'paper'\n[hearing]\nrule = 'disk'\nfading = 'none'"), mustLoad(t, string(text))); diff != "" {
		t.Error(diff)
	}
}

func TestDefaultsAndPresetsAreTheModels(t *testing.T) {
	near := cmp.Comparer(func(a, b float64) bool { return max(a-b, b-a) < 1e-15 })
	for _, diff := range []string{
		cmp.Diff(mobility.Defaults(), Defaults().Movement()),
		cmp.Diff(edca.Paper(), Defaults().Radio.EDCA(), near),
		cmp.Diff(edca.ITSG5(), mustLoad(t, Defaults().TOML(), "radio.preset=its-g5").Radio.EDCA(), near),
	} {
		if diff != "" {
			t.Error(diff)
		}
	}
}

func TestPresetYieldsToKeysBesideIt(t *testing.T) {
	s := mustLoad(t, "[radio]\nrates_hz = [1, 2, 3, 4]\npreset = 'its-g5'")
	if s.Radio.Rates != [4]float64{1, 2, 3, 4} || s.Radio.CWMin != [4]int{3, 7, 15, 15} {
		t.Errorf("got %+v", s.Radio)
	}
	_, notes, err := load(t, strings.Replace(Defaults().TOML(), `preset = "paper"`, `preset = "its-g5"`, 1))
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], "has no effect") {
		t.Errorf("a preset in a full file gave %q, %v", notes, err)
	}
}

func TestEveryWayToSayTheSame(t *testing.T) {
	const text = "# für Köln\njunction = 'Süd'\n[radio]\nrange_m = 150\ncw_min = [3.0, 3, 7, 7]\nroadside_m = [[1, -2.5]]\n"
	want := Defaults()
	want.Junction, want.Radio.Range, want.Radio.CWMin[3], want.Radio.Roadside = "Süd", 150, 7, [][2]float64{{1, -2.5}}
	encode := func(e encoding.Encoding) string {
		encoded, _ := e.NewEncoder().String(text)
		return encoded
	}
	for name, got := range map[string]Settings{
		"plain":        mustLoad(t, text),
		"BOM and CRLF": mustLoad(t, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")),
		"pasted":       mustLoad(t, strings.ReplaceAll(text, " = ", "\u00a0=\u00a0")),
		"CR":           mustLoad(t, strings.ReplaceAll(text, "\n", "\r")),
		"UTF-16 LE":    mustLoad(t, encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))),
		"UTF-16 BE":    mustLoad(t, encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))),
		"Windows-1252": mustLoad(t, encode(charmap.Windows1252)),
		"inline":       mustLoad(t, `junction="Süd"`+"\nradio = {range_m = 1.5e2, cw_min = [3,3,7,7], roadside_m = [[1,-2.5]]}"),
		"dotted":       mustLoad(t, `junction="Süd"`+"\nradio.range_m = 150\n'radio.cw_min' = [3,3,7,7]\nradio.roadside_m = [[1,-2.5]]"),
		"bare words":   mustLoad(t, "", "junction=Süd", "radio.range_m=150", "radio.cw_min=3,3,7,7", "radio.roadside_m=1,-2.5", "packet.traffic=poisson"),
		"TOML values":  mustLoad(t, "", `junction="Süd"`, "radio.range_m = 150.0", "radio.cw_min=[3,3,7,7]", "radio.roadside_m=[[1,-2.5]]"),
		"printed":      mustLoad(t, want.TOML()),
	} {
		if diff := cmp.Diff(want.TOML(), got.TOML()); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
	for _, id := range []string{"007", "1e3", "true", `a"b\c`, "x\ty"} {
		if got := mustLoad(t, mustLoad(t, "", "junction="+id).TOML()).Junction; got != id {
			t.Errorf("junction %q came back as %q", id, got)
		}
	}
}

func TestErrorsNameThePlaceAndTheRemedy(t *testing.T) {
	for _, c := range []struct{ text, set, want string }{
		{"seed = 2\n\n[radio]\nrange = 5", "", `study.toml:4: unknown key "radio.range"; did you mean "radio.range_m"?`},
		{"range_m = 5", "", `study.toml:1: unknown key "range_m"; did you mean "radio.range_m"?`},
		{"[raido]\naifsn = 5", "", `study.toml:2: unknown key "raido.aifsn"; did you mean "radio.aifsn"?`},
		{"[radio]\nseed = 5", "", `did you mean "seed"?`},
		{"\n[[radio]]\nrange_m = 5", "", `study.toml:2: "radio" is a table`},
		{"xylophone = 5", "", "`crosstalk config` lists all keys"},
		{"\n[radio]\nrange_m = -1", "", "study.toml:3: radio.range_m must be from 0.1 to 100000, not -1"},
		{"[radio]\nslot_us = 0.5", "", "study.toml:2: radio.slot_us must be from 1 to 1000, not 0.5"},
		{"[radio]\naifsn = [2, 3, 16, 9]", "", "study.toml:2: radio.aifsn must be from 1 to 15, not 16"},
		{"", "radio.airtime_us=-3", "radio.airtime_us must be from 1 to 100000, not -3"},
		{"[radio]\npayload_bytes = 65000", "", "study.toml:2: the payload and the rates give a frame whose airtime in µs must be from 1 to 100000"},
		{"", "packet.lifetime_ms=0", "--set packet.lifetime_ms=0: packet.lifetime_ms must be from 0.001 to 3600000, not 0"},
		{"", "control.blackout_s=-1,3", "control.blackout_s must be [from, to]"},
		{"step_s = nan", "", "study.toml:1: step_s must be a number"},
		{"step_s = 0.0333", "", "study.toml:1: step_s must be whole milliseconds"},
		{"step_s = 0,1", "", "write decimals with a point"},
		{"model = “paper”", "", "use straight quotes"},
		{"[sumo]\nbinary = \"C:\\Users\"", "", "study.toml:2: "},
		{"seed = 1\nseed = 2", "", "study.toml:2: "},
		{"[radio]\nrates_hz = [1, 2]", "", "study.toml:2: radio.rates_hz needs 4 values in brackets, as in [5, 10, 15, 20], not a list of 2"},
		{"[radio]\n\ncw_min = [9, 3, 7, 15]", "", "study.toml:3: radio.cw_max of AC0 is 3; it must be at least radio.cw_min, 9"},
		{"[vehicle]\ncruise_speed_mps = 40", "", "study.toml:2: vehicle.cruise_speed_mps must"},
		{"a = " + strings.Repeat("[", 500_000), "", "study.toml:1: values or keys nest"},
		{"\n" + strings.Repeat("a.", 400_000) + "b = 1", "", "study.toml:2: values or keys nest"},
		{strings.Repeat("#\n", MaxFileSize), "", "is not a settings file"},
		{"", "seed=1.5", "--set seed=1.5: seed must be a whole number"},
		{"", "model=ns3", `model must be one of paper, refined, packet, not "ns3"`},
		{"", "output.interval_s=0.25", "--set output.interval_s=0.25: output.interval_s must be a multiple of step_s"},
		{"", "seed", "want KEY=VALUE"},
	} {
		_, _, err := load(t, c.text, strings.Fields(c.set)...)
		if fault.Status(err) != fault.StatusBadInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q %s:\n got %v\nwant %s", c.text, c.set, err, c.want)
		}
	}
}
