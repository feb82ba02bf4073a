package trace

import (
	"bytes"
	"errors"
	"io"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
	"github.com/crosstalk-sim/crosstalk/internal/xmltoken"
)

// fcdReader reads SUMO's floating car data:
//
//	<fcd-export>
//	    <timestep time="0.00">
//	        <vehicle id="a" x="1.60" y="8.30" speed="0.00"/>
type fcdReader struct {
	xmltoken.Scanner
	table *table

	rooted bool
	inStep bool
	time   micros
}

func readFCD(in *textfile.Window, t *table) error {
	t.origin = fromSumoXML
	f := &fcdReader{Scanner: xmltoken.Scanner{In: in}, table: t}
	for {
		err := f.Next()
		switch {
		case errors.Is(err, io.EOF):
			return t.numbers.Finish(0)
		case err != nil:
		case f.Kind == xmltoken.StartTag || f.Kind == xmltoken.EmptyTag:
			err = f.element()
		case f.Kind == xmltoken.EndTag && f.Depth == 1:
			f.inStep = false
		case f.Kind == xmltoken.Comment && !f.rooted:
			f.readSumoOptions()
		case (f.Kind == xmltoken.Text || f.Kind == xmltoken.CData) && len(f.Name) > 0 && (f.Depth == 1 || f.Depth == 2 && f.inStep):
			err = tabular.Refusef(f.Line, "stray text %s between the elements; is a < missing?", tabular.Excerpt(f.Name))
		}
		if err != nil {
			return err
		}
	}
}

func (f *fcdReader) element() error {
	name := f.LocalName()
	if f.Depth == 0 {
		switch {
		case f.rooted:
			return tabular.Refusef(f.Line, "the element %s follows the end of the document; were two files joined?", tabular.Excerpt(name))
		case string(name) != "fcd-export":
			return tabular.Refusef(f.Line, "the root element is %s, not \"fcd-export\"; %s", tabular.Excerpt(name), remedyFor(string(name)))
		}
		f.rooted = true
		return nil
	}
	switch string(name) {
	case "vehicle":
		if !f.inStep {
			return tabular.Refusef(f.Line, "a vehicle stands outside any timestep")
		}
		return f.vehicle()
	case "person":
		if f.inStep {
			return f.person()
		}
	case "container":
		f.table.sumo.containers = true
	case "timestep":
		if f.Depth != 1 {
			return tabular.Refusef(f.Line, "a timestep stands inside another element; is an end tag missing?")
		}
		return f.timestep()
	}
	return nil
}

func (f *fcdReader) timestep() (err error) {
	for _, a := range f.Attrs {
		if string(a.Name) == "time" {
			if f.time, err = f.table.times.Parse(valueOf(a), f.Line); err != nil {
				return err
			}
			f.inStep = f.Kind == xmltoken.StartTag
			return f.table.addTime(f.time, f.Line)
		}
	}
	return tabular.Refusef(f.Line, "the timestep has no time")
}

// attributes are those of a vehicle or a person that are not numbers of its row.
type attributes struct{ id, kind, lane, lanePosition []byte }

func (f *fcdReader) vehicle() error {
	var a attributes
	r, err := f.position(&a)
	if err != nil {
		return err
	}
	return f.table.sumo.addVehicle(r, a.id, a.kind, a.lane, a.lanePosition, f.Line)
}

func (f *fcdReader) person() error {
	var a attributes
	for _, attr := range f.Attrs {
		if string(attr.Name) == "id" {
			a.id = valueOf(attr)
		}
	}
	if wanted, err := f.table.sumo.wantsPerson(a.id, f.Line); !wanted {
		return err
	}
	r, err := f.position(&a)
	if err != nil {
		return err
	}
	return f.table.sumo.addPerson(r, a.kind, f.Line)
}

// position reads the current element into a row, and its other attributes into rest.
func (f *fcdReader) position(rest *attributes) (row, error) {
	r := row{t: f.time, x: math.NaN(), y: math.NaN(), speed: math.NaN()}
	for _, a := range f.Attrs {
		var number *float64
		switch string(a.Name) {
		case "id":
			rest.id = valueOf(a)
		case "type":
			rest.kind = xmltoken.Unescape(a.Value)
		case "lane":
			rest.lane = a.Value
		case "pos":
			rest.lanePosition = a.Value
		case "x":
			number = &r.x
		case "y":
			number = &r.y
		case "speed":
			number = &r.speed
		}
		if number == nil {
			continue
		}
		v, ok := f.table.numbers.Parse(valueOf(a), f.Line)
		switch {
		case !math.IsNaN(*number):
			return r, tabular.Refusef(f.Line, "the %s has the attribute %s twice", f.LocalName(), a.Name)
		case ok:
			*number = v
		case number != &r.speed || !tabular.IsMissing(valueOf(a)):
			return r, tabular.Refusef(f.Line, "%s=%s is not a finite number; correct or remove the %s", a.Name, tabular.Excerpt(a.Value), f.LocalName())
		}
	}
	if math.IsNaN(r.x) || math.IsNaN(r.y) {
		return r, tabular.Refusef(f.Line, "the %s %s lacks x or y; include both in SUMO's --fcd-output.attributes", f.LocalName(), tabular.Excerpt(rest.id))
	}
	return r, nil
}

func valueOf(a xmltoken.Attr) []byte { return tabular.Trim(xmltoken.Unescape(a.Value)) }

// readSumoOptions looks at the options that SUMO quotes at the top of its
// output. They are a hint only: a network without a projection gives metres
// even with --fcd-output.geo.
func (f *fcdReader) readSumoOptions() {
	switch {
	case bytes.Contains(f.Name, []byte(`<fcd-output.geo value="true"`)):
		f.table.geoOption = "degrees"
	case bytes.Contains(f.Name, []byte(`<fcd-output value=`)):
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
