package main

import (
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

const (
	// largeOutput, in bytes, is the size that a user should hear of before it is reached.
	largeOutput = 50e6
	// stepsBetweenLooks spares most steps the walk through the folder.
	stepsBetweenLooks = 100
)

// sizeWatch warns early of results that will be large, and again whenever that
// figure has tripled.
type sizeWatch struct {
	log zerolog.Logger
	dir string

	steps int
	bytes float64 // at the last look
	next  float64 // the size that earns the next warning
}

// look is called after every step. A total of 0 is unknown.
func (w *sizeWatch) look(done, total int) {
	if done < w.steps+stepsBetweenLooks {
		return
	}
	bytes := folderSize(w.dir)
	// Traffic builds up, so the latest steps predict better than all of them.
	perStep := (bytes - w.bytes) / float64(done-w.steps)
	w.steps, w.bytes = done, bytes
	expected, outlook := bytes, fmt.Sprintf("grow by %s with every 1,000 steps", size(1000*perStep))
	if total > 0 {
		expected += perStep * float64(max(total-done, 0))
		outlook = "at this rate will end at " + size(expected) + ", or more if the traffic grows"
	} else if w.next == 0 {
		expected *= 5 // With no end in sight, say so at a fifth of the size.
	}
	if expected < max(w.next, largeOutput) || done == total {
		return
	}
	w.next = 3 * max(expected, largeOutput)
	w.log.Warn().Msgf("the results have reached %s, and %s; --set output.interval_s=1 keeps a row a second, --format parquet packs them, and --area limits them to a circle",
		size(bytes), outlook)
}

func folderSize(dir string) (bytes float64) {
	// A file that goes while the folder is walked need not count.
	_ = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil {
			if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
				bytes += float64(info.Size())
			}
		}
		return nil
	})
	return bytes
}

func size(bytes float64) string {
	if bytes >= 1e9 {
		return format.Rounded(bytes/1e9, 1) + " GB"
	}
	if bytes >= 1e7 {
		return format.Rounded(bytes/1e6, 0) + " MB"
	}
	return format.Rounded(bytes/1e6, 1) + " MB"
}
