package osm

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/klauspost/compress/zlib"
	"google.golang.org/protobuf/encoding/protowire"
)

// A PBF file is a series of blocks. Each has the length of its header, the
// header, and a blob with a packed message of protocol buffers. The field
// numbers are those of OpenStreetMap's fileformat.proto and osmformat.proto.

// The format's own limits, in bytes. They bound the memory that reading takes.
const (
	maxBlobHeader = 64 << 10
	maxBlob       = 32 << 20
)

// isPBF looks for the type of the first block, which is the first field after the length.
func isPBF(r *bufio.Reader) bool {
	const start = "\x0a\x09OSMHeader"
	head, _ := r.Peek(4 + len(start)) // A failed read shows again at the next one.
	return bytes.HasSuffix(head, []byte(start))
}

var errDamaged = errors.New("the file is damaged; download it again")

// readPBF makes one pass over a PBF file, a block at a time.
func (r *pass) readPBF(ctx context.Context, file io.Reader) error {
	var header, blob, data bytes.Buffer
	for offset := 0; ctx.Err() == nil; offset += 4 + header.Len() + blob.Len() {
		var length uint32
		err := binary.Read(file, binary.BigEndian, &length)
		if errors.Is(err, io.EOF) {
			return nil
		}
		var kind string
		if err == nil {
			kind, err = readBlock(file, length, &header, &blob)
		}
		if err == nil && (kind == "OSMHeader" || kind == "OSMData") { // The format asks to skip other kinds.
			if err = unpack(blob.Bytes(), &data); err == nil && kind == "OSMHeader" {
				err = checkFeatures(data.Bytes())
			} else if err == nil {
				err = r.readData(data.Bytes())
			}
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("the file is cut off; download it again")
		}
		if err != nil {
			return fmt.Errorf("in the block at byte %d: %w", offset, err)
		}
	}
	return nil
}

func readBlock(r io.Reader, headerLength uint32, header, blob *bytes.Buffer) (kind string, err error) {
	fill := func(b *bytes.Buffer, length, limit uint64) error {
		b.Reset()
		if length > limit {
			return errDamaged
		}
		_, err := io.CopyN(b, r, int64(length))
		return err
	}
	if err := fill(header, uint64(headerLength), maxBlobHeader); err != nil {
		return "", err
	}
	var d decoder
	var size uint64
	for f := range d.fields(header.Bytes()) {
		switch f.number {
		case 1:
			kind = string(f.bytes)
		case 3:
			size = f.value
		}
	}
	if d.err != nil || kind == "" {
		return "", errDamaged
	}
	return kind, fill(blob, size, maxBlob)
}

// unpack puts the content of a blob into data.
func unpack(blob []byte, data *bytes.Buffer) error {
	data.Reset()
	var d decoder
	for f := range d.fields(blob) {
		switch f.number {
		case 1: // not packed
			data.Write(f.bytes)
			return nil
		case 3:
			r, err := zlib.NewReader(bytes.NewReader(f.bytes))
			if err == nil {
				_, err = data.ReadFrom(io.LimitReader(r, maxBlob+1))
			}
			if err != nil || data.Len() > maxBlob {
				return errDamaged
			}
			return nil
		case 4, 5, 6, 7: // LZMA, bzip2, LZ4 and Zstandard
			return errors.New(`it is not packed with zlib; convert the file with "osmium cat FILE -o map.osm.pbf"`)
		}
	}
	return errDamaged
}

// checkFeatures refuses a file that needs more of its reader than this one does.
func checkFeatures(header []byte) error {
	var d decoder
	for f := range d.fields(header) {
		switch feature := string(f.bytes); {
		case f.number != 4, feature == "OsmSchema-V0.6", feature == "DenseNodes":
		case feature == "HistoricalInformation":
			return errors.New(`the file holds the map's whole history; take one moment of it with "osmium time-filter FILE -o map.osm.pbf"`)
		default:
			return fmt.Errorf(`the file needs the feature %.40q; convert it with "osmium cat FILE -o map.osm.pbf"`, feature)
		}
	}
	return d.err
}

// decoder reads messages of protocol buffers, and keeps the first error.
type decoder struct{ err error }

// field is a number in value, or a string, message or packed list in bytes.
type field struct {
	number protowire.Number
	value  uint64
	bytes  []byte
	packed bool
}

func (d *decoder) fields(message []byte) iter.Seq[field] {
	return func(yield func(field) bool) {
		for len(message) > 0 && d.err == nil {
			number, kind, n := protowire.ConsumeTag(message)
			f := field{number: number, packed: kind == protowire.BytesType}
			if n >= 0 {
				message = message[n:]
				switch kind {
				case protowire.VarintType:
					f.value, n = protowire.ConsumeVarint(message)
				case protowire.BytesType:
					f.bytes, n = protowire.ConsumeBytes(message)
				default:
					n = protowire.ConsumeFieldValue(number, kind, message)
				}
			}
			if n < 0 {
				d.err = errDamaged
				continue
			}
			message = message[n:]
			if !yield(f) {
				return
			}
		}
	}
}

// appendNumbers adds the numbers of a repeated field to a list.
func (d *decoder) appendNumbers(list []uint64, f field) []uint64 {
	if !f.packed {
		return append(list, f.value)
	}
	for b := f.bytes; len(b) > 0; {
		v, n := protowire.ConsumeVarint(b)
		if n < 0 {
			d.err = errDamaged
			break
		}
		list, b = append(list, v), b[n:]
	}
	return list
}
