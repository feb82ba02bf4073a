package study

import (
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyRandomFlowsVaryTheDemand(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct {
		name, content string
		random        bool
	}{
		{"chance.xml", `<flow id="f" probability="0.1"/>`, true},
		{"poisson.xml", `<flow id="f" period="exp(0.1)"/>`, true},
		{"including.xml", `<include href="chance.xml"/>`, true},
		{"loop.xml", `<include href="loop.xml"/>`, false},
		{"even.xml", `<flow id="f" period="5"/><!-- <flow probability="1"/> -->`, false},
		{"types.xml", `<vTypeDistribution id="d"><vType id="t" probability="1"/></vTypeDistribution><trip id="v" depart="0"/>`, false},
	} {
		path := filepath.Join(dir, c.name)
		if err := os.WriteFile(path, []byte("<routes>"+c.content+"</routes>"), 0o666); err != nil {
			t.Fatal(err)
		}
		if hasRandomFlow(path, 0) != c.random {
			t.Errorf("%s: want %t", c.content, c.random)
		}
	}
}
