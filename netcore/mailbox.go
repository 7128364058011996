package netcore

import (
	"net"
	"os"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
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
// It wakes the loop by writing to a socket that the loop polls like any other.
// gnet's own task queue would not do: gnet empties that before it reads sockets
// again, so steady output would shut out all input.
type mailbox struct {
	index     int // of its loop
	placement *placement
	wakeup    *os.File // the writing end of that socket

	mu      sync.Mutex
	pending batch
	woken   bool // and the loop has not taken the batch since
}

// newWakeupPair returns the two ends of the socket by which a mailbox wakes its loop.
func newWakeupPair() (writer *os.File, reader net.Conn, err error) {
	syscall.ForkLock.RLock()
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err == nil {
		unix.CloseOnExec(fds[0])
		unix.CloseOnExec(fds[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	writer = os.NewFile(uintptr(fds[0]), "wakeup")
	far := os.NewFile(uintptr(fds[1]), "wakeup")
	defer far.Close()
	if reader, err = net.FileConn(far); err != nil {
		writer.Close()
		return nil, nil, err
	}
	return writer, reader, nil
}

// post adds the outputs that concern this loop, and reports whether there were any.
// If they are light it leaves the loop asleep, and the caller must see to them.
func (m *mailbox) post(outputs []Output, light bool) (posted bool) {
	m.mu.Lock()
	for i := range outputs {
		posted = m.add(&outputs[i]) || posted
	}
	m.unlock(posted && !light)
	return posted
}

// add reports whether the loop has more to do because of an output.
func (m *mailbox) add(o *Output) bool {
	b := &m.pending
	if o.Kind == Status || b.stage != running {
		return false
	}
	start := len(b.recipients)
	if !o.All {
		if o.Session != 0 && m.placement.indexOf(o.Session) == m.index {
			b.recipients = append(b.recipients, o.Session)
		}
		for _, id := range o.List {
			if m.placement.indexOf(id) == m.index {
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

// shed notes that an output for the list, or for All if that is empty, was dropped.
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

// wake has the loop take a turn.
func (m *mailbox) wake() { m.advance(running) }

var wakeByte = []byte{0}

// unlock releases the mutex. If wake is set it wakes the loop, unless that has been done already.
func (m *mailbox) unlock(wake bool) {
	write := wake && !m.woken
	m.woken = m.woken || wake
	m.mu.Unlock()
	if write {
		_, _ = m.wakeup.Write(wakeByte) // fails only once the loop has stopped
	}
}

// swap takes the pending batch into b, whose storage is reused for the next.
func (m *mailbox) swap(b *batch) {
	m.mu.Lock()
	*b, m.pending = m.pending, *b
	m.pending.stage, m.woken = b.stage, false
	m.mu.Unlock()
}

// swapUnlessWoken is swap for a borrowed turn. Until the loop is woken, the batch has
// only light outputs.
func (m *mailbox) swapUnlessWoken(b *batch) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.woken {
		return false
	}
	*b, m.pending = m.pending, *b
	m.pending.stage = b.stage
	return true
}

// reset empties a batch, keeping its storage unless that is unusually large.
func (b *batch) reset() {
	clear(b.outputs)
	clear(b.tasks)
	*b = batch{outputs: b.outputs[:0], recipients: b.recipients[:0], tasks: b.tasks[:0]}
	if cap(b.outputs)*outputOverhead+cap(b.recipients)*8 > session.MaxScratch {
		*b = batch{}
	}
}
