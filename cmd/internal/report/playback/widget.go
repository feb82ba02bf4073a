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
var scripts = []string{"data.js", "coverage.js", "paint.js", "crashes.js", "strings.js", "gestures.js", "moments.js", "player.js"}

// Widget returns the map, with its style, its script and the recordings to choose from.
func Widget(recordings []*Recording) (template.HTML, error) {
	type choice struct {
		Label, Credit string
		Samples       template.JS
		Background    int
	}
	var data struct {
		CSS         template.CSS
		Script      template.JS
		Recordings  []choice
		Backgrounds []template.JS
	}
	for _, f := range recordings {
		at := slices.Index(data.Backgrounds, jsonString(f.background))
		if at < 0 {
			at, data.Backgrounds = len(data.Backgrounds), append(data.Backgrounds, jsonString(f.background))
		}
		data.Recordings = append(data.Recordings, choice{f.Label, f.credit, jsonString(f.samples), at})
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
