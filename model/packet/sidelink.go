package packet

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/sidelink"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// Sidelink describes a cellular sidelink: LTE-V2X mode 4 or NR-V2X mode 2.
type Sidelink = sidelink.Params

// NewSidelink returns the counterpart of New for a sidelink. Its frames must have Powers.
func NewSidelink(p Sidelink) (radio.Model, error) {
	m, err := sidelink.New(p)
	if err != nil {
		return nil, err
	}
	return m, nil
}
