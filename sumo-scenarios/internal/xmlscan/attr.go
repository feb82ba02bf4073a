package xmlscan

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/xmltoken"
)

// maxNumber bounds every number, so that sums and squares of them stay finite.
const maxNumber = 1e15

// Attr returns an attribute of the current element, or "" if there is none.
func (s *Scanner) Attr(name string) string {
	for _, a := range s.tokens.Attrs {
		if string(a.Name) == name {
			return string(xmltoken.Unescape(a.Value))
		}
	}
	return ""
}

// Required returns an attribute that must be there.
func (s *Scanner) Required(name string) string {
	value := s.Attr(name)
	if value == "" {
		s.Failf("<%s> has no %s", s.Name(), name)
	}
	return value
}

// Float returns a required, finite number.
func (s *Scanner) Float(name string) float64 { return s.number(name, s.Required(name)) }

// FloatOr returns an optional, finite number.
func (s *Scanner) FloatOr(name string, otherwise float64) float64 {
	if s.Attr(name) == "" {
		return otherwise
	}
	return s.Float(name)
}

// Int64 returns a required whole number.
func (s *Scanner) Int64(name string) int64 {
	text := s.Required(name)
	v, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		s.Failf("%s=%.40q is not a whole number", name, text)
	}
	return v
}

// IntOr returns an optional whole number.
func (s *Scanner) IntOr(name string, otherwise int) int {
	if s.Attr(name) == "" {
		return otherwise
	}
	return int(s.Int64(name))
}

// Bool reports whether an attribute has one of the values that SUMO takes for true.
func (s *Scanner) Bool(name string) bool {
	switch strings.ToLower(s.Attr(name)) {
	case "1", "true", "yes", "on", "x", "t":
		return true
	}
	return false
}

// Time returns an optional time in seconds.
func (s *Scanner) Time(name string, otherwise float64) float64 {
	if s.Attr(name) == "" {
		return otherwise
	}
	return s.ParseTime(name, s.Attr(name))
}

// ParseTime reads one of SUMO's times: seconds, H:M:S or D:H:M:S.
func (s *Scanner) ParseTime(name, text string) float64 {
	parts := strings.Split(text, ":")
	if len(parts) != 3 && len(parts) != 4 {
		return s.number(name, text)
	}
	seconds := 0.0
	for i, unit := range []float64{86400, 3600, 60, 1}[4-len(parts):] {
		seconds += unit * s.number(name, parts[i])
	}
	return seconds
}

// Shape returns an optional list of points "x,y x,y,z ...", without their heights.
func (s *Scanner) Shape(name string) []r2.Vec {
	var shape []r2.Vec
	for point := range strings.FieldsSeq(s.Attr(name)) {
		x, rest, ok := strings.Cut(point, ",")
		if !ok {
			s.Failf("%s has %.40q where x,y should be", name, point)
			return nil
		}
		y, _, _ := strings.Cut(rest, ",")
		shape = append(shape, r2.Vec{X: s.number(name, x), Y: s.number(name, y)})
	}
	return shape
}

func (s *Scanner) number(name, text string) float64 {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) || math.Abs(v) >= maxNumber {
		s.Failf("%s has %.40q where a number should be", name, text)
		return 0
	}
	return v
}
