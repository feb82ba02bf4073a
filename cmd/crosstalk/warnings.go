package main

import (
	"encoding/json"
	"io"
	"sync"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/warnings"
)

// warningFilter stands before the writer of the text log. It lets each warning
// that bears on the result through once, and keeps the others for flush.
type warningFilter struct {
	io.Writer
	log zerolog.Logger // to the same writer, past this filter

	mutex  sync.Mutex
	digest warnings.Digest
}

func (f *warningFilter) WriteLevel(level zerolog.Level, line []byte) (int, error) {
	var event struct{ Message string }
	if level == zerolog.WarnLevel && json.Unmarshal(line, &event) == nil && !f.shows(event.Message) {
		return len(line), nil
	}
	return f.Write(line)
}

func (f *warningFilter) shows(warning string) bool {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.digest.Add(warning)
}

// flush logs what has been kept back since the last flush. The filter may be nil.
func (f *warningFilter) flush() {
	if f == nil {
		return
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if merged := f.digest.Merged(); merged != "" {
		f.log.Warn().Msg(merged)
	}
	if minor := f.digest.Minor(); minor != "" {
		f.log.Info().Msg(minor)
	}
	f.digest = warnings.Digest{}
}
