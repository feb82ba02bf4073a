package trace

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// open loads text as the file "f", at a step of 1 s unless o has one.
func open(t testing.TB, text string, o Options) (*Player, error) {
	t.Helper()
	if o.Step == 0 {
		o.Step = 1
	}
	p, err := load(t.Context(), "f", strings.NewReader(text), o)
	if err == nil {
		t.Cleanup(p.Close)
	}
	return p, err
}

func advance(t testing.TB, p *Player) bool {
	t.Helper()
	err := p.Advance()
	if err != nil && !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return err == nil
}

// play returns a line for each frame, like "0.5 a=10,20,3 b=0,0,0".
func play(t testing.TB, text string, o Options) []string {
	t.Helper()
	p, err := open(t, text, o)
	if err != nil {
		t.Fatal(err)
	}
	var frames []string
	for advance(t, p) {
		var line strings.Builder
		line.WriteString(format.Exact(p.Time()))
		for i := range p.Len() {
			id, x, y, speed := p.Vehicle(i)
			fmt.Fprintf(&line, " %s=%.8g,%.8g,%.6g", id, x, y, speed)
		}
		frames = append(frames, line.String())
	}
	if len(frames) != p.Frames() {
		t.Errorf("%d frames, but %d were announced", len(frames), p.Frames())
	}
	return frames
}

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = io.WriteString(z, text) // a buffer cannot fail
	_ = z.Close()
	return b.String()
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

// swap replaces pairs of strings.
func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// lines joins rows that are set apart by " / ".
func lines(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }
