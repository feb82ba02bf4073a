package packet

import "github.com/crosstalk-sim/crosstalk/model/internal/event"

// frame is a packet on the air.
type frame struct {
	serial int64 // from 1
	queue  *queue
	// When the packet was generated and when it reached the head of its queue.
	generated, atHead tick
	start, end        tick

	footprint // only with reception by SINR
}

// abandoned reports whether the sender has left since the frame began.
func (f *frame) abandoned() bool { return f.queue.node.sending != f.serial }

// air holds the frames that are on the air.
type air struct {
	frames event.FIFO[*frame] // in the order of their ends
	// starts lists the latest frames in the order of their starts. Some may have ended.
	starts event.FIFO[event.Event[*frame]]
	sensed int // how many of starts, from the head, have been sensed
	spare  []*frame
}

// newFrame returns a frame for the caller to fill in and add.
func (a *air) newFrame() *frame {
	if len(a.spare) == 0 {
		return new(frame)
	}
	f := a.spare[len(a.spare)-1]
	a.spare = a.spare[:len(a.spare)-1]
	return f
}

// add puts a frame on the air that starts now.
func (a *air) add(f *frame) {
	a.starts.Push(event.Event[*frame]{At: f.start, Subject: f})
	a.frames.Push(f)
	// Only a frame that is shorter than an earlier one moves forward.
	for i := a.frames.Len() - 1; i > 0 && (*a.frames.At(i - 1)).end > f.end; i-- {
		*a.frames.At(i), *a.frames.At(i - 1) = *a.frames.At(i - 1), f
	}
}

// remove takes the frame that ends first off the air. It is valid until the next newFrame.
func (a *air) remove() *frame {
	f := a.frames.Pop()
	a.spare = append(a.spare, f)
	return f
}

func (a *air) nextEnd() tick {
	if a.frames.Len() == 0 {
		return never
	}
	return (*a.frames.At(0)).end
}

// nextStart is the start of the first frame that has not been sensed.
func (a *air) nextStart() tick {
	if a.sensed == a.starts.Len() {
		return never
	}
	return a.starts.At(a.sensed).At
}

// markSensed counts the frame of nextStart as sensed. It forgets the frames that
// started more than the sensing delay earlier, since they are not in the same slot.
func (a *air) markSensed(delay tick) {
	for oldest := a.nextStart() - delay; a.starts.At(0).At < oldest; a.sensed-- {
		a.starts.Pop()
	}
	a.sensed++
}
