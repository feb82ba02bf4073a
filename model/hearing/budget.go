package hearing

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/internal/pathloss"
)

// maxBudgetReach, in m, is far beyond the radio horizon of any road vehicle.
const maxBudgetReach = 1e6

// Budget holds the terms of a link budget. Over a distance d, through n walls
// and m metres inside buildings, a radio receives
//
//	P = Power − 20·log₁₀(4π·Frequency·1 m/c) − 10·Exponent·log₁₀(d/1 m) − n·WallLoss − m·DepthLoss
//
// and hears the sender if P ≥ Threshold. The first two losses are the
// log-distance law, starting from free space at 1 m; any shorter d counts as
// 1 m. The last two are the shadowing model of Sommer, Eckhoff, German and
// Dressler (WONS 2011).
type Budget struct {
	Power     float64 // dBm, with the gains of both antennas
	Threshold float64 // dBm
	Frequency float64 // Hz
	Exponent  float64 // 2 in free space
	WallLoss  float64 // dB
	DepthLoss float64 // dB/m
}

// DefaultBudget returns 23 dBm against −85 dBm, with the frequency, exponent
// and building losses of Veins's example (examples/veins/config.xml).
func DefaultBudget() Budget {
	return Budget{Power: 23, Threshold: -85, Frequency: 5.89e9, Exponent: 2, WallLoss: 9, DepthLoss: 0.4}
}

// reach is the d at which P equals the threshold in the open.
func (b Budget) reach() float64 {
	return pathloss.LogDistance{Frequency: b.Frequency, Exponent: b.Exponent}.Distance(b.Power - b.Threshold)
}

// Validate says what makes the budget unusable, if anything does.
func (b Budget) Validate() error {
	err := pathloss.LogDistance{Frequency: b.Frequency, Exponent: b.Exponent}.Validate(b.WallLoss, b.DepthLoss)
	if reach := b.reach(); err == nil && !(reach >= 1 && reach <= maxBudgetReach) {
		return fmt.Errorf("the link budget reaches %.3g m in the open, outside 1 m to %g km; check its power, threshold, frequency and exponent", reach, maxBudgetReach/1e3)
	}
	return err
}

// LinkBudget is the Rule for streets: buildings on the straight line between two
// radios weaken their signal. Nothing bends round a corner or reflects.
//
// Each building counts on its own, so a wall that two share counts twice. A line
// that only touches a corner or runs along an outer wall loses nothing.
type LinkBudget struct {
	budget    Budget
	reach     float64
	buildings *Obstacles
}

// NewLinkBudget returns the rule for a budget among buildings, of which it keeps a copy.
func NewLinkBudget(budget Budget, buildings []Building) (*LinkBudget, error) {
	if err := budget.Validate(); err != nil {
		return nil, err
	}
	obstacles, err := NewObstacles(buildings)
	if err != nil {
		return nil, err
	}
	return &LinkBudget{budget, budget.reach(), obstacles}, nil
}

// Reach returns the range in the open.
func (l *LinkBudget) Reach() float64 { return l.reach }

// Hears reports whether the power that gets from a to b is at the threshold or above.
func (l *LinkBudget) Hears(a, b r2.Vec) bool {
	squared := r2.Norm2(r2.Sub(b, a))
	if !(squared <= l.reach*l.reach) {
		return false
	}
	// The link margin is what the distance d leaves of the budget: 10·Exponent·log₁₀(reach/d).
	margin := 10 * l.budget.Exponent * math.Log10(l.reach/max(math.Sqrt(squared), 1))
	loss, inSight := l.buildings.Loss(a, b, l.budget.WallLoss, l.budget.DepthLoss, margin)
	return inSight || loss <= margin
}
