package sweep

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
)

// A recording is a movement on disk, exact to the bit, for the points that share it.
// It is deleted when the sweep is complete. Each frame is its length in bytes, its
// time, and for each vehicle x, y, speed and the number of its description. That is all
// the rest of a bridge.Vehicle. A new one follows its number, as a length and JSON.
var order = binary.LittleEndian

const vehicleBytes = 3*8 + 4

func writeRecording(ctx context.Context, source bridge.Source, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out := bufio.NewWriterSize(file, 256<<10)
	var frame bridge.Frame
	var data []byte
	described := map[bridge.Vehicle]uint32{}
	for ctx.Err() == nil {
		if err := source.Next(ctx, &frame); err == io.EOF { //nolint:errorlint // A wrapped EOF is a cut input, not the end.
			return errors.Join(out.Flush(), file.Close())
		} else if err != nil {
			return err
		}
		data = order.AppendUint64(append(data[:0], 0, 0, 0, 0), math.Float64bits(frame.Time))
		for _, v := range frame.Vehicles {
			for _, number := range [...]float64{v.X, v.Y, v.Speed} {
				data = order.AppendUint64(data, math.Float64bits(number))
			}
			v.X, v.Y, v.Speed = 0, 0, 0
			if number, known := described[v]; known {
				data = order.AppendUint32(data, number)
				continue
			}
			text, err := json.Marshal(v)
			if err != nil {
				return err
			}
			described[v] = uint32(len(described))
			data = append(order.AppendUint32(order.AppendUint32(data, described[v]), uint32(len(text))), text...)
		}
		order.PutUint32(data, uint32(len(data)-4))
		if _, err := out.Write(data); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// recordingPlayer is a bridge.Source.
type recordingPlayer struct {
	file      *os.File
	in        *bufio.Reader
	data      []byte
	described []bridge.Vehicle
}

func playRecording(path string) (*recordingPlayer, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &recordingPlayer{file: file, in: bufio.NewReaderSize(file, 64<<10)}, nil
}

func (p *recordingPlayer) Next(_ context.Context, f *bridge.Frame) error {
	damaged := func() error { return fmt.Errorf("%s is damaged; delete its folder and resume", p.file.Name()) }
	head, err := p.in.Peek(4)
	if len(head) == 0 {
		return err
	} else if err != nil {
		return damaged()
	}
	size := 4 + int(order.Uint32(head))
	p.data = slices.Grow(p.data[:0], size)[:size]
	if _, err := io.ReadFull(p.in, p.data); err != nil || size < 12 {
		return damaged()
	}
	float := func(data []byte) float64 { return math.Float64frombits(order.Uint64(data)) }
	f.Time, f.Vehicles = float(p.data[4:]), f.Vehicles[:0]
	for data := p.data[12:]; len(data) > 0; {
		if len(data) < vehicleBytes {
			return damaged()
		}
		number, rest := int(order.Uint32(data[24:])), data[vehicleBytes:]
		if number == len(p.described) {
			rest = p.describe(rest)
		}
		if number >= len(p.described) {
			return damaged()
		}
		v := p.described[number]
		v.X, v.Y, v.Speed = float(data), float(data[8:]), float(data[16:])
		f.Vehicles, data = append(f.Vehicles, v), rest
	}
	return nil
}

// describe adds the description at the start of data, if it is whole, and returns what follows.
func (p *recordingPlayer) describe(data []byte) []byte {
	if len(data) < 4 || len(data)-4 < int(order.Uint32(data)) {
		return nil
	}
	end := 4 + int(order.Uint32(data))
	var v bridge.Vehicle
	if json.Unmarshal(data[4:end], &v) == nil {
		p.described = append(p.described, v)
	}
	return data[end:]
}

func (p *recordingPlayer) Close() error { return p.file.Close() }
