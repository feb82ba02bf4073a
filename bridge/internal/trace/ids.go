package trace

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/crosstalk-sim/crosstalk/bridge/csvtext"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
)

// idSet numbers the vehicles in the order in which they appear.
type idSet struct {
	names []string
	// slots is a hash table of indexes into names, plus one. A map would need
	// six times the memory, which counts in a city with millions of trips.
	slots []uint32
	seed  maphash.Seed
	bytes int
	// Files list their vehicles in the same order at each time. nextSeen is the id that
	// last followed each id, and is tried before the hash table.
	nextSeen []uint32
	last     uint32

	escaped bool // ids carry csvtext's escape for spreadsheets
	compose bool // join accents to their letters, which macOS stores apart
	scratch []byte
	guessed string // the first id that was read as Windows-1252
}

func (s *idSet) lookUp(id []byte, line int) (uint32, error) {
	if len(id) == 0 || id[0] == '\'' || id[len(id)-1] == 0 || !isASCII(id) {
		var err error
		if id, err = s.clean(id, line); err != nil {
			return 0, err
		}
	}
	if len(s.names) > 0 {
		if guess := s.nextSeen[s.last]; s.names[guess] == string(id) {
			s.last = guess
			return guess, nil
		}
	}
	if 2*len(s.names) >= len(s.slots) {
		s.grow()
	}
	slot := s.find(id)
	if *slot == 0 {
		s.bytes += len(id)
		switch {
		case len(id) > maxIDBytes:
			return 0, tabular.Refusef(line, "the id %s is longer than the limit of %d bytes", tabular.Excerpt(id), maxIDBytes)
		case len(s.names) == maxVehicles || s.bytes > maxAllIDBytes:
			return 0, tabular.Refusef(line, "more than the limit of %d different vehicles, or %d MiB of ids; split the trace", maxVehicles, maxAllIDBytes>>20)
		}
		s.names, s.nextSeen = append(s.names, string(id)), append(s.nextSeen, 0)
		*slot = uint32(len(s.names))
	}
	i := *slot - 1
	s.nextSeen[s.last], s.last = i, i
	return i, nil
}

// find returns the slot of an id, or the free one where it belongs.
func (s *idSet) find(id []byte) *uint32 {
	for h := maphash.Bytes(s.seed, id); ; h++ {
		if slot := &s.slots[h&uint64(len(s.slots)-1)]; *slot == 0 || s.names[*slot-1] == string(id) {
			return slot
		}
	}
}

func (s *idSet) grow() {
	s.slots, s.seed = make([]uint32, max(64, 2*len(s.slots))), maphash.MakeSeed()
	room := min(len(s.slots)/2, maxVehicles) - len(s.names)
	s.names, s.nextSeen = slices.Grow(s.names, room), slices.Grow(s.nextSeen, room)
	var id []byte
	for i, name := range s.names {
		id = append(id[:0], name...)
		*s.find(id) = uint32(i + 1)
	}
}

func isASCII(text []byte) bool {
	var all byte
	for _, c := range text {
		all |= c
	}
	return all < utf8.RuneSelf
}

func (s *idSet) clean(id []byte, line int) ([]byte, error) {
	if !utf8.Valid(id) {
		mended, ok := fromWindows1252(s.scratch[:0], id)
		if !ok {
			return nil, tabular.Refusef(line, "the id %s is neither UTF-8 nor Western European text; set trace.encoding (windows-1251, gbk, shift_jis, ...), or save the file as UTF-8", tabular.Excerpt(id))
		}
		s.scratch, id = mended, mended
		if s.guessed == "" {
			s.guessed = string(id)
		}
	}
	if id = bytes.TrimSpace(bytes.TrimRight(id, "\x00")); len(id) == 0 {
		return nil, tabular.Refusef(line, "the vehicle's id is empty")
	}
	if s.escaped && id[0] == '\'' {
		id = id[len(id)-len(csvtext.Unescape(string(id))):]
	}
	if s.compose && norm.NFC.QuickSpan(id) < len(id) {
		id = norm.NFC.Bytes(id)
	}
	return id, nil
}

// fromWindows1252 appends text to dst, reading each byte that is not part of
// a UTF-8 character as Windows-1252. It is not ok if the result is unlike
// Western text, where at most three such characters, all letters, stand in a row.
func fromWindows1252(dst, text []byte) (_ []byte, ok bool) {
	run, letters := 0, true
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		run, letters = run+1, letters && unicode.Is(unicode.Latin, r)
		if r < utf8.RuneSelf {
			run, letters = 0, true
		}
		if run > 3 || run > 1 && !letters || r == utf8.RuneError {
			return nil, false
		}
		dst, text = utf8.AppendRune(dst, r), text[size:]
	}
	return dst, true
}

// finish frees what only reading needs.
func (s *idSet) finish(warn func(string)) {
	s.slots, s.nextSeen = nil, nil
	if s.guessed != "" {
		warn(fmt.Sprintf("the trace is not UTF-8 and is read as Windows-1252, as in the id %s; if that is wrong, set trace.encoding", tabular.Excerpt(s.guessed)))
	}
}

// sorted returns the ids ascending by bytes, and each vehicle's place among them.
func (s *idSet) sorted() (names []string, rank []uint32) {
	order := make([]uint32, len(s.names))
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(a, b uint32) int { return strings.Compare(s.names[a], s.names[b]) })
	names, rank = make([]string, len(order)), make([]uint32, len(order))
	for place, i := range order {
		names[place], rank[i] = s.names[i], uint32(place)
	}
	return names, rank
}
