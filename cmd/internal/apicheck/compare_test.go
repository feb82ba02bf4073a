package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// module holds type-checked packages by their import path.
type module map[string]*types.Package

func (m module) Import(path string) (*types.Package, error) { return m[path], nil }

// compile type-checks pairs of an import path and its source, and returns the
// exported packages as they come back from a stored release.
func compile(t *testing.T, pathsAndSources ...string) []*types.Package {
	t.Helper()
	m, positions := module{}, token.NewFileSet()
	var exported []*types.Package
	for k := 0; k < len(pathsAndSources); k += 2 {
		importPath := pathsAndSources[k]
		file, err := parser.ParseFile(positions, "", "package "+path.Base(importPath)+";"+pathsAndSources[k+1], 0)
		if err != nil {
			t.Fatal(err)
		}
		if m[importPath], err = (&types.Config{Importer: m}).Check(importPath, positions, []*ast.File{file}, nil); err != nil {
			t.Fatal(err)
		}
		if !isInternal(importPath) {
			exported = append(exported, m[importPath])
		}
	}
	file := filepath.Join(t.TempDir(), "api.zip")
	if err := writeRelease(file, positions, exported); err != nil {
		t.Fatal(err)
	}
	exported, err := readRelease(file)
	if err != nil {
		t.Fatal(err)
	}
	return exported
}

func TestMovedTypesKeepTheirFieldsAndMethods(t *testing.T) {
	const (
		original = `type Car struct{ Speed float64 }; func (*Car) Stop() {}; type Road interface{ Add(Car) }`
		alias    = `import "m/internal/moved"; type Car = moved.Vehicle; type Road = moved.Road`
		user     = `import "m/a"; func New() *a.Car { return nil }`
	)
	moved := strings.ReplaceAll(original, "Car", "Vehicle")
	releases := map[string][]string{
		"defined in the release":  {"m/a", original, "m/b", user},
		"an alias in the release": {"m/internal/moved", moved, "m/a", alias, "m/b", user},
	}
	for name, release := range releases {
		for _, c := range []struct{ from, to, want string }{
			{"Speed", "Mass, Speed", ""},
			{"Stop", "Halt", "Car).Stop: removed"},
			{"Stop()", "Stop(int)", "Stop: changed from func() to func(int)"},
			{"Speed", "Pace", "m/a: Car.Speed: removed"},
			{"float64", "float64; path []int", "m/a: Car: old is comparable, new is not"},
			{"Add(", "Len() int; Add(", "Road.Len: added"},
		} {
			current := compile(t, "m/internal/moved", strings.Replace(moved, c.from, c.to, 1), "m/a", alias, "m/b", user)
			got := incompatible(compile(t, release...), current)
			if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
				t.Errorf("%s, %q to %q: got %q, want %q", name, c.from, c.to, got, c.want)
			}
		}
	}
}

func TestTwoReleasedTypesMayBecomeOne(t *testing.T) {
	const defined, alias = `type Error struct{ Text string }; func New() *Error { return nil }`, `import "m/internal/e"; type Error = e.Error; func New() *Error { return nil }`
	if got := incompatible(compile(t, "m/a", defined, "m/b", defined), compile(t, "m/internal/e", defined, "m/a", alias, "m/b", alias)); len(got) > 0 {
		t.Errorf("got %q", got)
	}
}

func TestRemovedPackagesAndBrokenAliasesAreFound(t *testing.T) {
	released := compile(t, "m/a", `type T struct{}`, "m/b", `import "m/a"; type T = a.T`, "m/c", `func F() {}`)
	got := incompatible(released, compile(t, "m/a", `type T struct{}`, "m/b", `type T struct{}`))
	if len(got) != 2 || !strings.HasPrefix(got[0], "m/b: T: changed") || got[1] != "m/c: removed" {
		t.Errorf("got %q", got)
	}
}
