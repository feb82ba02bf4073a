package refined

import "github.com/crosstalk-sim/crosstalk/model/edca"

// Access implements radio.Analytical, so that receptions can be drawn from the results.
func (m *Model) Access() edca.Params { return m.stations.Access() }
