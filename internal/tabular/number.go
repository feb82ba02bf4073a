package tabular

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Numbers reads numbers as people write them. In 1,234 and 1.234 the
// mark may be a decimal mark or group thousands. It is read as a decimal mark,
// and Finish checks that against the file's other numbers. strconv reads neither
// form, and is slower (see BenchmarkNumber).
type Numbers struct {
	Decimal      string // auto, point or comma
	point, comma markUse
}

// markUse is what a file has shown about one mark.
type markUse struct {
	decimal       bool   // some number needs it as the decimal mark
	groups        bool   // some number needs it between thousands
	ambiguous     string // the first number that can be read either way
	ambiguousLine int
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Parse returns the finite number in a cell.
func (n *Numbers) Parse(cell []byte, line int) (float64, bool) {
	digits := cell
	if len(digits) > 0 && digits[0] == '-' {
		digits = digits[1:]
	}
	var mantissa uint64
	mark := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + uint64(c-'0')
		case mark < 0 && (c == '.' || c == ','):
			mark = i
		default:
			return n.parseUnusual(cell, line)
		}
	}
	if len(digits) == 0 || mark == 0 && len(digits) == 1 {
		return 0, false
	}
	decimals := 0
	if mark >= 0 {
		decimals = len(digits) - mark - 1
		mayGroup := decimals == 3 && mark >= 1 && mark <= 3 && digits[0] != '0'
		switch use, other := n.use(digits[mark]); {
		case !mayGroup:
			use.decimal = true
		case n.Decimal == other:
			decimals = 0
		case use.ambiguousLine == 0:
			use.ambiguous, use.ambiguousLine = string(cell), line
		}
	}
	if len(digits) > 15 {
		return parseLong(cell)
	}
	// Both operands are exact, so the quotient is correctly rounded.
	v := float64(mantissa) / powersOfTen[decimals]
	if len(digits) < len(cell) {
		v = 0 - v // not -v, which makes a negative zero
	}
	return v, true
}

// IsNumber reports whether a cell holds a finite number.
func IsNumber(cell []byte) bool {
	_, ok := new(Numbers).Parse(cell, 1)
	return ok
}

// use returns the record of a mark, and the name of the other mark.
func (n *Numbers) use(mark byte) (*markUse, string) {
	if mark == '.' {
		return &n.point, "comma"
	}
	return &n.comma, "point"
}

// parseLong reads a number with one decimal mark at most, and perhaps an exponent.
func parseLong(cell []byte) (float64, bool) {
	var buf [32]byte
	text := append(buf[:0], cell...)
	if i := bytes.IndexByte(text, ','); i >= 0 {
		text[i] = '.'
	}
	v, err := strconv.ParseFloat(string(text), 64)
	return v + 0, err == nil && !math.IsInf(v, 0) && !math.IsNaN(v)
}

const longestNumber = 100 // bytes

var (
	commaGroups = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups = regexp.MustCompile(`^-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	spaceGroups = regexp.MustCompile(`^-?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$`)
)

// parseUnusual reads exponents, grouped thousands and typographic characters.
func (n *Numbers) parseUnusual(cell []byte, line int) (float64, bool) {
	if len(cell) > longestNumber {
		return 0, false
	}
	if bytes.ContainsAny(cell, "eE") {
		if bytes.ContainsAny(cell, "xX_") { // Go's own notations
			return 0, false
		}
		return parseLong(cell)
	}
	text := strings.Map(func(r rune) rune {
		switch {
		case r == '−':
			return '-'
		case r == '\'' || r == '’' || unicode.IsSpace(r):
			return ' '
		}
		return r
	}, width.Narrow.String(strings.ToValidUTF8(string(cell), " "))) // 0xA0 is Windows-1252's no-break space
	text = strings.TrimSpace(text)
	if len(text) > 1 && text[0] == '+' && text[1] != '-' && text[1] != '+' {
		text = text[1:]
	}
	switch {
	case spaceGroups.MatchString(text):
		text = strings.ReplaceAll(text, " ", "")
	case text != string(cell): // try the tidied text from the start
	case commaGroups.MatchString(text):
		text, n.comma.groups = strings.ReplaceAll(text, ",", ""), true
	case pointGroups.MatchString(text):
		text, n.point.groups = strings.ReplaceAll(text, ".", ""), true
	default:
		return 0, false
	}
	return n.Parse([]byte(text), line)
}

// Finish reports a number like 1,234 whose mark may not be a decimal mark.
func (n *Numbers) Finish(separator byte) error {
	if n.Decimal != Auto {
		return nil
	}
	for _, marks := range [][2]byte{{',', '.'}, {'.', ','}} {
		mark := marks[0]
		use, otherName := n.use(mark)
		other, _ := n.use(marks[1])
		if use.ambiguousLine == 0 {
			continue
		}
		against := use.groups || other.decimal
		customary := mark == '.' || separator == ';'
		if !against && (use.decimal || customary) {
			continue
		}
		f := Refusef(use.ambiguousLine, "in %s the %q may be a decimal mark or group thousands; set trace.decimal to point or comma", Excerpt(use.ambiguous), mark)
		if against && !use.decimal {
			f.Amend = func(format *Format) { format.Decimal = otherName }
		}
		return f
	}
	return nil
}
