package netcore

import (
	"os"
	"sync"
	"unsafe"
)

// Send never blocks, so a loop that falls far behind has to shed output. Large
// outputs go first, which spares the sessions that did not cause the backlog.
const (
	mailboxCrowded = 64 << 20
	mailboxFull    = 2 * mailboxCrowded
	smallOutput    = 4 << 10
	outputOverhead = int(unsafe.Sizeof(Output{}))
)

// A batch is the work that a loop takes from its mailbox at one time.
type batch struct {
	outputs    []Output    // each List is a part of recipients, and holds this loop's sessions only
	recipients []SessionID // the storage for those lists
	bytes      int
	tasks      []func()               // to run after the outputs; each sender waits, or sends few
	overrun    map[SessionID]struct{} // sessions that lost output
	lostToAll  int                    // outputs to All that were lost
	stage      stage
}

// A stage is how far shutting down has got.
type stage uint8

const (
	running  stage = iota
	closing        // end every session, and send what is left
	aborting       // drop every connection
)

// A mailbox is a loop's one ordered queue.
//
// Its doorbell is a socket that the loop polls like any other. The loop's own
// task queue would not do: gnet empties that before it reads sockets again, so
// steady output would shut out all input.
type mailbox struct {
	index, of SessionID // it serves the ids that leave this remainder
	bell      *os.File

	mu      sync.Mutex
	pending batch
	rung    bool
}

// post adds the outputs that concern this loop.
func (m *mailbox) post(outputs []Output) {
	m.mu.Lock()
	posted := false
	for i := range outputs {
		posted = m.add(&outputs[i]) || posted
	}
	m.unlock(posted)
}

func (m *mailbox) add(o *Output) bool {
	b := &m.pending
	if o.Kind == Status || b.stage != running {
		return false
	}
	start := len(b.recipients)
	if !o.All {
		if o.Session != 0 && o.Session%m.of == m.index {
			b.recipients = append(b.recipients, o.Session)
		}
		for _, id := range o.List {
			if id%m.of == m.index {
				b.recipients = append(b.recipients, id)
			}
		}
		if len(b.recipients) == start {
			return false
		}
	}
	list := b.recipients[start:]
	text := len(o.Text) + len(o.JSON)
	if b.bytes > mailboxFull || b.bytes > mailboxCrowded && text > smallOutput {
		b.shed(list)
		b.recipients = b.recipients[:start]
		return true
	}
	b.bytes += outputOverhead + text + 8*len(list)
	b.outputs = append(b.outputs, *o)
	kept := &b.outputs[len(b.outputs)-1]
	kept.List = list
	if o.Choices != nil {
		kept.Choices = new(*o.Choices)
		if reader := o.Choices.ScreenReader; reader != nil {
			kept.Choices.ScreenReader = new(*reader)
		}
	}
	return true
}

func (b *batch) shed(list []SessionID) {
	if len(list) == 0 {
		b.lostToAll++
	}
	if b.overrun == nil {
		b.overrun = map[SessionID]struct{}{}
	}
	for _, id := range list {
		b.overrun[id] = struct{}{}
	}
}

// run has the loop call task, unless it has stopped.
func (m *mailbox) run(task func()) {
	m.mu.Lock()
	m.pending.tasks = append(m.pending.tasks, task)
	m.unlock(true)
}

// runUnlessStopping reports whether the loop will call task before it starts to
// shut down. If not, it never will.
func (m *mailbox) runUnlessStopping(task func()) bool {
	m.mu.Lock()
	ok := m.pending.stage == running
	if ok {
		m.pending.tasks = append(m.pending.tasks, task)
	}
	m.unlock(ok)
	return ok
}

// advance wakes the loop, and moves it on to a stage if it is not past that.
func (m *mailbox) advance(to stage) {
	m.mu.Lock()
	m.pending.stage = max(m.pending.stage, to)
	m.unlock(true)
}

var ding = []byte{0}

// unlock also rings, if that is wanted and the loop has not been rung already.
func (m *mailbox) unlock(wake bool) {
	ring := wake && !m.rung
	m.rung = m.rung || wake
	m.mu.Unlock()
	if ring {
		_, _ = m.bell.Write(ding) // fails only once the loop has stopped
	}
}

// swap takes the pending batch into b, whose storage is reused for the next.
func (m *mailbox) swap(b *batch) {
	m.mu.Lock()
	*b, m.pending = m.pending, *b
	m.pending.stage, m.rung = b.stage, false
	m.mu.Unlock()
}

// reset empties a batch, keeping its storage unless that is unusually large.
func (b *batch) reset() {
	clear(b.outputs)
	clear(b.tasks)
	*b = batch{outputs: b.outputs[:0], recipients: b.recipients[:0], tasks: b.tasks[:0]}
	if cap(b.outputs)*outputOverhead+cap(b.recipients)*8 > maxScratch {
		*b = batch{}
	}
}
