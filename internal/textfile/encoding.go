package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrEncoding is matched by the error for an encoding that is not known.
var ErrEncoding = errors.New("unknown encoding")

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)

// Encoding returns the encoding of that name, or nil.
func Encoding(name string) encoding.Encoding {
	name = strings.ToLower(name)
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}
	enc, _ := htmlindex.Get(cmp.Or(aliases[name], name))
	return enc
}

// decode turns r, which starts with head, into UTF-8. It trusts the first
// bytes over any named encoding, because editors leave an XML declaration as it was when
// they save in another encoding. Undeclared Windows-1252 is passed on unchanged.
func decode(r io.Reader, head []byte, name string) (io.Reader, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// Without a byte-order mark, ASCII in a wide encoding shows by its zero bytes.
	zeros := ""
	for _, c := range head[:min(4, len(head))] {
		zeros += string('0' + min(c, 1))
	}
	enc := unicode.UTF8
	switch {
	case starts("\ufeff"):
		_, err := io.CopyN(io.Discard, r, int64(len("\ufeff")))
		return r, err
	case starts("\xff\xfe\x00\x00"), zeros == "1000":
		enc = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"), zeros == "0001":
		enc = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"), zeros == "1010":
		enc = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), zeros == "0101":
		enc = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case name != "":
		enc = Encoding(name)
	default:
		if m := declaration.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
			name = string(m[1])
			enc = Encoding(name)
		}
	}
	switch enc {
	case nil:
		return nil, fmt.Errorf("%w %.60q; save the file as UTF-8", ErrEncoding, name)
	case unicode.UTF8:
		return r, nil
	}
	return enc.NewDecoder().Reader(r), nil
}
