package refined

// byLevel holds a number for each level of congestion.
type byLevel [maxLevels]float64

func (v *byLevel) sum() (sum float64) {
	for _, x := range v {
		sum += x
	}
	return sum
}

// add spreads mass over the two levels that a cycle leads to.
func (v *byLevel) add(to transition, mass float64) {
	v[to.level] += mass * (1 - to.up)
	v[to.level+1] += mass * to.up
}

// selfLoop holds the cycles that change the level but leave a queue's state as it is. It
// counts the visits v that an inflow s makes before it leaves, by solving v = s + v·P.
type selfLoop struct {
	levels int
	stay   [maxLevels]byLevel // P[from][to]
	leave  byLevel            // 1 − Σ_to P[from][to]
	pivot  byLevel
}

// minLeave keeps the visits finite for a class that never reaches its AIFS.
const minLeave = 1e-18

// factor eliminates the levels one by one after Grassmann, Taksar and Heyman.
// It never subtracts, so a chance of leaving of 1e-15 keeps all its digits.
func (l *selfLoop) factor() {
	for i := range l.levels {
		out := max(l.leave[i], minLeave)
		for j := i + 1; j < l.levels; j++ {
			out += l.stay[i][j]
		}
		l.pivot[i] = 1 / out
		for from := i + 1; from < l.levels; from++ {
			through := l.stay[from][i] / out
			l.leave[from] += through * l.leave[i]
			for j := i + 1; j < l.levels; j++ {
				l.stay[from][j] += through * l.stay[i][j]
			}
		}
	}
}

// visits turns an inflow into the visits that it makes.
func (l *selfLoop) visits(v *byLevel) {
	for i := range l.levels {
		through := v[i] * l.pivot[i]
		for j := i + 1; j < l.levels; j++ {
			v[j] += through * l.stay[i][j]
		}
	}
	for i := l.levels - 1; i >= 0; i-- {
		for from := i + 1; from < l.levels; from++ {
			v[i] += v[from] * l.stay[from][i]
		}
		v[i] *= l.pivot[i]
	}
}
