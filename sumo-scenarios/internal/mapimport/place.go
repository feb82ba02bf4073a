package mapimport

import (
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// ParsePlace reads a latitude and longitude, a geo: URI or a link to openstreetmap.org.
func ParsePlace(text string) (geo.Point, error) {
	text = strings.TrimSpace(text)
	p, ok := parseLatLon(text)
	if uri, isURI := strings.CutPrefix(text, "geo:"); isURI {
		p, ok = parseLatLon(geoURI.FindString(uri))
	}
	if link := osmLink(text); link != nil {
		if p, ok = placeOfLink(link); !ok {
			return p, fault.Inputf("the link %q holds no coordinates; right-click the junction on the map, choose \"Show address\", and copy the link then", text)
		}
	}
	if !ok {
		return p, fault.Inputf("%q is not a place; give LAT,LON with decimal points, such as 50.87055,9.70506, or an openstreetmap.org link", text)
	}
	return p, checkPlace(p)
}

func checkPlace(p geo.Point) error {
	switch {
	case p.Valid():
		return nil
	case swapLatLon(p).Valid():
		return fault.Inputf("no latitude is beyond 90°, so latitude and longitude seem swapped in %s; use --at %s", p, swapLatLon(p))
	}
	return fault.Inputf("%s is not on Earth; give LAT,LON in degrees, within ±90 and ±180", p)
}

func swapLatLon(p geo.Point) geo.Point { return geo.Point{Lat: p.Lon, Lon: p.Lat} }

var (
	latLon = regexp.MustCompile(`^\(?([-+]?\d+(?:\.\d*)?)°?\s*([NS]?)\s*[,;/ ]\s*([-+]?\d+(?:\.\d*)?)°?\s*([EW]?)\)?$`)
	geoURI = regexp.MustCompile(`^[^,]*,[^,;?]*`)
)

func parseLatLon(text string) (geo.Point, bool) {
	m := latLon.FindStringSubmatch(strings.ReplaceAll(text, "−", "-"))
	if m == nil {
		return geo.Point{}, false
	}
	degrees := func(number, side string) float64 {
		v, _ := strconv.ParseFloat(number, 64) // too many digits give infinity, which checkPlace refuses
		if side == "S" || side == "W" {
			return -math.Abs(v)
		}
		return v
	}
	return geo.Point{Lat: degrees(m[1], m[2]), Lon: degrees(m[3], m[4])}, true
}

// osmLink returns nil if text is no link to OpenStreetMap.
func osmLink(text string) *url.URL {
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	link, err := url.Parse(text)
	if err != nil {
		return nil
	}
	host := "." + strings.ToLower(link.Hostname())
	if strings.HasSuffix(host, ".openstreetmap.org") || strings.HasSuffix(host, ".osm.org") {
		return link
	}
	return nil
}

func placeOfLink(link *url.URL) (geo.Point, bool) {
	if code, ok := strings.CutPrefix(link.Path, "/go/"); ok {
		return decodeShortLink(code)
	}
	query := link.Query()
	fragment, _ := url.ParseQuery(link.Fragment) // whatever parses is enough
	_, view, _ := strings.Cut(fragment.Get("map"), "/")
	for _, text := range []string{
		query.Get("mlat") + "," + query.Get("mlon"),
		query.Get("lat") + "," + query.Get("lon"),
		query.Get("query"),
		view,
	} {
		if p, ok := parseLatLon(text); ok {
			return p, true
		}
	}
	return geo.Point{}, false
}

// decodeShortLink reads six bits from each letter. They halve the range of
// longitude and of latitude in turn; dashes at the end only refine the zoom.
func decodeShortLink(code string) (geo.Point, bool) {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_~"
	code = strings.ReplaceAll(strings.TrimRight(code, "-="), "@", "~")
	p, share := geo.Point{Lat: -90, Lon: -180}, 1.0
	for _, letter := range code {
		bits := strings.IndexRune(letters, letter)
		if bits < 0 {
			return p, false
		}
		for shift := 4; shift >= 0; shift -= 2 {
			share /= 2
			p.Lon += 360 * share * float64(bits>>(shift+1)&1)
			p.Lat += 180 * share * float64(bits>>shift&1)
		}
	}
	return p, code != ""
}
