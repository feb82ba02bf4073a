package sweep

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

type listedFrames []bridge.Frame

func (l *listedFrames) Next(_ context.Context, f *bridge.Frame) error {
	if len(*l) == 0 {
		return io.EOF
	}
	*f, *l = (*l)[0], (*l)[1:]
	return nil
}

func (*listedFrames) Close() error { return nil }

func TestRecordingKeepsEveryFieldAndNoticesACut(t *testing.T) {
	bus, walker := bridge.Vehicle{ID: "b\"ü", X: 0.1, Y: -2, Speed: 3, Type: "coach", Class: "bus"}, bridge.Vehicle{ID: "person:b", Person: true}
	parked := bus
	parked.Parked, parked.X = true, 7
	want := []bridge.Frame{{Time: 1, Vehicles: []bridge.Vehicle{bus}}, {Time: 2, SpeedHold: 1, Vehicles: []bridge.Vehicle{parked, walker}}, {Time: 3, Vehicles: []bridge.Vehicle{bus, walker}}}
	source, path := listedFrames(want), filepath.Join(t.TempDir(), recordingFile)
	if err := writeRecording(t.Context(), &source, path); err != nil {
		t.Fatal(err)
	}
	play := func() (frames []bridge.Frame, err error) {
		player, err := playRecording(path)
		if err != nil {
			t.Fatal(err)
		}
		defer player.Close()
		for {
			var f bridge.Frame
			if err := player.Next(t.Context(), &f); err != nil {
				return frames, err
			}
			frames = append(frames, f)
		}
	}
	if got, err := play(); !errors.Is(err, io.EOF) || !cmp.Equal(got, want) {
		t.Error(err, cmp.Diff(want, got))
	}
	if err := os.Truncate(path, 60); err != nil {
		t.Fatal(err)
	}
	if _, err := play(); errors.Is(err, io.EOF) {
		t.Error("a cut recording passes for a whole one")
	}
}
