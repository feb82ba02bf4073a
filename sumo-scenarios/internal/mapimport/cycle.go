package mapimport

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// The times of a guessed plan, in seconds.
const (
	usualCycle = 90  // netconvert's own aim
	longCycle  = 100 // beyond this, a plan is shortened, and warned of if it stays so
	minGreen   = 6   // as netconvert gives a left turn
)

var (
	programElement = regexp.MustCompile(`(?s)<tlLogic .*?</tlLogic>`)
	phaseElement   = regexp.MustCompile(`<phase duration="([\d.]+)" +state="(\w+)"`)
)

// shortenCycles cuts the long plans in the text of a network down towards the
// usual cycle. netconvert gives up on a signal that joins many junctions, and
// then leaves each of its phases half a minute of green.
func shortenCycles(net []byte) []byte {
	return programElement.ReplaceAllFunc(net, func(program []byte) []byte {
		var total, spare float64
		for _, phase := range phaseElement.FindAll(program, -1) {
			duration, cuttable, _ := readPhase(phase)
			total, spare = total+duration, spare+cuttable
		}
		if total <= longCycle || spare == 0 {
			return program
		}
		// Each green loses the same share of what it has above the minimum.
		share, owed := min(1, (total-usualCycle)/spare), 0.0
		return phaseElement.ReplaceAllFunc(program, func(phase []byte) []byte {
			duration, cuttable, state := readPhase(phase)
			cut := min(cuttable, math.Round(owed+share*cuttable))
			owed += share*cuttable - cut
			return fmt.Appendf(nil, `<phase duration="%g" state="%s"`, duration-cut, state)
		})
	})
}

// readPhase also returns how much of the duration may be cut, which is none of a yellow or all-red phase.
func readPhase(phase []byte) (duration, cuttable float64, state []byte) {
	match := phaseElement.FindSubmatch(phase)
	duration, _ = strconv.ParseFloat(string(match[1]), 64) // netconvert writes sound numbers.
	if state = match[2]; bytes.ContainsAny(state, "Gg") && !bytes.ContainsAny(state, "y") {
		cuttable = max(0, duration-minGreen)
	}
	return duration, cuttable, state
}
