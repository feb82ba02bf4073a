package sweep

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// recordedFrame is a frame of a recording: a movement on disk, exact to the bit, for the
// points that share it. A vehicle's name, type and the like are stored only once.
type recordedFrame struct {
	Time      float64
	SpeedHold float64
	Described []bridge.Vehicle // those that no earlier frame has, without their motion
	Vehicles  []int            // indexes into all that were described so far
	Motion    []float64        // x, y and speed of each
	Headings  []float64        // of those that have a Length
}

func writeRecording(ctx context.Context, source bridge.Source, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out := bufio.NewWriterSize(file, 256<<10)
	encoder, described := gob.NewEncoder(out), map[bridge.Vehicle]int{}
	var frame bridge.Frame
	var r recordedFrame
	for ctx.Err() == nil {
		if err := source.Next(ctx, &frame); err == io.EOF { //nolint:errorlint // A wrapped EOF is a cut input, not the end.
			return errors.Join(out.Flush(), file.Close())
		} else if err != nil {
			return err
		}
		r = recordedFrame{Time: frame.Time, SpeedHold: frame.SpeedHold, Vehicles: r.Vehicles[:0], Motion: r.Motion[:0], Headings: r.Headings[:0]}
		for _, v := range frame.Vehicles {
			r.Motion = append(r.Motion, v.X, v.Y, v.Speed)
			if v.Length > 0 {
				r.Headings = append(r.Headings, v.Heading)
			}
			v.X, v.Y, v.Speed, v.Heading = 0, 0, 0, 0
			index, known := described[v]
			if !known {
				index = len(described)
				described[v], r.Described = index, append(r.Described, v)
			}
			r.Vehicles = append(r.Vehicles, index)
		}
		if err := encoder.Encode(&r); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// recordingPlayer is a bridge.Source.
type recordingPlayer struct {
	*os.File
	decoder   *gob.Decoder
	frame     recordedFrame
	described []bridge.Vehicle
}

func playRecording(path string) (*recordingPlayer, error) {
	file, err := os.Open(path)
	return &recordingPlayer{File: file, decoder: gob.NewDecoder(file)}, err
}

func (p *recordingPlayer) Next(_ context.Context, f *bridge.Frame) error {
	r := &p.frame
	*r = recordedFrame{Vehicles: r.Vehicles[:0], Motion: r.Motion[:0], Headings: r.Headings[:0]} // The decoder leaves empty fields as they were.
	err := p.decoder.Decode(r)
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	p.described = append(p.described, r.Described...)
	unknown := func(index int) bool { return index < 0 || index >= len(p.described) }
	if err != nil || len(r.Motion) != 3*len(r.Vehicles) || slices.ContainsFunc(r.Vehicles, unknown) {
		return fmt.Errorf("%s is damaged; delete its folder and resume", p.Name())
	}
	f.Time, f.SpeedHold, f.Vehicles = r.Time, r.SpeedHold, f.Vehicles[:0]
	headings := r.Headings
	for k, index := range r.Vehicles {
		v := p.described[index]
		v.X, v.Y, v.Speed = r.Motion[3*k], r.Motion[3*k+1], r.Motion[3*k+2]
		if v.Length > 0 && len(headings) > 0 {
			v.Heading, headings = headings[0], headings[1:]
		}
		f.Vehicles = append(f.Vehicles, v)
	}
	return nil
}
