package scenarios_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// lackSUMO skips the test, or fails it in CI.
func lackSUMO(t *testing.T, err error) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(err)
	}
	t.Skip("needs SUMO:", err)
}

func sumoProgram(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		lackSUMO(t, err)
	}
	return path
}

func sumoGames(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(cmp.Or(os.Getenv("SUMO_HOME"), "/usr/share/sumo"), "tools", "game")
	if _, err := os.Stat(dir); err != nil {
		lackSUMO(t, err)
	}
	return dir
}

func getText(t testing.TB, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func putText(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o755)); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipText(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func openNetwork(t *testing.T, path string) (*scenarios.Scenario, *scenarios.Network) {
	t.Helper()
	sc, err := scenarios.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	n, err := sc.Network()
	if err != nil {
		t.Fatal(err)
	}
	return sc, n
}

func wantBadInput(t *testing.T, err error, words ...string) {
	t.Helper()
	if !errors.Is(err, scenarios.ErrInput) {
		t.Fatalf("got %v, want bad input with %q", err, words)
	}
	for _, w := range words {
		if !strings.Contains(err.Error(), w) {
			t.Errorf("%q lacks %q", err, w)
		}
	}
}
