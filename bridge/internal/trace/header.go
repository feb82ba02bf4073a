package trace

import (
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// header is a line read as column titles.
type header struct {
	tabular.Header
	names    []string // the titles as SUMO would write them, like vehicle_id
	frames   bool     // the time column counts frames
	untitled bool     // the file has no header, and the titles are the columns' numbers
}

// findHeader passes over titles and notes, up to and including the header.
func findHeader(in *textfile.Window, o Options) (*header, error) {
	if len(o.Columns) > 0 {
		return findListedRows(in, o)
	}
	var advice advice
	h, found, err := tabular.FindHeader(in, func(line []byte, number int, separator byte) *header {
		advice.see(line, number)
		return readHeader(line, number, separator, o)
	})
	if err != nil || found {
		return h, err
	}
	advice.header = h
	return nil, advice.refusal(o)
}

func newHeader() *header { return &header{Header: tabular.NewHeader(fields)} }

func readHeader(line []byte, number int, separator byte, o Options) *header {
	h := newHeader()
	h.Read(line, number, separator)
	h.setNames()
	titles, prefix := slices.Clone(h.Titles), sharedPrefix(h.names)
	for i := range titles {
		if name, shared := strings.CutPrefix(h.names[i], prefix); shared && prefix != "" {
			titles[i] = name
		}
	}
	h.Recognise(titles)
	h.choose(o)
	return h
}

func (h *header) setNames() {
	h.names = make([]string, len(h.Titles))
	for i, title := range h.Titles {
		h.names[i] = strings.ToLower(strings.ReplaceAll(title, " ", "_"))
	}
}

// choose settles which columns give the position and the time.
func (h *header) choose(o Options) {
	c := h.Columns
	planar, geographic := c[roleX] != nil && c[roleY] != nil, c[roleLon] != nil && c[roleLat] != nil
	if geographic && (!planar || o.Coordinates == "degrees") || c[roleX] == nil && c[roleY] == nil {
		c[roleX], c[roleY] = nil, nil
	} else {
		c[roleLon], c[roleLat] = nil, nil
	}
	if h.frames = c[roleFrame] != nil && (o.FrameRate > 0 || c[roleTime] == nil && c[roleDate] == nil); h.frames {
		c[roleTime], c[roleDate] = c[roleFrame], nil
	}
	if c[roleTime] == nil {
		c[roleTime], c[roleDate] = c[roleDate], nil
	}
}

// position returns the roles of the two coordinates.
func (h *header) position() (east, north tabular.Role) {
	if h.Columns[roleLon] != nil || h.Columns[roleLat] != nil {
		return roleLon, roleLat
	}
	return roleX, roleY
}

// Missing implements tabular.Candidate.
func (h *header) Missing() (names []string) {
	east, north := h.position()
	for _, r := range []tabular.Role{roleTime, roleID, east, north} {
		if h.Columns[r] == nil {
			names = append(names, fields[r].Name)
		}
	}
	return names
}

// missingNames lists the missing columns for a message: "time, x and y".
func (h *header) missingNames() string {
	names := h.Missing()
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

func (h *header) origin() origin {
	has := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(h.names, name) })
	}
	switch {
	case has("timestep_time", "vehicle_id"), sharedPrefix(h.names) != "", has("time", "id", "angle", "type", "pos", "slope"):
		return fromSumoCSV
	case has("time_s", "vehicle", "x_m", "y_m", "neighbors"):
		return fromCrosstalk
	}
	return fromOther
}
