package settings

import (
	"errors"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/bounds"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// outOfRange finds a value that a model refuses, and the key to blame. A range
// is stated once, in the model's Validate. A tag with the model's name tells
// which of its fields a key stands for.
func (s *Settings) outOfRange() (keys []string, problem string) {
	for _, model := range []struct {
		tag string
		err error
	}{
		{"edca", s.Radio.EDCA().Validate()},
		{"packet", s.ModelParams().Packet.Validate()},
		{"sidelink", s.validateSidelink()},
		{"hearing", s.Propagation().Validate()},
		{"control", s.ControlParams().Validate()},
		{"mobility", s.Movement().Validate()},
	} {
		if model.err == nil {
			continue
		}
		for _, k := range s.keys() {
			problem := k.problemIn(model.err, k.tag.Get(model.tag))
			if problem != "" && k.name == "radio.airtime_us" && s.Radio.Airtime == 0 {
				return []string{"radio.payload_bytes", "radio.data_rate_mbps"}, "the payload and the rates give a frame whose airtime in µs " + problem
			} else if problem != "" {
				return []string{k.name}, k.name + " " + problem
			}
		}
		return nil, model.err.Error()
	}
	return nil, ""
}

// problemIn returns what err says about a model's field, in the key's own unit,
// or "" if it is about another field.
func (k key) problemIn(err error, field string) string {
	if bad, ok := errors.AsType[*mobility.ParamError](err); ok && bad.Field == field {
		return bad.Problem
	}
	if bad, ok := errors.AsType[*bounds.Error](err); ok && bad.Field == field {
		unit := k.unit()
		return (&bounds.Error{Value: bad.Value / unit, Low: bad.Low / unit, High: bad.High / unit}).Problem()
	}
	return ""
}

// unit is the size, in the models' SI units, of the unit that ends the key's name.
func (k key) unit() float64 {
	for suffix, size := range map[string]float64{"_us": 1e-6, "_ms": 1e-3, "_mbps": 1e6, "_ghz": 1e9} {
		if strings.HasSuffix(k.name, suffix) {
			return size
		}
	}
	return 1
}
