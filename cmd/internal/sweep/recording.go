package sweep

import (
	"bufio"
	"context"
	"encoding/binary"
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
// time, and for each vehicle x, y, speed, the id's length and the id.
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
			data = append(order.AppendUint32(data, uint32(len(v.ID))), v.ID...)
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
	file *os.File
	in   *bufio.Reader
	data []byte
	ids  map[string]string // so that an id is allocated once
}

func playRecording(path string) (*recordingPlayer, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &recordingPlayer{file: file, in: bufio.NewReaderSize(file, 64<<10), ids: map[string]string{}}, nil
}

func (t *recordingPlayer) Next(_ context.Context, f *bridge.Frame) error {
	cut := func() error { return fmt.Errorf("%s is damaged; delete its folder and resume", t.file.Name()) }
	head, err := t.in.Peek(4)
	if len(head) == 0 {
		return err
	} else if err != nil {
		return cut()
	}
	size := 4 + int(order.Uint32(head))
	t.data = slices.Grow(t.data[:0], size)[:size]
	if _, err := io.ReadFull(t.in, t.data); err != nil || size < 12 {
		return cut()
	}
	number := func(data []byte) float64 { return math.Float64frombits(order.Uint64(data)) }
	f.Time, f.Vehicles = number(t.data[4:]), f.Vehicles[:0]
	for data := t.data[12:]; len(data) > 0; {
		if len(data) < vehicleBytes || len(data)-vehicleBytes < int(order.Uint32(data[24:])) {
			return cut()
		}
		name := data[vehicleBytes:][:order.Uint32(data[24:])]
		id, known := t.ids[string(name)]
		if !known {
			id = string(name)
			t.ids[id] = id
		}
		f.Vehicles = append(f.Vehicles, bridge.Vehicle{ID: id, X: number(data), Y: number(data[8:]), Speed: number(data[16:])})
		data = data[vehicleBytes+len(name):]
	}
	return nil
}

func (t *recordingPlayer) Close() error { return t.file.Close() }
