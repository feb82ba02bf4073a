package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/figure"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/fault"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageScript string

	shell = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageHTML)) })
)

// Target is where a page goes.
type Target struct {
	File    string
	Figures string // the folder for SVG and PDF files
	Force   bool   // replace even files that are not this page's own
}

// In is report.html and figures/ in a folder.
func In(dir string) Target {
	return Target{File: filepath.Join(dir, runfolder.ReportFile), Figures: filepath.Join(dir, runfolder.FiguresDir)}
}

type file struct {
	path      string
	data      []byte
	signature string // by which an earlier version of it is known
}

// Write writes the page and its figures. Unless forced, it writes nothing if
// that would replace a file which is not an earlier version of its own.
func (p *Page) Write(to Target) error {
	files, err := p.render(to)
	if err != nil {
		return err
	}
	for _, f := range slices.Backward(files) {
		if !to.Force && !replaceable(f) {
			return fault.Inputf("%s exists, and is not from an earlier report of the same results; choose another place with --out, or replace it with --force", f.path)
		}
	}
	for _, f := range files {
		if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
			return fmt.Errorf("%w; choose another place with --out", err)
		}
		if err := outdir.WriteFile(f.path, f.data); err != nil {
			return err
		}
	}
	return nil
}

// render returns the figures' files and then the page's.
func (p *Page) render(to Target) (files []file, err error) {
	p.Sections = slices.DeleteFunc(p.Sections, func(s *Section) bool { return len(s.Blocks) == 0 })
	numbered := p.numbered()
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k, item := range numbered {
		group.Go(func() (err error) {
			defer RecoverPanic(&err)
			svg, pdf, err := item.Draw()
			item.Number, item.SVG, item.pdf = k+1, template.HTML(svg), pdf
			item.Downloads = item.downloads()
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for _, item := range numbered {
		stem := filepath.Join(to.Figures, item.Name)
		item.File = filepath.Base(to.Figures) + "/" + item.Name + ".pdf"
		files = append(files, file{stem + ".svg", []byte(item.SVG), figure.Signature}, file{stem + ".pdf", item.pdf, figure.Signature})
	}
	subject := sha256.Sum256([]byte(p.Subject))
	signature := fmt.Sprintf("crosstalk report %x", subject[:6])
	var out bytes.Buffer
	err = shell().Execute(&out, struct {
		*Page
		CSS       template.CSS
		Script    template.JS
		Signature string
	}{p, template.CSS(pageCSS), template.JS(pageScript), signature})
	return append(files, file{to.File, out.Bytes(), signature}), err
}

// RecoverPanic turns a panic into an error when deferred. A report is written before
// its results are committed, and a fault in it must not lose them.
func RecoverPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("a fault in crosstalk: %v", cause)
	}
}

func (p *Page) numbered() (numbered []*NumberedFigure) {
	for _, s := range append([]*Section{&p.Chart}, p.Sections...) {
		for _, b := range s.Blocks {
			numbered = append(numbered, b.Figures...)
		}
	}
	return numbered
}

func replaceable(f file) bool {
	info, err := os.Lstat(f.path)
	if err != nil || !info.Mode().IsRegular() {
		return errors.Is(err, fs.ErrNotExist)
	}
	earlier, err := os.Open(f.path)
	if err != nil {
		return false
	}
	defer earlier.Close()
	start, _ := io.ReadAll(io.LimitReader(earlier, 4<<20)) // what cannot be read is not ours
	return bytes.Contains(start, []byte(f.signature))
}
