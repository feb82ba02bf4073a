package drivelog

import (
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

const (
	roleTime tabular.Role = iota
	roleDate
	roleLink
	roleSender
	roleReceiver
	roleReceived
	roleSequence
	roleRSSI
	roleDistance
	roleTxX
	roleTxY
	roleRxX
	roleRxY
	roleTxLon
	roleTxLat
	roleRxLon
	roleRxLat
)

var (
	senderWords   = strings.Fields("tx sender transmitter src source")
	receiverWords = strings.Fields("rx receiver dst destination")
)

var fields = []tabular.Field{
	roleTime:     tabular.TimeField,
	roleDate:     tabular.DateField,
	roleLink:     {Name: "link", Titles: strings.Fields("link linkid linkname pair")},
	roleSender:   {Name: "sender", Titles: strings.Fields("sender senderid txid transmitter transmitterid src source stationid")},
	roleReceiver: {Name: "receiver", Titles: strings.Fields("receiver receiverid rxid dst destination")},
	roleReceived: {Name: "received", Titles: strings.Fields("received isreceived delivered success rxok empfangen")},
	roleSequence: {Name: "sequence", Titles: strings.Fields("sequence sequencenumber sequenceno seq seqno seqnum seqnr sn msgcnt msgcount")},
	roleRSSI: {
		Name: "rssi_dbm", Titles: strings.Fields("rssi rss rxpower receivedpower signalstrength signal"),
		Units: tabular.Units{}.With("", 1, "dbm db"), Examples: "dBm",
	},
	roleDistance: {Name: "distance_m", Titles: strings.Fields("distance dist entfernung abstand"), Units: tabular.LengthUnits, Examples: "m, km, ft"},
	roleTxX:      coordinate(senderWords, "x"),
	roleTxY:      coordinate(senderWords, "y"),
	roleRxX:      coordinate(receiverWords, "x"),
	roleRxY:      coordinate(receiverWords, "y"),
	roleTxLon:    coordinate(senderWords, "lon", "longitude", "lng", "long"),
	roleTxLat:    coordinate(senderWords, "lat", "latitude"),
	roleRxLon:    coordinate(receiverWords, "lon", "longitude", "lng", "long"),
	roleRxLat:    coordinate(receiverWords, "lat", "latitude"),
}

// coordinate is the field of one end along one axis. Its title may name either first.
func coordinate(ends []string, axes ...string) tabular.Field {
	f := tabular.Field{Name: ends[0] + "_" + axes[0], Units: tabular.DegreeUnits, Examples: "deg"}
	if axes[0] == "x" || axes[0] == "y" {
		f.Name, f.Units, f.Examples = f.Name+"_m", tabular.LengthUnits, "m, km, ft"
	}
	for _, end := range ends {
		for _, axis := range axes {
			f.Titles = append(f.Titles, end+axis, axis+end)
		}
	}
	return f
}

// placing is the way in which a log says where a packet was sent.
type placing int

// Where a log has several, the earliest serves.
const (
	inMetres placing = iota
	inDegrees
	byDistance
)

// placeRoles lists each placing's columns. Those of two ends are in the order of From and To.
var placeRoles = [...][]tabular.Role{
	inMetres:   {roleTxX, roleTxY, roleRxX, roleRxY},
	inDegrees:  {roleTxLon, roleTxLat, roleRxLon, roleRxLat},
	byDistance: {roleDistance},
}

type header struct {
	tabular.Header
	place placing
}

func findHeader(in *textfile.Window) (*header, error) {
	h, found, err := tabular.FindHeader(in, readHeader)
	if err != nil || found {
		return h, err
	}
	return nil, tabular.Refusef(h.Line, "no column for %s in the header %s; a log needs time_s, received or sequence, and distance_m or both ends "+
		"(tx_x_m,tx_y_m,rx_x_m,rx_y_m or tx_lat,tx_lon,rx_lat,rx_lon), and may have link and rssi_dbm",
		strings.Join(h.Missing(), ", "), tabular.Excerpt(strings.Join(h.Titles, string(h.Separator))))
}

func readHeader(line []byte, number int, separator byte) *header {
	h := &header{Header: tabular.NewHeader(fields), place: byDistance}
	h.Read(line, number, separator)
	h.Recognise(h.Titles)
	if !h.has(roleTime) {
		h.Columns[roleTime], h.Columns[roleDate] = h.Columns[roleDate], nil
	}
	// Without all the columns of a placing, the one that was begun is the one to complete.
	for _, p := range []placing{inDegrees, inMetres} {
		if len(h.lacking(placeRoles[p]...)) == 0 || !h.has(roleDistance) && h.place == byDistance && slices.ContainsFunc(placeRoles[p], h.has) {
			h.place = p
		}
	}
	return h
}

func (h *header) has(r tabular.Role) bool { return h.Columns[r] != nil }

func (h *header) lacking(roles ...tabular.Role) (names []string) {
	for _, r := range roles {
		if !h.has(r) {
			names = append(names, fields[r].Name)
		}
	}
	return names
}

// Missing implements tabular.Candidate.
func (h *header) Missing() []string {
	names := h.lacking(roleTime)
	if !h.has(roleReceived) && !h.has(roleSequence) {
		names = append(names, "received or sequence")
	}
	return append(names, h.lacking(placeRoles[h.place]...)...)
}

// title quotes the title of a role's column.
func (h *header) title(r tabular.Role) string { return tabular.Excerpt(h.Columns[r].Title) }
