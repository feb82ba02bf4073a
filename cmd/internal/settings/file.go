package settings

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"golang.org/x/text/encoding/charmap"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// Limits of a settings file. The TOML library's time grows with the square of
// the nesting, of which no setting needs more than three levels.
const (
	MaxFileSize = 1 << 20
	maxDepth    = 16
	maxKeys     = 1000
)

func readFile(path string) ([]entry, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	if line := tooDeep(text); line > 0 {
		return nil, fault.Inputf("%s:%d: values or keys nest more than %d deep; no setting needs that", path, line, maxDepth)
	}
	var root map[string]toml.Primitive
	meta, err := toml.Decode(text, &root)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		line := min(max(syntax.Position.Line, 1), strings.Count(text, "\n")+1)
		return nil, fault.Inputf("%s:%d: %.200s; %s", path, line, syntax.Message, remedy(strings.Split(text, "\n")[line-1]))
	} else if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	if len(meta.Keys()) > maxKeys {
		return nil, fault.Inputf("%s has over %d keys, so it is not a settings file; `crosstalk config` prints one", path, maxKeys)
	}
	var entries []entry
	for _, name := range meta.Keys() {
		value := lookUp(&meta, root, name)
		e := entry{key: strings.Join(name, "."), source: fmt.Sprintf("%s:%d", path, lineOf(&meta, value))}
		if err := meta.PrimitiveDecode(value, &e.raw); err != nil {
			return nil, fault.Inputf("%s: %w", e.source, err)
		}
		if _, table := e.raw.(map[string]any); !table {
			entries = append(entries, e)
		}
	}
	return entries, nil
}

func lookUp(meta *toml.MetaData, table map[string]toml.Primitive, name toml.Key) toml.Primitive {
	value := table[name[0]]
	var inner map[string]toml.Primitive
	if len(name) == 1 || meta.PrimitiveDecode(value, &inner) != nil || inner == nil {
		return value
	}
	return lookUp(meta, inner, name[1:])
}

// undecodable is a value that no TOML decodes into. The library tells a key's line
// only in such an error.
type undecodable struct{}

func (*undecodable) UnmarshalTOML(any) error { return errors.ErrUnsupported }

func lineOf(meta *toml.MetaData, value toml.Primitive) int {
	refused, _ := errors.AsType[toml.ParseError](meta.PrimitiveDecode(value, new(undecodable)))
	return max(refused.Position.Line, 1)
}

// readText returns the file as UTF-8 with plain line ends, however it was saved.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fault.Inputf("cannot read the settings: %w; check the path after --config", err)
	}
	defer file.Close()
	var data []byte
	decoded, err := textfile.Truncated(file, MaxFileSize+1)
	if err == nil {
		data, err = io.ReadAll(decoded)
	}
	if err != nil {
		return "", fault.Inputf("cannot read the settings: %w; give --config a TOML file", err)
	}
	if len(data) > MaxFileSize {
		return "", fault.Inputf("%s is over %d bytes, so it is not a settings file; `crosstalk config` prints one", path, MaxFileSize)
	}
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // It can decode any bytes.
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x00\x1a")
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	return pastedSpaces.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] < utf8.RuneSelf { // a string or a comment, which keeps its own
			return match
		}
		return " "
	}), nil
}

var (
	stringsAndComments = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*`)
	pastedSpaces       = regexp.MustCompile(stringsAndComments.String() + `|[\x{a0}\x{202f}\x{200b}]`) // as a web page or a mail leaves them
	decimalComma       = regexp.MustCompile(`=\s*-?\d+,\d`)
)

// tooDeep returns the first line that nests beyond maxDepth, or 0.
func tooDeep(text string) int {
	line, depth, dots := 1, 0, 0
	for _, r := range stringsAndComments.ReplaceAllString(text, "") {
		switch r {
		case '\n':
			line, dots = line+1, 0
		case ',':
			dots = 0
		case '.':
			dots++
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(depth-1, 0)
		}
		if max(depth, dots) > maxDepth {
			return line
		}
	}
	return 0
}

// remedy guesses from a line that is not TOML what to do about it.
func remedy(line string) string {
	code := stringsAndComments.ReplaceAllString(line, "")
	switch {
	case strings.ContainsAny(code, "“”‘’„"):
		return `use straight quotes (") for the curly ones`
	case strings.Contains(line, `\`):
		return `put a Windows path in single quotes, as in 'C:\sumo\bin'`
	case decimalComma.MatchString(code):
		return "write decimals with a point, and lists in brackets"
	}
	return `give each key once, as key = 1.5, key = "text" or key = [1, 2, 3, 4]`
}
