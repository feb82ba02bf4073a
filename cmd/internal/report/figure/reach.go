package figure

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// reliable is the share from which a link is commonly taken to work.
const reliable = 0.9

// unitAtEnd matches a label such as "Delay (ms)", and not "Delivery (PDR)".
var unitAtEnd = regexp.MustCompile(`\([^)]*[a-z%][^)]*\)$`)

// sharesByDistance tells whether the figure plots shares, such as PDR or awareness, against a distance.
func (f *Figure) sharesByDistance() bool {
	noShare := func(y float64) bool { return y < 0 || y > 1+1e-6 }
	return strings.HasPrefix(f.X.Label, "Distance") && !unitAtEnd.MatchString(f.Y.Label) &&
		!slices.ContainsFunc(f.Series, func(s Series) bool { return slices.ContainsFunc(s.Y, noShare) })
}

// MarkReach adds the 90% line to a figure of shares against distance. The legend and the
// caption then say where its curves first fall below the line. Other figures stay as they are.
func (f *Figure) MarkReach() {
	if !f.sharesByDistance() {
		return
	}
	var marks []Series
	var findings []string
	curvesOf := map[string][]string{} // by finding
	near, far := math.Inf(1), math.Inf(-1)
	for _, s := range f.Series {
		if s.Kind == Bars || s.empty() {
			continue
		}
		s = s.defined()
		near, far = min(near, s.X[0]), max(far, s.X[len(s.X)-1])
		falls := s.FallsBelow(reliable)
		if s.Y[0] >= reliable && falls != nil {
			marks = append(marks, Series{Kind: Points, Style: Style{Color: s.Style.Color, Marker: 4, Scale: 1.3}, X: falls[:1], Y: []float64{reliable}})
		}
		finding := s.reachInWords(falls)
		if curvesOf[finding] == nil {
			findings = append(findings, finding)
		}
		curvesOf[finding] = append(curvesOf[finding], s.name())
	}
	for _, finding := range findings {
		if len(findings) > 1 {
			finding += " for " + strings.Join(curvesOf[finding], "; ")
		} else if len(curvesOf[finding]) > 1 {
			finding += " for every curve"
		}
		f.Caption += " " + finding + "."
	}
	f.guides = append(marks, Limit("", reliable, near, far))
	f.Key = append(slices.Clip(f.Key), reachKey(marks)...)
}

// defined returns the curve without its gaps.
func (s Series) defined() Series {
	xs, ys := s.X, s.Y
	s.X, s.Y = nil, nil
	for k, y := range ys {
		if finite(y) {
			s.Add(xs[k], y)
		}
	}
	return s
}

// FallsBelow lists each x at which the curve drops under a level, on the straight line between two points.
func (s *Series) FallsBelow(level float64) (xs []float64) {
	for k := 1; k < len(s.Y); k++ {
		if before, after := s.Y[k-1], s.Y[k]; before >= level && after < level {
			xs = append(xs, s.X[k-1]+(s.X[k]-s.X[k-1])*(before-level)/(before-after))
		}
	}
	return xs
}

func (s *Series) reachInWords(falls []float64) string {
	last := len(s.Y) - 1
	switch {
	case slices.Max(s.Y) < reliable:
		return "Under 90% throughout"
	case s.Y[0] < reliable:
		return fmt.Sprintf("Under 90%% already at %s m", metres(s.X[0]))
	case falls == nil:
		return "At least 90% at all distances drawn"
	case len(falls) > 1 || s.Y[last] >= reliable:
		return fmt.Sprintf("Under 90%% first at %s m (and above it again further on)", metres(falls[0]))
	}
	return fmt.Sprintf("Under 90%% from %s m on", metres(falls[0]))
}

// reachKey explains the line and its marks in the files too, which have no caption.
func reachKey(marks []Series) []Series {
	const mostListed = 4
	key := []Series{Limit("90%", reliable, 0, 0)}
	var distances []string // in the order of the curves, by which a reader will match them
	near, far := math.Inf(1), math.Inf(-1)
	for _, mark := range marks {
		distances = append(distances, metres(mark.X[0]))
		near, far = min(near, mark.X[0]), max(far, mark.X[0])
	}
	if distances == nil {
		return key
	}
	listed := strings.Join(distances, ", ")
	if metres(near) == metres(far) {
		listed = metres(near)
	} else if len(distances) > mostListed {
		listed = metres(near) + " to " + metres(far)
	}
	mark := marks[0]
	mark.Label, mark.Style.Color = "first under it at "+listed+" m", Black
	return append(key, mark)
}

func metres(x float64) string { return format.Fixed(x, 0) }
