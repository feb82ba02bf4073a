package playback

import (
	"embed"
	"html/template"
	"slices"
	"strings"
)

//go:embed web/map.html web/map.css web/*.js
var web embed.FS

// scripts share one scope, in this order.
var scripts = []string{"data.js", "paint.js", "gestures.js", "player.js"}

// Widget returns the map, with its style, its script and the films to choose from.
func Widget(films []*Film) (template.HTML, error) {
	type choice struct {
		Label, Credit string
		Reel          template.JS
		Scenery       int
	}
	var data struct {
		CSS       template.CSS
		Script    template.JS
		Films     []choice
		Sceneries []template.JS
	}
	for _, f := range films {
		at := slices.Index(data.Sceneries, jsonString(f.scenery))
		if at < 0 {
			at, data.Sceneries = len(data.Sceneries), append(data.Sceneries, jsonString(f.scenery))
		}
		data.Films = append(data.Films, choice{f.label, f.credit, jsonString(f.reel), at})
	}
	data.CSS = template.CSS(embedded("map.css"))
	for _, name := range scripts {
		data.Script += template.JS(embedded(name))
	}
	var out strings.Builder
	err := template.Must(template.New("map").Parse(embedded("map.html"))).Execute(&out, data)
	return template.HTML(out.String()), err
}

func embedded(name string) string {
	text, _ := web.ReadFile("web/" + name) // the compiler has checked the folder
	return string(text)
}

// jsonString quotes base 64, which needs no escaping.
func jsonString(packed string) template.JS { return template.JS(`"` + packed + `"`) }
