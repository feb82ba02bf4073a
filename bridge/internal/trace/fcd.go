package trace

import (
	"bytes"
	"errors"
	"io"
	"math"
)

// fcdReader reads SUMO's floating car data:
//
//	<fcd-export>
//	    <timestep time="0.00">
//	        <vehicle id="a" x="1.60" y="8.30" speed="0.00"/>
type fcdReader struct {
	xmlScanner
	table *table

	rooted bool
	inStep bool
	time   micros
}

func readFCD(in *input, t *table) error {
	t.origin = fromSumoXML
	f := &fcdReader{xmlScanner: xmlScanner{in: in}, table: t}
	for {
		err := f.next()
		switch {
		case errors.Is(err, io.EOF):
			return t.numbers.finish(0)
		case err != nil:
		case f.kind == startTag || f.kind == emptyTag:
			err = f.element()
		case f.kind == endTag && f.depth == 1:
			f.inStep = false
		case f.kind == comment && !f.rooted:
			f.readSumoOptions()
		case f.kind == text && len(f.name) > 0 && (f.depth == 1 || f.depth == 2 && f.inStep):
			err = faultf(f.line, "stray text %s between the elements; is a < missing?", show(f.name))
		}
		if err != nil {
			return err
		}
	}
}

func (f *fcdReader) element() error {
	name := f.localName()
	if f.depth == 0 {
		switch {
		case f.rooted:
			return faultf(f.line, "the element %s follows the end of the document; were two files joined?", show(name))
		case string(name) != "fcd-export":
			return faultf(f.line, "the root element is %s, not \"fcd-export\"; %s", show(name), remedyFor(string(name)))
		}
		f.rooted = true
		return nil
	}
	switch string(name) {
	case "vehicle":
		if !f.inStep {
			return faultf(f.line, "a vehicle stands outside any timestep")
		}
		return f.vehicle()
	case "timestep":
		if f.depth != 1 {
			return faultf(f.line, "a timestep stands inside another element; is an end tag missing?")
		}
		return f.timestep()
	}
	return nil
}

func (f *fcdReader) timestep() (err error) {
	for _, a := range f.attrs {
		if string(a.name) == "time" {
			if f.time, err = f.table.times.parse(a.text(), f.line); err != nil {
				return err
			}
			f.inStep = f.kind == startTag
			return f.table.addTime(f.time, f.line)
		}
	}
	return faultf(f.line, "the timestep has no time")
}

func (f *fcdReader) vehicle() error {
	var id []byte
	r := row{t: f.time, x: math.NaN(), y: math.NaN(), speed: math.NaN()}
	for _, a := range f.attrs {
		var number *float64
		switch string(a.name) {
		case "id":
			id = a.text()
			continue
		case "x":
			number = &r.x
		case "y":
			number = &r.y
		case "speed":
			number = &r.speed
		default:
			continue
		}
		v, ok := f.table.numbers.parse(a.text(), f.line)
		switch {
		case !math.IsNaN(*number):
			return faultf(f.line, "the vehicle has the attribute %s twice", a.name)
		case ok:
			*number = v
		case number != &r.speed || !isMissing(a.text()):
			return faultf(f.line, "%s=%s is not a finite number; correct or remove the vehicle", a.name, show(a.value))
		}
	}
	if math.IsNaN(r.x) || math.IsNaN(r.y) {
		return faultf(f.line, "the vehicle %s lacks x or y; include both in SUMO's --fcd-output.attributes", show(id))
	}
	return f.table.add(r, id, f.line)
}

// readSumoOptions looks at the options that SUMO quotes at the top of its
// output. They are a hint only: a network without a projection gives metres
// even with --fcd-output.geo.
func (f *fcdReader) readSumoOptions() {
	switch {
	case bytes.Contains(f.name, []byte(`<fcd-output.geo value="true"`)):
		f.table.geoOption = "degrees"
	case bytes.Contains(f.name, []byte(`<fcd-output value=`)):
		f.table.geoOption = "metres"
	}
}

// remedyFor says what to do with another kind of XML file.
func remedyFor(root string) string {
	switch root {
	case "routes", "additional", "add":
		return "this is a part of a SUMO scenario, so give the .sumocfg that names it"
	case "osm":
		return "this is an OpenStreetMap file, of which `crosstalk import --osm` makes a scenario"
	}
	return "SUMO writes a trace with --fcd-output"
}
