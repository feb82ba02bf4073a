package mapimport

import (
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// The files of an imported folder.
const (
	OriginFile        = "crosstalk.json"
	ConfigFile        = "map.sumocfg"
	NetFile           = "map.net.xml"
	mapRoutesFile     = "map.rou.xml"
	PolyFile          = "map.poly.xml"
	mapOSMFile        = "roads.osm.xml"
	netconvertLogFile = "netconvert.log"
)

const (
	originFormat   = 1
	maxOriginBytes = 1 << 20
)

// Origin is what an imported folder remembers, in its crosstalk.json.
type Origin struct {
	Junction       string    `json:"junction"` // the signalled junction nearest to Place
	Place          geo.Point `json:"place"`    // as it was asked for
	Radius         float64   `json:"radius_m"`
	Credit         string    `json:"credit"`          // to be shown wherever the map is
	GuessedSignals bool      `json:"signals_guessed"` // the signal plans are netconvert's, not the real ones
}

type originJSON struct {
	Format int `json:"format"`
	Origin
}

func (o Origin) json() []byte {
	text, _ := json.MarshalIndent(originJSON{originFormat, o}, "", "  ") // its numbers are finite
	return append(text, '\n')
}

// ReadOrigin reads the origin of an imported folder.
func ReadOrigin(dir string) (Origin, error) {
	path := filepath.Join(dir, OriginFile)
	f, err := os.Open(path)
	if err != nil {
		return Origin{}, fault.Unreadable(path, err)
	}
	defer f.Close()
	var saved originJSON
	text, err := textfile.Truncated(f, maxOriginBytes)
	if err == nil {
		err = json.NewDecoder(text).Decode(&saved)
	}
	if err != nil {
		return Origin{}, fault.Inputf("%s: %w; import the place again", path, err)
	}
	if saved.Format != originFormat {
		return Origin{}, fault.Inputf("%s: format %d is not the %d that this crosstalk reads; import the place again", path, saved.Format, originFormat)
	}
	return saved.Origin, nil
}
