package outdir

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

var names = []string{"a.csv", "b.csv", "figures"}

func put(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := WriteFile(path, []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
}

func holds(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && path != manifest {
			text, _ := os.ReadFile(filepath.Join(dir, path))
			got[path] = string(text)
		}
		return err
	})
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestReplacingKeepsWhatIsNotOurs(t *testing.T) {
	dir := t.TempDir()
	claim := func(force bool, files map[string]string) *Dir {
		d, err := Claim(dir, force, names)
		if err != nil {
			t.Fatal(err)
		}
		put(t, d.Path, files)
		return d
	}
	put(t, dir, map[string]string{"notes.txt": "mine"})
	if err := claim(false, map[string]string{"a.csv": "1", "b.csv": "1", "figures/old.svg": "1"}).Commit(); err != nil {
		t.Fatal(err)
	}
	put(t, dir, map[string]string{"figures/mine.svg": "mine"})
	if _, err := Claim(dir, false, names); fault.Status(err) != fault.StatusBadInput {
		t.Errorf("a second claim without force gave %v", err)
	}

	second := claim(true, map[string]string{"a.csv": "2", "figures/new.svg": "2"})
	holds(t, dir, map[string]string{
		"notes.txt": "mine", "figures/mine.svg": "mine", "a.csv": "1", "b.csv": "1", "figures/old.svg": "1",
		"incomplete/a.csv": "2", "incomplete/figures/new.svg": "2",
	})
	if err := second.Commit(); err != nil || second.Path != dir {
		t.Fatal(second.Path, err)
	}
	holds(t, dir, map[string]string{"notes.txt": "mine", "figures/mine.svg": "mine", "a.csv": "2", "figures/new.svg": "2"})
}

func TestDefaultFoldersAreNumberedAndEmptyOnesRemoved(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, want := range []string{"out", "out-2", "out-2"} {
		d, err := Claim("", false, names)
		if err != nil || d.Path != want {
			t.Fatalf("got %v, %v; want %s", d, err, want)
		}
		put(t, "out", map[string]string{"a.csv": "1"})
		d.Abandon()
	}
}
