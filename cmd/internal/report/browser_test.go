package report

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// browser is what the tests need of Chromium and of Firefox. Neither may log an
// error or ask the network for anything; each checks that at the end of its test.
type browser interface {
	navigate(address string) error
	resize(width, height int) error
	clickAt(x, y float64) error
	// text returns the value of an expression, which must be a string.
	text(expression string) (string, error)
}

// tab is a page in a headless browser.
type tab struct {
	*testing.T
	browser
	downloads string // the folder for saved files
}

// inBrowsers runs each check in each browser.
func inBrowsers(t *testing.T, checks ...browserCheck) {
	for name, start := range map[string]func(*testing.T, string) browser{"Chromium": startChromium, "Firefox": startFirefox} {
		t.Run(name, func(t *testing.T) {
			downloads := t.TempDir()
			started := start(t, downloads)
			for _, check := range checks {
				t.Run(check.name, func(t *testing.T) { check.run(tab{t, started, downloads}) })
			}
		})
	}
}

type browserCheck struct {
	name string
	run  func(tab)
}

// findBrowser returns the first of the programs that is installed. Only CI insists on one.
func findBrowser(t *testing.T, programs ...string) string {
	for _, name := range programs {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not on the PATH", programs[0])
	}
	t.Skipf("%s is not on the PATH", programs[0])
	return ""
}

// show opens the report in a folder, and waits for its map if it has one.
func (b tab) show(dir string) {
	b.Helper()
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, runfolder.ReportFile))}
	must(b, b.navigate(address.String()))
	must(b, b.resize(1280, 800))
	b.until(`$("clock")?.value !== ""`)
}

// evaluate gives the expression $(name), the map's element of that name.
func evaluate[T any](b tab, expression string) (value T) {
	b.Helper()
	text, err := b.text(`JSON.stringify(($ => ` + expression + `)(name => document.getElementById("map-" + name)) ?? null)`)
	must(b, err)
	must(b, json.Unmarshal([]byte(text), &value))
	return value
}

func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if holds() {
			return true
		}
	}
	return false
}

func (b tab) until(expression string) {
	b.Helper()
	if !eventually(func() bool { return evaluate[bool](b, expression) }) {
		b.Fatalf("waiting for %s; the map says %q", expression, evaluate[string](b, `$("facts")?.textContent`))
	}
}

// set changes a control as typing or dragging would.
func (b tab) set(name, value string) {
	b.Helper()
	evaluate[bool](b, fmt.Sprintf(`($(%[1]q).value = %[2]q, ["input", "change"].every(kind => $(%[1]q).dispatchEvent(new Event(kind))))`, name, value))
}

// click scrolls to the first element that a CSS selector matches, and clicks it with the mouse.
func (b tab) click(selector string) {
	b.Helper()
	element := fmt.Sprintf(`document.querySelector(%q)`, selector)
	box := evaluate[struct{ X, Y, Width, Height float64 }](b, fmt.Sprintf(`(%[1]s.scrollIntoView({block: "center", inline: "center"}), %[1]s.getClientRects()[0])`, element))
	must(b, b.clickAt(box.X+box.Width/2, box.Y+box.Height/2))
}

// textOf is what a reader sees of the first element that a CSS selector matches.
func (b tab) textOf(selector string) string {
	b.Helper()
	return evaluate[string](b, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}
