// Package random draws numbers that depend on a seed and a name alone, so that
// no radio's draws depend on who else is there.
package random

// Stream is a SplitMix64 generator (Steele, Lea and Flood, 2014).
type Stream uint64

// New keys a stream by the seed and a name.
func New(seed uint64, name string) Stream {
	s := Stream(seed)
	for i := range len(name) {
		s = Stream(s.Next() + uint64(name[i]))
	}
	return s
}

// Next draws 64 bits.
func (s *Stream) Next() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform draws from (0, 1].
func (s *Stream) Uniform() float64 { return float64(int64(s.Next()>>11)+1) * 0x1p-53 }
