package traffic

import "github.com/crosstalk-sim/crosstalk/model/edca"

// Access returns the parameters that the stations were made with.
func (s *Stations) Access() edca.Params { return s.params }
