package trace

import (
	"regexp"
	"slices"
	"strings"
)

// role is what a column holds.
type role int

const (
	roleTime role = iota
	roleID
	roleX
	roleY
	roleLon
	roleLat
	roleSpeed
	roleDate
	roleType
	roleFrame
	roles
)

var roleNames = [roles]string{"time", "id", "x", "y", "longitude", "latitude", "speed", "date", "type", "frame"}

// roleWords are the roles as trace.columns spells them.
var roleWords = [roles]string{"time", "id", "x", "y", "lon", "lat", "speed", "date", "type", "frame"}

// aliases are the names of each role's column, without case and punctuation.
// Where a file has several of them, the one listed first is used.
var aliases = [roles][]string{
	roleTime: strings.Fields("timesteptime time t timestamp datetime simtime simulationtime elapsedtime elapsed " +
		"gpstime unixtime epoch ts seconds timestep zeit uhrzeit"),
	roleID: strings.Fields("vehicleid vehid vehicle veh vehiclename carid car trackid nodeid node objectid agentid " +
		"taxiid busid deviceid vid id name fahrzeug"),
	roleX:     strings.Fields("vehiclex x posx xpos positionx xposition xcoord xcoordinate coordx easting utmx"),
	roleY:     strings.Fields("vehicley y posy ypos positiony yposition ycoord ycoordinate coordy northing utmy"),
	roleLon:   strings.Fields("longitude lon lng long vehiclelon gpslon gpslongitude"),
	roleLat:   strings.Fields("latitude lat vehiclelat gpslat gpslatitude"),
	roleSpeed: strings.Fields("vehiclespeed speed velocity v vel spd gpsspeed geschwindigkeit"),
	roleDate:  strings.Fields("date datum"),
	roleType:  strings.Fields("vehicletype type agenttype"),
	roleFrame: strings.Fields("frame frameid framenumber"),
}

// unit is a unit that a header names.
type unit struct {
	name  string  // as the settings spell it; empty if no setting follows from it
	scale float64 // to metres or metres a second
}

type unitTable map[string]unit

func (t unitTable) with(name string, scale float64, spellings string) unitTable {
	for _, s := range strings.Fields(spellings) {
		t[s] = unit{name, scale}
	}
	return t
}

// The foot, mile and nautical mile are the international ones, exact by definition.
var (
	timeUnits = unitTable{}.
			with("s", 1, "s sec secs second seconds").
			with("ms", 1, "ms msec millis millisecond milliseconds").
			with("us", 1, "us usec micros microsecond microseconds").
			with("ns", 1, "ns nsec nanos nanosecond nanoseconds").
			with("min", 1, "min mins minute minutes mmss").
			with("h", 1, "h hr hour hours hhmm").
			with("days", 1, "d day days").
			with("", 1, "utc gmt local iso iso8601 hhmmss hmmss hhmmsss hhmmsssss hhmmssfff unix posix epoch yyyymmddhhmmss")
	degreeUnits = unitTable{}.with("degrees", 1, "deg degree degrees decimaldegrees dd wgs84 degn dege n e")
	lengthUnits = unitTable{}.
			with("metres", 1, "m metre metres meter meters utm").
			with("metres", 1e3, "km").
			with("metres", 1e-2, "cm").
			with("metres", 1e-3, "mm").
			with("metres", 0.3048, "ft feet foot").
			with("metres", 1609.344, "mi miles").
			with("degrees", 1, "deg degree degrees wgs84")
	speedUnits = unitTable{}.
			with("", 1, "mps ms ms1 msec mpers meterspersecond metrespersecond").
			with("", 1/3.6, "kmh kph kmph kmh1 kmhr kmperh").
			with("", 0.44704, "mph mih").
			with("", 1852.0/3600, "kn kt kts knots").
			with("", 0.3048, "fts fps ftps").
			with("", 1e-2, "cms")
	unitsOf = [roles]unitTable{roleTime: timeUnits, roleX: lengthUnits, roleY: lengthUnits, roleLon: degreeUnits, roleLat: degreeUnits, roleSpeed: speedUnits}
)

var (
	bracketed = regexp.MustCompile(`[(\[{].*[)\]}]`)
	wordBreak = regexp.MustCompile(`([a-z])([A-Z])`)
	word      = regexp.MustCompile(`[\pL\pN]+`)
	// The single bytes are Windows-1252.
	symbols = strings.NewReplacer("°", " deg", "µ", "u", "μ", "u", "¹", "1", "\xb0", " deg", "\xb5", "u")
)

func words(text string) []string {
	return word.FindAllString(strings.ToLower(wordBreak.ReplaceAllString(symbols.Replace(text), "$1 $2")), -1)
}

// normalise drops case and punctuation.
func normalise(text string) string { return strings.Join(words(text), "") }

// column is a header cell that has a role.
type column struct {
	index     int
	title     string
	rank      int    // the index of its name among the aliases; the lowest wins
	unit      string // normalised, and not always a known one
	duplicate string // the title of another column that fits the role equally well
}

// recognise finds the role of a title like "x", "Speed (km/h)" or "time_ms".
func recognise(title string) (role, column, bool) {
	const longest = 100
	if len(title) > longest {
		return 0, column{}, false
	}
	inBrackets := normalise(bracketed.FindString(title))
	parts := words(bracketed.ReplaceAllString(title, " "))
	for n := len(parts); n > 0; n-- {
		name, suffix := strings.Join(parts[:n], ""), strings.TrimPrefix(strings.Join(parts[n:], " "), "in ")
		suffix = strings.ReplaceAll(suffix, " ", "")
		for r := range roles {
			_, isUnit := unitsOf[r][suffix]
			if rank := slices.Index(aliases[r], name); rank >= 0 && (suffix == "" || isUnit) {
				return r, column{title: title, rank: rank, unit: suffix + inBrackets}, true
			}
		}
	}
	return 0, column{}, false
}
