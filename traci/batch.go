package traci

import (
	"encoding/binary"
	"errors"
)

// Batch is a list of commands that are sent together and run in order. A command
// that SUMO refuses does not stop the others. The zero value is empty and
// ready; a batch that is reset and filled again does not allocate.
//
// Fill it with [Getter.QueueGet], [Setter.QueueSet] and [Batch.Step], then give
// it to [Client.Do], or to [Client.Send] and later [Client.Receive]. It may be
// sent any number of times, but not changed while it waits for answers.
type Batch struct {
	out        encoder
	commands   []command
	messages   []message
	longIDs    bool    // some object id is over maxSafeID
	unanswered int     // messages that were sent and are not yet answered
	failures   []error // of the last run
	value      decoder // kept here so that decoding does not allocate
}

// command is what is needed to read a command's answer.
type command struct {
	id       byte
	domain   Domain
	variable byte
	object   string
	isGet    bool
	typ      storer // nil drops a get's value
	dst      any
	rest     answerReader // reads what follows the status of other commands
}

type answerReader interface {
	readAnswer(d *decoder, command byte)
}

// message is a range of a batch's bytes and of its commands.
type message struct{ start, end, first, last int }

// Reset empties the batch.
func (b *Batch) Reset() {
	clear(b.commands)
	*b = Batch{out: b.out[:0], commands: b.commands[:0], messages: b.messages[:0]}
}

// Len returns the number of commands.
func (b *Batch) Len() int { return len(b.commands) }

// Step adds one simulation step. Commands added after it see the new state. The
// step's subscription results replace those in r, unless r is nil.
func (b *Batch) Step(r *Results) { b.stepTo(0, r) }

func (b *Batch) stepTo(time float64, r *Results) {
	c := command{id: cmdStep}
	if r != nil {
		c.rest = r
	}
	start := b.open(c)
	b.out.double(time)
	b.close(start)
}

func (b *Batch) get(a address, object string, typ storer, dst any) {
	start := b.open(command{id: byte(a.domain), domain: a.domain, variable: a.id, object: object, isGet: true, typ: typ, dst: dst})
	b.out.byte(a.id)
	b.out.string(object)
	b.out = append(b.out, a.param...)
	b.close(start)
}

// open starts a command. A step gets a message of its own, for two reasons. SUMO
// runs the commands after a step in the same message before that step. And with
// several clients, it sends the answers to those before a step to the wrong client.
func (b *Batch) open(c command) int {
	n := len(b.commands)
	if n == 0 || c.id == cmdStep || b.commands[n-1].id == cmdStep {
		b.messages = append(b.messages, message{start: len(b.out), first: n})
		b.out.int(0)
	}
	b.commands = append(b.commands, c)
	b.longIDs = b.longIDs || len(c.object) > maxSafeID
	return b.out.open(c.id)
}

func (b *Batch) close(start int) {
	b.out.close(start)
	m := &b.messages[len(b.messages)-1]
	m.end, m.last = len(b.out), len(b.commands)
	binary.BigEndian.PutUint32(b.out[m.start:], uint32(m.end-m.start))
}

// decode reads the answer to one message. It returns an error only if the
// answer is malformed, and notes refusals in b.failures.
func (b *Batch) decode(m message, d *decoder) error {
	for i := m.first; i < m.last && d.err == nil; i++ {
		c := &b.commands[i]
		code, reason := d.status(c.id)
		switch {
		case code != statusOK:
			b.failures = append(b.failures, &RefusedError{
				Command: c.id, Object: c.object, Reason: string(reason), NotImplemented: code == statusNotImplemented,
			})
		case c.isGet:
			b.decodeGet(c, d)
		case c.rest != nil:
			c.rest.readAnswer(d, c.id)
		}
	}
	return d.err
}

func (b *Batch) decodeGet(c *command, d *decoder) {
	v := &b.value
	*v = decoder{rest: d.block(c.id + answerOffset)}
	if variable, object := v.byte(), v.bytes(); variable != c.variable || string(object) != c.object {
		d.malformed("variable 0x%02x of %.40q where 0x%02x of %q is due", variable, object, c.variable, c.object)
		return
	}
	if c.typ != nil {
		c.typ.store(v, c.dst)
	}
	if errors.Is(v.err, ErrType) {
		b.failures = append(b.failures, v.err)
	} else if v.err != nil {
		d.fail(v.err)
	}
}
