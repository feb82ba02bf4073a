package sumoproc

import (
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/complaints"
)

// warnOfComplaints reports what SUMO has complained of in its log, by kind.
func (p *Process) warnOfComplaints() {
	for _, note := range complaints.Sentences("SUMO", complaints.Count(io.NewSectionReader(p.log, 0, math.MaxInt64))) {
		p.options.Warn(p.command.userPaths(note))
	}
}

// exitReason says why a process that has ended did so.
func (p *Process) exitReason() string {
	state := p.Cmd.ProcessState
	if state.Success() {
		return "it was closed"
	}
	output := p.command.userPaths(strings.ToValidUTF8(tail(p.log), "?"))
	if lines := slices.DeleteFunc(strings.Split(output, "\n"), func(line string) bool { return !complaints.IsAssertion(line) }); len(lines) > 0 {
		return "it crashed (" + state.String() + "): " + strings.Join(strings.Fields(strings.Join(lines, " ")), " ")
	}
	if !state.Exited() { // Whatever else it printed earlier is not the cause.
		return "it was ended from outside or crashed, " + state.String()
	}
	if words := sumoErrors(output); words != "" {
		return words
	}
	return state.String()
}

// tail returns the last 64 kB of a file.
func tail(f *os.File) string {
	end, _ := f.Seek(0, io.SeekEnd)
	buffer := make([]byte, min(64<<10, end))
	n, _ := f.ReadAt(buffer, end-int64(len(buffer)))
	return string(buffer[:n])
}

// sumoErrors picks the reason for a failure out of SUMO's output: its errors
// with their indented continuations, or else the last line.
func sumoErrors(output string) string {
	const most = 6 // lines; the first are the cause, the rest follow from them
	var found []string
	var last string
	inError := false
	for line := range strings.Lines(output) {
		text, isError := strings.CutPrefix(line, "Error: ")
		// A refused TraCI command is logged as an error, but ends nothing.
		inError = isError && !strings.HasPrefix(text, "Answered with error") || inError && line[0] == ' '
		if text = strings.TrimSpace(text); text == "" || strings.HasPrefix(text, "Quitting") {
			continue
		}
		last = text
		if inError && len(found) < most && !slices.Contains(found, text) {
			found = append(found, text)
		}
	}
	if len(found) == 0 {
		return last
	}
	return strings.Join(found, " ")
}
