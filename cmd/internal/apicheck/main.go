// Command apicheck fails if a program written against the last release would no
// longer compile. It compares each released package with today's, using apidiff.
//
//	apicheck FILE         compares the module in this folder with the release stored in FILE
//	apicheck -write FILE  stores the API of the module in this folder in FILE
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	write := flag.Bool("write", false, "store today's API as the release's")
	flag.Parse()
	if err := run(flag.Arg(0), *write); err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func run(file string, write bool) error {
	if file == "" {
		return errors.New("usage: apicheck [-write] FILE")
	}
	positions := token.NewFileSet()
	current, err := loadExported(positions)
	if err != nil {
		return err
	}
	if write {
		return writeRelease(file, positions, current)
	}
	released, err := readRelease(file)
	if err != nil {
		return fmt.Errorf("reading %s: %w", file, err)
	}
	if changes := incompatible(released, current); len(changes) > 0 {
		return fmt.Errorf("these changes break programs written against the last release:\n%s", strings.Join(changes, "\n"))
	}
	fmt.Printf("All %d released packages are compatible.\n", len(released))
	return nil
}

// loadExported loads the module's packages that an outside program can import.
func loadExported(positions *token.FileSet) ([]*types.Package, error) {
	listed, err := packages.Load(&packages.Config{Mode: packages.NeedName}, "./...")
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, p := range listed {
		if p.Name != "main" && !isInternal(p.PkgPath) {
			paths = append(paths, p.PkgPath)
		}
	}
	// -trimpath keeps this machine's folders out of the stored file.
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Fset: positions, BuildFlags: []string{"-trimpath"}}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the module does not compile")
	}
	var exported []*types.Package
	for _, p := range loaded {
		exported = append(exported, p.Types)
	}
	return exported, nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }
