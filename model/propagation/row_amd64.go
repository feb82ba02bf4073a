// From GOAMD64=v3 on, the compiler fuses multiplications and additions, so the two ways would differ in the last bit.
//go:build !amd64.v3

package propagation

import "golang.org/x/sys/cpu"

//go:generate go run -C internal/generate .

var hasVectors = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL

// fill is fillPortably, with AVX-512 where the processor has it. Both give the same bytes.
func (r *row) fill() (counted, others int) {
	if !hasVectors {
		return r.fillPortably()
	}
	return fillWithVectors(r)
}

//go:noescape
func fillWithVectors(r *row) (counted, others int)
