package main

import (
	"bytes"
	"fmt"
	"math"
	"os"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// field is one of the row, by its offset's name in go_asm.h.
func (k kernel) field(name string) Mem { return Mem{Symbol: Symbol{Name: name}, Base: k.row} }

// element is one of a slice of the row, whose elements have the given size.
func (k kernel) element(slice string, index Register, size uint8) Mem {
	return Mem{Base: load(k.field(slice)), Index: index, Scale: size}
}

// column is the lanes' part of one of the columns.
func (k kernel) column(name string, size uint8) Mem {
	return k.element("row_columns+columns_"+name, k.first, size)
}

// own is the row's own element of one of the columns.
func (k kernel) own(name string, size uint8) Mem {
	return k.element("row_columns+columns_"+name, load(k.field("row_rank")), size)
}

func load(from Mem) Register {
	r := GP64()
	MOVQ(from, r)
	return r
}

func zero() Register {
	r := GP64()
	XORQ(r, r)
	return r
}

var constants int

func constant(value Constant) Mem {
	constants++
	return ConstData(fmt.Sprint("constant", constants), value)
}

func float(x float64) Mem { return constant(U64(math.Float64bits(x))) }

// includeOffsets adds go_asm.h to the written file, for which avo has no function.
func includeOffsets(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return os.WriteFile(path, bytes.Replace(text, []byte("#include"), []byte("#include \"go_asm.h\"\n#include"), 1), 0o666)
}
