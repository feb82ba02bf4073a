// Package outdir gives a command its output folder without endangering what is
// there: nothing is overwritten unless forced, and even then only once the new
// result is whole.
package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

// manifest lists what a result consists of, so that replacing it removes its
// files and nobody else's.
const manifest = ".crosstalk-files"

// Dir is a claimed output folder.
type Dir struct {
	// Path is where to write: the folder itself or, while an earlier result is
	// being replaced, a new folder inside it. Commit changes it to the former.
	Path string

	target  string
	names   []string
	created bool // Path did not exist before
}

// Claim prepares path for a result made of the given top-level files and
// folders. An empty path stands for the first of out, out-2, ... that is free.
func Claim(path string, force bool, names []string) (*Dir, error) {
	if path == "" && !force {
		fresh, err := makeNumbered("out")
		return &Dir{Path: fresh, target: fresh, names: names, created: true}, err
	} else if path == "" {
		path = "out"
	}
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return nil, fault.Inputf("%s is a file; give --out a folder", path)
	}
	d := &Dir{Path: path, target: path, names: names, created: err != nil}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w; choose another with --out", err)
	}
	taken := slices.IndexFunc(names, func(name string) bool {
		_, err := os.Lstat(filepath.Join(path, name))
		return err == nil
	})
	switch {
	case taken < 0:
		return d, nil
	case !force:
		return nil, fault.Inputf("%s exists already; choose another folder with --out, or replace it with --force", filepath.Join(path, names[taken]))
	}
	d.Path, err = makeNumbered(filepath.Join(path, "incomplete"))
	d.created = true
	return d, err
}

// Resume goes on with a result that an earlier command began in path.
func Resume(path string, names []string) *Dir { return &Dir{Path: path, target: path, names: names} }

func makeNumbered(base string) (string, error) {
	for n, path := 2, base; ; n, path = n+1, fmt.Sprintf("%s-%d", base, n) {
		if err := os.Mkdir(path, 0o777); err == nil {
			return path, nil
		} else if !errors.Is(err, fs.ErrExist) {
			return "", fmt.Errorf("cannot make the output folder: %w; choose another with --out", err)
		}
	}
}

// Abandon removes the folder if Claim made it and it is still empty.
func (d *Dir) Abandon() {
	if d.created {
		_ = os.Remove(d.Path) // fails, as it should, when there is something to keep
	}
}

// Discard removes what has been written of the result, and then abandons the folder.
func (d *Dir) Discard() {
	for _, name := range d.names {
		_ = os.RemoveAll(filepath.Join(d.Path, name)) // Claim found none of these names taken.
	}
	d.Abandon()
}

// Commit declares the result whole, and moves it over the earlier one.
func (d *Dir) Commit() error {
	files, err := d.files()
	if err != nil {
		return err
	}
	if d.Path != d.target {
		if err := d.replace(files); err != nil {
			return fmt.Errorf("replacing the earlier result: %w; the rest of the new one is in %s", err, d.Path)
		}
		d.Path = d.target
	}
	return WriteFile(filepath.Join(d.Path, manifest), []byte(strings.Join(files, "\n")+"\n"))
}

// files lists the result's files, relative to Path.
func (d *Dir) files() (files []string, err error) {
	roots := d.names
	if d.Path != d.target {
		roots = []string{"."}
	}
	for _, root := range roots {
		err := fs.WalkDir(os.DirFS(d.Path), root, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files = append(files, path)
			}
			return err
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	slices.Sort(files)
	return files, nil
}

func (d *Dir) replace(files []string) error {
	// A Root keeps an edited manifest, or a link, from reaching outside the folder.
	root, err := os.OpenRoot(d.target)
	if err != nil {
		return err
	}
	defer root.Close()
	staging := filepath.Base(d.Path)
	for _, file := range files {
		if err := root.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := root.Rename(filepath.Join(staging, file), file); err != nil {
			return err
		}
	}
	earlier, _ := root.ReadFile(manifest) // an incomplete result has none
	for _, file := range append(strings.Split(string(earlier), "\n"), d.names...) {
		if _, replaced := slices.BinarySearch(files, file); !replaced && file != "" {
			// Its folders go too, up to the first that holds something.
			for file != "." && root.Remove(file) == nil {
				file = filepath.Dir(file)
			}
		}
	}
	return root.RemoveAll(staging)
}

// WriteFile replaces a file in one move, so that a reader, a full disk or a kill
// finds the old content or the new and never a part.
func WriteFile(path string, data []byte) error {
	temporary := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	err := os.WriteFile(temporary, data, 0o666)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		failed.Path = path
	}
	if err != nil {
		_ = os.Remove(temporary)
	}
	return err
}
