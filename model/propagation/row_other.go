//go:build !amd64 || amd64.v3

package propagation

func (r *row) fill() (counted, others int) { return r.fillPortably() }
