package mapimport

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

const osmCredit = "Map data © OpenStreetMap contributors, under the Open Database License (ODbL): https://www.openstreetmap.org/copyright"

// importedFiles ends with the file that makes a folder an imported one.
var importedFiles = []string{mapOSMFile, netconvertLogFile, NetFile, PolyFile, mapRoutesFile, ConfigFile, OriginFile}

// staging is a hidden folder inside the output folder, in which the
// scenario is made before any of it takes its place.
type staging struct {
	out, dir string
	made     []string // the folders that did not exist, innermost first
}

func newStaging(out string) (*staging, error) {
	s := &staging{out: out}
	for dir := filepath.Clean(out); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		s.made = append(s.made, dir)
	}
	err := os.MkdirAll(out, 0o755)
	if err == nil {
		s.dir, err = os.MkdirTemp(out, ".import-")
	}
	if err != nil {
		s.discard()
		return nil, fmt.Errorf("cannot write to %s: %w", out, err)
	}
	return s, nil
}

func (s *staging) write(name string, data []byte) error {
	return os.WriteFile(filepath.Join(s.dir, name), data, 0o644)
}

// writeXML puts the licence notice after the file's declaration.
func (s *staging) writeXML(name string, text []byte) error {
	return s.write(name, bytes.Replace(text, []byte("?>"), []byte("?>\n<!-- "+osmCredit+" -->"), 1))
}

// commit moves the files into place. If one will not go, it puts back what was there.
func (s *staging) commit() error {
	var done [][2]string
	move := func(from, to string) error {
		err := os.Rename(from, to)
		if err == nil {
			done = append(done, [2]string{from, to})
		}
		return err
	}
	for _, name := range importedFiles {
		staged, final := filepath.Join(s.dir, name), filepath.Join(s.out, name)
		err := move(final, staged+".earlier")
		if err == nil || errors.Is(err, fs.ErrNotExist) {
			err = move(staged, final)
		}
		if err != nil {
			for i := len(done) - 1; i >= 0; i-- {
				if undoErr := os.Rename(done[i][1], done[i][0]); undoErr != nil {
					err, s.dir = errors.Join(err, undoErr), "" // the stage holds earlier files: keep it
				}
			}
			return err
		}
	}
	return nil
}

// discard removes the stage, and the folders made for it unless they hold something.
func (s *staging) discard() {
	_ = os.RemoveAll(s.dir)
	for _, dir := range s.made {
		_ = os.Remove(dir)
	}
}

func importedConfigXML() []byte {
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<!-- The signal plans are netconvert's guess, and the traffic is invented. -->
<configuration>
    <input>
        <net-file value="%s"/>
        <route-files value="%s"/>
        <additional-files value="%s"/>
    </input>
    <time>
        <begin value="0"/>
        <end value="%d"/>
        <step-length value="0.1"/>
    </time>
    <report>
        <xml-validation value="never"/>
    </report>
    <gui_only>
        <delay value="20"/>
    </gui_only>
</configuration>
`, NetFile, mapRoutesFile, PolyFile, backgroundDuration)
}
