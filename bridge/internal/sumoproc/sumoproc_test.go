package sumoproc

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFind(t *testing.T) {
	home, path := t.TempDir(), t.TempDir()
	bin := filepath.Join(home, "bin")
	for _, program := range []string{filepath.Join(bin, "sumo"), filepath.Join(bin, "sumo-gui"), filepath.Join(path, "sumo")} {
		if err := errors.Join(os.MkdirAll(bin, 0o777), os.WriteFile(program, nil, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", path)
	for _, c := range []struct {
		setting, home string
		gui           bool
		want          string
	}{
		{"", "", false, filepath.Join(path, "sumo")},
		{"", home, false, filepath.Join(bin, "sumo")},
		{"", "/nowhere", false, filepath.Join(path, "sumo")},
		{path, home, false, filepath.Join(path, "sumo")},
		{home, "", true, filepath.Join(bin, "sumo-gui")},
		{filepath.Join(bin, "sumo"), "", true, filepath.Join(bin, "sumo-gui")},
		{"", "", true, ""},
		{"/nowhere/sumo", home, false, ""},
	} {
		t.Setenv("SUMO_HOME", c.home)
		got, err := Find(c.setting, c.gui)
		if got != c.want || errors.Is(err, ErrNotFound) != (c.want == "") {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestSUMOErrors(t *testing.T) {
	for output, want := range map[string]string{
		"Warning: w\n more\nError: Answered with error to command 0xa4: x\nError: a\n in b\n\nQuitting (on error).\n": "a in b",
		"Loading\nFXApp::openDisplay: unable to open display :0\n":                                                    "FXApp::openDisplay: unable to open display :0",
		"": "",
	} {
		if got := sumoErrors(output); got != want {
			t.Errorf("%q: got %q", output, got)
		}
	}
}

func TestSUMOIsKeptToEnglish(t *testing.T) {
	for _, c := range []struct{ config, args, want string }{
		{`<language value="de"/>`, "", "--language C"},
		{`<language value="de"/>`, "--language fr", "--language C"},
		{"", "--language=de", "--language=C"},
		{`<!-- <language value="de"/> -->`, "", ""}, // SUMO 1.15 would refuse the option.
	} {
		command := &command{user: strings.Fields(c.args)}
		command.keepEnglish(c.config, &Options{Note: func(string) {}})
		if got := strings.Join(append(command.args, command.user...), " "); got != c.want {
			t.Errorf("%s with %q gives %q, want %q", c.config, c.args, got, c.want)
		}
	}
}
