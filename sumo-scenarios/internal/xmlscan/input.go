package xmlscan

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// Limits on a file. SUMO's files nest five deep, its longest tags hold some
// hundred kilobytes, and gzip packs them about tenfold.
const (
	MaxDepth     = 64       // elements inside each other
	MaxToken     = 8 << 20  // bytes in one tag, comment or text
	MaxBytes     = 16 << 30 // after unpacking
	MaxPackRatio = 200      // unpacked to packed size, once past ratioGrace

	ratioGrace = 16 << 20
)

// counter counts the bytes read through it.
type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// input is a file unpacked and turned into UTF-8. It enforces the limits on size.
type input struct {
	packed     *counter
	text       counter
	tokenStart int64
}

func newInput(r io.Reader) (*input, error) {
	packed := &counter{r: r}
	buffered := bufio.NewReaderSize(packed, 64<<10)
	if magic, _ := buffered.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip file: %w", err)
		}
		buffered = bufio.NewReader(unpacked)
	}
	text, err := toUTF8(buffered)
	return &input{packed: packed, text: counter{r: text}}, err
}

func (in *input) Read(p []byte) (int, error) {
	switch n := in.text.n; {
	case n-in.tokenStart > MaxToken:
		return 0, fmt.Errorf("a tag or text is longer than the limit of %d MiB", MaxToken>>20)
	case n > MaxBytes:
		return 0, fmt.Errorf("the file is larger than the limit of %d GiB", MaxBytes>>30)
	case n > ratioGrace && n > MaxPackRatio*in.packed.n:
		return 0, fmt.Errorf("the file unpacks to more than %d times its size; if it is sound, unpack it first", MaxPackRatio)
	}
	return in.text.Read(p)
}

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']`)

// toUTF8 goes by the first bytes, and only then by the XML declaration, which
// editors leave as it was when they save in another encoding.
func toUTF8(r *bufio.Reader) (io.Reader, error) {
	head, _ := r.Peek(256) // a failed read shows again at the next one
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch {
	case starts("\xef\xbb\xbf"):
		_, err := r.Discard(3)
		return r, err
	case starts("\xff\xfe"), starts("<\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case starts("\xfe\xff"), starts("\x00<"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	}
	match := declaration.FindSubmatch(head)
	if match == nil || strings.HasPrefix(strings.ToLower(string(match[1])), "utf") {
		return r, nil
	}
	encoding, err := htmlindex.Get(string(match[1]))
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q; save the file as UTF-8", match[1])
	}
	return encoding.NewDecoder().Reader(r), nil
}
