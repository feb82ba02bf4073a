package playback

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// The grids of coverage's tables.
const (
	stepsPerDecade = 24 // of distances, from 1 m to propagation.Horizon
	distanceSteps  = 4*stepsPerDecade + 1
	stepsPerDB     = 4  // of powers,
	powerSpan      = 50 // which reach so many dB either side of the threshold
)

// coverage is the ChannelTables of coverage.js: the channel's laws as tables, so that
// the script only has to find the buildings in the way. Powers are in dB above the
// threshold.
type coverage struct {
	StepsPerDecade int `json:"stepsPerDecade"`
	StepsPerDB     int `json:"stepsPerDB"`

	InSight []float32 `json:"inSight"` // by distance
	// OutOfSight is by the distances along and across the longest wall of the first
	// building. It is empty where each wall and each metre indoors has its loss.
	OutOfSight [][]float32 `json:"outOfSight"`
	WallLoss   float64     `json:"wallLoss"`
	DepthLoss  float64     `json:"depthLoss"`
	// Chance is by power, in sight and out of sight. Its middle is the threshold.
	Chance [2][]float32 `json:"chance"`
}

// newCoverage tabulates the chance that a frame of the given airtime in s is received.
func newCoverage(p propagation.Params, airtime float64) (*coverage, error) {
	// A small building at the origin, with its longest wall along x, puts any two
	// opposite places out of sight.
	block := hearing.Building{Outline: []r2.Vec{{X: -0.3, Y: -0.2}, {X: 0.3, Y: -0.2}, {X: 0.3, Y: 0.2}, {X: -0.3, Y: 0.2}}}
	channel, err := propagation.New(p, []hearing.Building{block})
	if err != nil {
		return nil, err
	}
	distance := func(step int) float64 { return math.Pow(10, float64(step)/stepsPerDecade) }
	level := func(a, b r2.Vec) float32 {
		power, _ := channel.MeanPower(a, b)
		return float32(math.Round(100*max(10*math.Log10(power/channel.Threshold), -2*powerSpan)) / 100)
	}
	c := &coverage{StepsPerDecade: stepsPerDecade, StepsPerDB: stepsPerDB, OutOfSight: [][]float32{}, WallLoss: p.WallLoss, DepthLoss: p.DepthLoss}
	for along := range distanceSteps {
		c.InSight = append(c.InSight, level(r2.Vec{Y: 1}, r2.Vec{X: distance(along), Y: 1}))
		if p.PathLoss == propagation.LogDistance || p.PathLoss == propagation.TwoSlope {
			continue
		}
		row := make([]float32, distanceSteps)
		for across := range row {
			half := r2.Vec{X: distance(along) / 2, Y: distance(across) / 2}
			row[across] = level(r2.Scale(-1, half), half)
		}
		c.OutOfSight = append(c.OutOfSight, row)
	}
	for sight := range c.Chance {
		for step := -powerSpan * stepsPerDB; step <= powerSpan*stepsPerDB; step++ {
			chance := channel.ChanceAt(channel.Threshold*propagation.FromDB(float64(step)/stepsPerDB), sight == 0, airtime)
			c.Chance[sight] = append(c.Chance[sight], float32(math.Round(1e3*chance)/1e3))
		}
	}
	return c, nil
}
