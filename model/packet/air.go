package packet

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
	frames fifo[*frame] // in the order of their ends
	// starts lists the latest frames in the order of their starts. The first of
	// them, as many as sensed, have been sensed and may even have ended.
	starts fifo[event[*frame]]
	sensed int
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
	a.starts.push(event[*frame]{f.start, f})
	a.frames.push(f)
	// Only a frame that is shorter than an earlier one moves forward.
	for i := a.frames.size - 1; i > 0 && (*a.frames.at(i - 1)).end > f.end; i-- {
		*a.frames.at(i), *a.frames.at(i - 1) = *a.frames.at(i - 1), f
	}
}

// remove takes the frame that ends first off the air. It is valid until the next newFrame.
func (a *air) remove() *frame {
	f := a.frames.pop()
	a.spare = append(a.spare, f)
	return f
}

func (a *air) nextEnd() tick {
	if a.frames.size == 0 {
		return never
	}
	return (*a.frames.at(0)).end
}

// nextStart is the start of the first frame that has not been sensed.
func (a *air) nextStart() tick {
	if a.sensed == a.starts.size {
		return never
	}
	return a.starts.at(a.sensed).at
}

// markSensed moves past that frame, and forgets the starts that are more than the
// sensing delay before it.
func (a *air) markSensed(delay tick) {
	for oldest := a.nextStart() - delay; a.starts.at(0).at < oldest; a.sensed-- {
		a.starts.drop(1)
	}
	a.sensed++
}
