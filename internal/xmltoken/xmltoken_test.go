package xmltoken

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// tags calls each for the name and the attributes of every start tag.
type tags func(text string, each func(name, value []byte)) error

func ownTags(text string, each func(name, value []byte)) error {
	r, err := textfile.NewReader(strings.NewReader(text), "", textfile.Limits{Token: 1 << 20, Bytes: 1 << 30})
	if err != nil {
		return err
	}
	var s Scanner
	for s.In, err = textfile.NewWindow(r); err == nil; {
		if err = s.Next(); err == nil && (s.Kind == StartTag || s.Kind == EmptyTag) {
			each(s.LocalName(), nil)
			for _, a := range s.Attrs {
				each(a.Name, Unescape(a.Value))
			}
		}
	}
	return err
}

func libraryTags(text string, each func(name, value []byte)) error {
	for d := xml.NewDecoder(strings.NewReader(text)); ; {
		token, err := d.RawToken()
		if err != nil {
			return err
		}
		if tag, ok := token.(xml.StartElement); ok {
			each([]byte(tag.Name.Local), nil)
			for _, a := range tag.Attr {
				each([]byte(a.Name.Local), []byte(a.Value))
			}
		}
	}
}

func TestTagsAreThoseOfTheLibrary(t *testing.T) {
	text := `<?xml version="1.0"?><!DOCTYPE net [<!ELEMENT net ANY><!-- it's > --><!ENTITY unused "]><no/>">]><net>` + strings.Repeat(`<!-- <no/> --><n:edge id = 'a"&amp;lt;&#228;' name="a>b"
		><![CDATA[<no/>]]>text</n:edge ><lane/>`, 2000) + `</net>`
	var got [2][]string
	for k, read := range []tags{ownTags, libraryTags} {
		if err := read(text, func(name, value []byte) { got[k] = append(got[k], fmt.Sprintf("%s=%s", name, value)) }); !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
	if !slices.Equal(got[0], got[1]) {
		t.Errorf("got %q..., want %q...", got[0][:5], got[1][:5])
	}
}

// BenchmarkTokens shows why encoding/xml is not used.
func BenchmarkTokens(b *testing.B) {
	text := "<timestep>\n" + strings.Repeat(`<vehicle id="veh12" x="1204.52" y="877.10" angle="90.00" type="car" speed="13.90" pos="105.10" lane="a1b1_0"/>`+"\n", 10_000) + "</timestep>"
	for name, read := range map[string]tags{"own": ownTags, "encoding-xml": libraryTags} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if err := read(text, func(_, _ []byte) {}); !errors.Is(err, io.EOF) {
					b.Fatal(err)
				}
			}
		})
	}
}
