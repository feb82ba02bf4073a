package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/messages"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// Radio is an 802.11p model: one from package paper, refined or packet, or
// your own.
type Radio = radio.Model

// Fallible is an optional interface of a [Radio]. If Err returns an error after
// a step, the run ends with it, and that step does not reach the sinks.
type Fallible interface{ Err() error }

// Guard can end a run before a step's work is done, for example because memory
// would run out. Run returns its error, and puts the time before that of CheckLinks.
type Guard interface {
	// CheckVehicles is called before the hearing network is built.
	CheckVehicles(f *Frame) error
	// CheckLinks is called while the links of a *propagation.Channel are listed, whenever
	// they outgrow those of all earlier steps.
	CheckLinks(size propagation.Size) error
	// CheckRadios is called before the model evaluates that network.
	CheckRadios(f *radio.Frame) error
}

// Sink receives every step of a run, in order and from one goroutine at a time.
type Sink interface {
	// Write must copy what it wants to keep, since s is reused. An error ends the run.
	Write(s *Step) error
}

// SinkFunc makes a Sink of a function.
type SinkFunc func(s *Step) error

// Write calls f.
func (f SinkFunc) Write(s *Step) error { return f(s) }

// Options describes the radios of a run. Step and Hearing are required.
type Options struct {
	Step float64 // s between the source's frames
	// Hearing may be or embed a *propagation.Channel, which adds shadowing and reception by SINR.
	Hearing hearing.Rule
	// Range, RingReach and Messages are those of [radio.Builder].
	Range, RingReach float64
	Messages         *messages.Params
	// Equipped picks the vehicles that have a radio; nil gives one to all.
	Equipped func(id string) bool
	// HasRadio further limits the radios of those vehicles, by their state at each
	// step; nil leaves all on. Persons and roadside units always have a radio.
	HasRadio func(v Vehicle) bool
	// Roadside lists radios that stand still. Without a Profile, they send and receive like vehicles.
	Roadside []Vehicle
	// Profile, unless it is nil, describes each vehicle, person and roadside unit. It is asked
	// when one enters or changes its type. Profiles must then have one of each kind; see [radio.Frame].
	Profile  func(v Vehicle) *station.Profile
	Profiles []*station.Profile
	// Area limits the results to the places that it accepts, while radios
	// elsewhere still interfere; nil accepts all.
	Area func(at r2.Vec) bool
	// Links are reported one by one whenever both ends are present.
	Links []Link
	// Workers is the number of threads, 0 for every core. Results do not depend on it.
	Workers int
	// Guard is asked about every step; it may be nil.
	Guard Guard
	// Seed decides the receptions that are drawn for a [Listener] or a [ListeningSink].
	Seed uint64
	// LinksOnly gives a Listener only the receptions on Links, which costs less than all.
	LinksOnly bool
}

// Run steps the source to its end and hands each step's results to the sinks.
// It leaves closing the source to the caller. If the source fails or ctx ends,
// the frames read before that still reach the sinks.
func Run(ctx context.Context, source Source, model Radio, o Options, sinks ...Sink) error {
	if !(o.Step > 0) || o.Hearing == nil {
		return errors.New("bridge: Options needs a positive Step and a Hearing rule")
	}
	if o.Messages != nil {
		if err := o.Messages.Validate(); err != nil {
			return fmt.Errorf("bridge: %w", err)
		}
	}
	for _, profile := range o.Profiles {
		if err := profile.Validate(); err != nil {
			return fmt.Errorf("bridge: a station's %w", err)
		}
	}
	r := newRoster(o)
	if o.Guard != nil {
		r.builder.Reserve = o.Guard.CheckLinks
	}
	listener, listens := source.(Listener)
	receiver, asked := radio.Receiver{Model: model, Seed: o.Seed}, askedBy(sinks)
	if listens {
		r.listening = radio.ListenAll
		if o.LinksOnly {
			r.listening = radio.ListenLinks
		}
	}
	ctx, stopReading := context.WithCancel(ctx)
	defer stopReading()
	read := func(s *Step) error {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		return source.Next(ctx, &s.frame)
	}
	prepare := func(s *Step) error {
		if o.Guard != nil {
			if err := o.Guard.CheckVehicles(&s.frame); err != nil {
				return err
			}
		}
		if err := r.prepare(s); err != nil {
			return fmt.Errorf("at %g s: %w", s.frame.Time, err)
		}
		if o.Guard != nil {
			return o.Guard.CheckRadios(&s.Radio)
		}
		return nil
	}
	evaluate := func(s *Step) error {
		s.Radio.Listen = max(r.listening, asked)
		if s.Radio.Listen != radio.ListenNone {
			receiver.Step(&s.Radio, &s.Result)
			s.Missed = append(s.Missed[:0], receiver.Missed...)
		} else {
			model.Step(&s.Radio, &s.Result)
		}
		if m, ok := model.(Fallible); ok && m.Err() != nil {
			return fmt.Errorf("at %g s: %w", s.Time, m.Err())
		}
		if listens {
			return listener.Listen(s.only(r.listening))
		}
		return nil
	}
	write := func(s *Step) error {
		for _, sink := range sinks {
			if err := sink.Write(s); err != nil {
				return err
			}
		}
		return nil
	}
	stages := []stage{read, prepare, evaluate, write}
	switch channel := propagation.ChannelOf(o.Hearing); {
	case o.Workers == 1:
		stages = []stage{inTurn(stages...)}
	case listens: // The source needs a step's receptions before it moves on.
		stages = []stage{inTurn(read, prepare, evaluate), write}
	case channel != nil && channel.Params().SINR: // All steps share one list of links.
		stages = []stage{read, inTurn(prepare, evaluate), write}
	}
	if err := sideBySide(stopReading, stages...); err != io.EOF { //nolint:errorlint // A wrapped EOF is a cut input, not the end.
		return err
	}
	return nil
}
