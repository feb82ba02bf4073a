package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"go/token"
	"go/types"
	"os"

	"golang.org/x/tools/go/gcexportdata"
)

// writeRelease stores the packages as a zip archive of export data, with one entry
// for each import path. The check then needs no git history.
func writeRelease(file string, positions *token.FileSet, exported []*types.Package) error {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, p := range exported {
		entry, err := archive.Create(p.Path())
		if err != nil {
			return err
		}
		if err := gcexportdata.Write(entry, positions, p); err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return os.WriteFile(file, out.Bytes(), 0o666)
}

func readRelease(file string) (released []*types.Package, err error) {
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil, err
	}
	defer archive.Close()
	if len(archive.File) == 0 {
		return nil, errors.New("it holds no packages")
	}
	positions, imports := token.NewFileSet(), map[string]*types.Package{}
	for _, entry := range archive.File {
		data, err := entry.Open()
		if err != nil {
			return nil, err
		}
		p, err := gcexportdata.Read(data, positions, imports, entry.Name)
		if err := errors.Join(err, data.Close()); err != nil {
			return nil, err
		}
		released = append(released, p)
	}
	return released, nil
}
