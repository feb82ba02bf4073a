package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/crosstalk-sim/crosstalk/traci"
)

var errPortTaken = errors.New("another program took its port")

// StartSUMO starts SUMO as a child process and returns when it has loaded its
// scenario. The context bounds the start only. The child does not outlive
// [SUMO.Close] or this process.
func StartSUMO(ctx context.Context, o SUMOOptions) (*SUMO, error) {
	return startSUMO(ctx, o, reservePort)
}

type portPicker func() (port int, release func(), err error)

func startSUMO(ctx context.Context, o SUMOOptions, pick portPicker) (*SUMO, error) {
	if o.Note == nil {
		o.Note = func(string) {}
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	binary, err := FindSUMO(o.Binary, o.GUI)
	if err != nil {
		return nil, err
	}
	folder, err := openSUMOFolder(o.Dir)
	if err != nil {
		return nil, fmt.Errorf("cannot keep SUMO's output: %w", err)
	}
	command := newSUMOCommand(binary, &o, folder.outputs)
	defer command.close()

	s := &SUMO{folder: folder, note: o.Note}
	if o.GUI {
		s.painter = newPainter()
	}
	const attempts = 5
	for range attempts {
		if err = s.launch(ctx, command, pick, &o); !errors.Is(err, errPortTaken) {
			break
		}
	}
	if err != nil {
		folder.close()
		return nil, err
	}
	if o.GUI {
		if err := s.showPaint(ctx); err != nil {
			o.Note("sumo-gui keeps the scenario's colour scheme, which may not show PDR: " + err.Error())
		}
	}
	o.noteStep()
	s.noteVersion()
	return s, nil
}

// launch tries one port. If it fails, no child is left.
func (s *SUMO) launch(ctx context.Context, command *sumoCommand, pick portPicker, o *SUMOOptions) error {
	port, release, err := pick()
	if err != nil {
		return fmt.Errorf("cannot find a port for SUMO: %w", err)
	}
	defer release()
	if s.child, err = startSUMOChild(command, port, s.folder.log); err != nil {
		return err
	}
	loading, limit := ctx, o.limit(o.LoadTimeout, 10*time.Minute)
	if limit > 0 {
		var cancel context.CancelFunc
		loading, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if s.client, err = s.child.connect(loading, port); err == nil {
		s.client.Timeout = o.limit(o.Timeout, 30*time.Second)
		if err = s.readClock(loading); err == nil {
			return nil
		}
	}
	defer s.child.kill()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case loading.Err() != nil:
		return s.failure(fmt.Sprintf("SUMO did not finish loading within %v, and was stopped", limit), traci.ErrTimeout)
	case !s.child.ends(exitGrace):
		return s.failure("SUMO could not start: "+err.Error(), err)
	}
	words := s.child.lastWords()
	if strings.Contains(words, "Unable to create listening socket") {
		return s.failure("SUMO could not start: "+words, errPortTaken)
	}
	if o.GUI && strings.Contains(words, "unable to open display") {
		words += "; sumo-gui needs a display, such as that of xvfb-run"
	}
	return s.failure("SUMO could not start: "+words, ErrSUMOLoad)
}

// sumoFolder is where a child's files go.
type sumoFolder struct {
	log       *os.File
	outputs   string // absolute
	temporary string // the folder to remove at the end, if any
}

func openSUMOFolder(dir string) (f *sumoFolder, err error) {
	f = &sumoFolder{}
	if dir == "" {
		if f.temporary, err = os.MkdirTemp("", "crosstalk-sumo-"); err != nil {
			return nil, err
		}
	}
	dir = cmp.Or(dir, f.temporary)
	if f.outputs, err = filepath.Abs(filepath.Join(dir, SUMOOutputFolder)); err != nil {
		return nil, err
	}
	if err = os.MkdirAll(f.outputs, 0o777); err != nil {
		return nil, err
	}
	f.log, err = os.OpenFile(filepath.Join(dir, SUMOLogFile), os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o666)
	return f, err
}

// close reports whether files of the scenario's own are left.
func (f *sumoFolder) close() (kept bool) {
	_ = f.log.Close()
	if f.temporary != "" {
		_ = os.RemoveAll(f.temporary)
		return false
	}
	return errors.Is(os.Remove(f.outputs), fs.ErrExist) // not empty
}
