package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// ns2Statement finds the start of a statement of an ns-2 mobility file.
var ns2Statement = regexp.MustCompile(`(?m)^[ \t]*\$(\w+\(\d+\)[ \t]+set|ns_?[ \t]+at)[ \t]`)

func isNS2(head []byte) bool { return bytes.IndexByte(head, '$') >= 0 && ns2Statement.Match(head) }

// ns2Reader reads an ns-2 mobility file, whose statements are:
//
//	$node_(0) set X_ 150.0                        where the node starts; likewise Y_ and Z_
//	$ns_ at 2.5 "$node_(0) setdest 300 5 10.0"    from then on, go straight there at 10 m/s
//	$ns_ at 9.0 "$node_(0) set X_ 20.0"           jump
//
// It puts each timed command into the table as a row, which readNS2 later turns into
// positions. A jump is a row without a speed, in which one coordinate is NaN.
type ns2Reader struct {
	table *table
	nodes []ns2Node // by vehicle

	heights   bool // some node is above the ground
	ignored   int  // statements that move nothing
	firstLine int  // of the first ignored statement
}

func (n *ns2Reader) read(in *textfile.Window) error {
	var words [][]byte
	for {
		text, err := in.PeekLine()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		statement, _, _ := bytes.Cut(text, []byte{'#'})
		words = words[:0]
		for word := range bytes.FieldsFuncSeq(statement, func(r rune) bool { return r == ' ' || r == '\t' || r == '"' || r == ';' }) {
			words = append(words, word)
		}
		if bytes.Count(statement, []byte{'"'})%2 == 1 {
			return tabular.Refusef(in.Line, "a quote is never closed in %s; the file may be cut off", tabular.Excerpt(text))
		}
		if err := n.statement(words, text, in.Line); err != nil {
			return err
		}
		in.SkipLine(text)
	}
}

func (n *ns2Reader) statement(words [][]byte, text []byte, line int) error {
	var time []byte
	if len(words) > 3 && string(words[1]) == "at" {
		time, words = words[2], words[3:]
	}
	command := ""
	switch {
	case len(words) == 0 || string(words[0]) == "$god_": // The hop counts of ns-2's generator are no movement.
		return nil
	case len(words) >= 2 && string(words[1]) == "setdest":
		command = "setdest"
	case len(words) >= 3 && string(words[1]) == "set" && len(words[2]) == 2 && words[2][1] == '_':
		command = string(words[2])
	case len(words) > 2 && string(words[1]) == "at", bytes.Contains(text, []byte("setdest")):
		return notNS2(text, line)
	default:
		n.ignored++
		if n.firstLine == 0 {
			n.firstLine = line
		}
		return nil
	}

	r := row{x: math.NaN(), y: math.NaN(), speed: math.NaN()}
	var z float64
	var ok bool
	switch command {
	case "setdest":
		ok = time != nil && ns2Numbers(words[2:], &r.x, &r.y, &r.speed) && r.speed >= 0
	case "X_":
		ok = ns2Numbers(words[3:], &r.x)
	case "Y_":
		ok = ns2Numbers(words[3:], &r.y)
	case "Z_":
		ok = ns2Numbers(words[3:], &z)
	}
	_, id, _ := bytes.Cut(words[0], []byte{'('})
	id, closed := bytes.CutSuffix(id, []byte{')'})
	if !ok || !closed || len(bytes.Trim(id, "0123456789")) > 0 {
		return notNS2(text, line)
	}
	var err error
	if r.vehicle, err = n.table.ids.lookUp(id, line); err != nil {
		return err
	}
	if int(r.vehicle) == len(n.nodes) {
		n.nodes = append(n.nodes, ns2Node{last: row{x: math.NaN(), y: math.NaN(), vehicle: r.vehicle, line: uint32(line)}})
	}
	switch start := &n.nodes[r.vehicle].last; {
	case command == "Z_":
		n.heights = n.heights || z != 0
	case time != nil:
		seconds, err := strconv.ParseFloat(string(time), 64)
		if err != nil || !(seconds >= 0 && seconds <= tabular.MaxTime) {
			return tabular.Refusef(line, "the time %s is not a number of seconds from 0 to %g; correct or remove the line", tabular.Excerpt(time), tabular.MaxTime)
		}
		r.t = micros(math.Round(seconds * 1e6))
		return n.table.push(r, line)
	case command == "X_":
		start.x = r.x
	default:
		start.y = r.y
	}
	return nil
}

// ns2Numbers reads exactly one number from each word.
func ns2Numbers(words [][]byte, numbers ...*float64) bool {
	for i, word := range words[:min(len(words), len(numbers))] {
		v, err := strconv.ParseFloat(string(word), 64)
		*numbers[i] = v
		if err != nil || !(math.Abs(v) <= maxCoordinate) {
			return false
		}
	}
	return len(words) == len(numbers)
}

func notNS2(text []byte, line int) error {
	return tabular.Refusef(line, `%s is not like $node_(0) set X_ 5.0 or $ns_ at 2.0 "$node_(0) setdest X Y SPEED", with finite numbers up to %g `+
		"and no negative speed; correct or remove the line", tabular.Excerpt(text), maxCoordinate)
}

func (n *ns2Reader) report(warn func(string)) {
	if n.heights {
		warn("the nodes' heights (Z_) are left out")
	}
	if n.ignored > 0 {
		warn(fmt.Sprintf("statements that are neither a position nor a setdest are left out: %d, the first on line %d", n.ignored, n.firstLine))
	}
}
