package report

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/junction"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// sees wants the element that a CSS selector matches to be wholly in the window, with nothing over its middle.
func (b tab) sees(selectors ...string) {
	b.Helper()
	for _, selector := range selectors {
		b.until(fmt.Sprintf(`[document.querySelector(%q)].every(element => {
			const {left, top, right, bottom} = element.getBoundingClientRect();
			return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight &&
				element.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
		})`, selector))
	}
}

func seeTheControlsWithTheMap(t *testing.T) browserCheck {
	report := writeReport(t, makeRun(t, "", braking...))
	return browserCheck{"the controls with the map", func(b tab) {
		b.show(report)
		b.sees("#map-in", "#map-play", "#map-clock", "#map-facts b", "#map-facts")
		expect(b, b.textOf("#map-facts"), "gap: ")
	}}
}

// longPage has a bar of several lines, a wide table and a map with one mark.
func longPage(t *testing.T) string {
	p := &page.Page{Title: "A long page"}
	table := page.Table{Columns: []string{"model", "radio.range_m", "a", "b", "c", "d"}}
	for _, names := range [][]string{{"paper", "50"}, {"paper", "100"}, {"packet", "50"}} {
		table.Add(append(names, "0.9529 ± 0.0163", "0.9529 ± 0.0163", "0.9529 ± 0.0163", "0.9529 ± 0.0163")...)
	}
	for k := range 30 {
		p.Section(fmt.Sprint("Section number ", k)).Table(table)
	}
	still := junction.Map{Scene: new(runfolder.Scene), Marks: []junction.Mark{{Symbol: junction.Good, Title: "PDR 97.5%"}}}
	html, err := still.HTML()
	must(t, err)
	p.Map.Widget(html)
	dir := t.TempDir()
	must(t, p.Write(page.In(dir)))
	return dir
}

func readALongPage(t *testing.T) browserCheck {
	report := longPage(t)
	return browserCheck{"a long page", func(b tab) {
		const section = "#section-number-5 "
		b.show(report)
		b.click(`nav [href="#section-number-5"]`)
		b.until(`document.querySelector("nav").offsetHeight > 100 && document.querySelector("nav").getBoundingClientRect().top < 1`)
		b.sees(section + "h2")
		expect(b, b.textOf(section+"thead"), "Radio range (m)")

		must(b, b.resize(390, 800))
		b.until(fmt.Sprintf(`[document.querySelector(%q)].every(box => (box.scrollIntoView(), box.scrollLeft = 1000, box.scrollLeft > 100))`, section+".scroll"))
		b.sees(section+"td:nth-child(1)", section+"td:nth-child(2)", section+"td:last-child")

		b.click(".still-map g")
		expect(b, b.textOf(".still-map output"), "PDR 97.5%")
		b.sees(".still-map output")
	}}
}

func TestMapOnAPhone(t *testing.T) {
	b := openInChromium(t, makeRun(t, convoy(t, 0, "a", "b", "c")))
	b.do(chromedp.EmulateViewport(390, 664, chromedp.EmulateMobile, chromedp.EmulateTouch))
	b.set("time", "20")
	evaluate[bool](b, `($("fit").click(), $("canvas").scrollIntoView({block: "end"}), true)`)
	middle := evaluate[[2]float64](b, `[$("canvas").getBoundingClientRect()].flatMap(r => [r.x + r.width / 2, r.y + r.height / 2])`)
	x, y := middle[0], middle[1]
	b.do(chromedp.TapXY(x, y))
	b.picked("b", []string{"a", "c"}, nil)
	b.sees("#map-facts")

	before := evaluate[float64](b, `scrollY`)
	b.touch([]r2.Vec{{X: x, Y: y}}, []r2.Vec{{X: x, Y: y - 50}}, []r2.Vec{{X: x, Y: y - 200}})
	b.until(fmt.Sprintf(`scrollY > %g`, before+100))
}
