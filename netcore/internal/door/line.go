package door

import (
	"context"
	"io"
	"sync"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
)

// A line joins one run to its program. Only Serve and Read wait, and each is for one goroutine.
type line interface {
	// Serve returns when the program has ended. Ending ctx hangs up on it.
	Serve(ctx context.Context, p *Program, v *visit) error
	// Read waits for output, which it puts in buffer, or for a change of settings. It
	// fails once the program has ended and all that it wrote is read.
	Read(buffer []byte) (output []byte, _ session.Modes, _ error)
	Settings() session.Modes

	// Type takes what a keyboard would send, in which Enter is CR.
	Type(data []byte) session.Receipt
	Press(key controlKey) session.Receipt
	Resize(width, height int)
	// SetExternal says whether the client edits and echoes.
	SetExternal(on bool)
	Close()
}

// openLine makes the kind of line that a program wants. Up to limit bytes can be typed ahead.
func openLine(p *Program, screen session.Terminal, limit int) (line, error) {
	switch {
	case p.Remote != nil:
		return newRemote(int(screen.Width), int(screen.Height), limit), nil
	case p.IO == "port":
		return openPort(limit)
	case p.hasSocket():
		return openSocket(p.IO == "telnet", limit)
	}
	return openTerminal(int(screen.Width), int(screen.Height), limit, p.charset() == render.UTF8)
}

// A keyboard is the input of a line that has no terminal. Its program takes each key as it
// comes, and does its own echoing.
type keyboard struct {
	limit int
	wake  chan struct{}

	mu    sync.Mutex
	typed []byte // not yet given to the program
}

func newKeyboard(limit int) *keyboard { return &keyboard{limit: limit, wake: make(chan struct{}, 1)} }

var usualKeys = map[controlKey]byte{keyInterrupt: 0x03, keyEndOfFile: 0x04, keyErase: '\b', keyKill: 0x15, keySuspend: 0x1a, keyQuit: 0x1c}

func (*keyboard) Settings() session.Modes { return session.Modes{} }

func (*keyboard) SetExternal(bool) {}

func (k *keyboard) Press(key controlKey) session.Receipt { return k.Type([]byte{usualKeys[key]}) }

func (k *keyboard) Type(data []byte) session.Receipt {
	k.mu.Lock()
	defer k.mu.Unlock()
	if len(k.typed)+len(data) > k.limit {
		return session.Receipt{Dropped: true}
	}
	k.typed = append(k.typed, data...)
	select {
	case k.wake <- struct{}{}:
	default:
	}
	return session.Receipt{Accepted: len(data)}
}

// feed writes what is typed, as fast as it is taken, until that fails or ctx ends.
func (k *keyboard) feed(ctx context.Context, to io.Writer) {
	for {
		select {
		case <-k.wake:
		case <-ctx.Done():
			return
		}
		k.mu.Lock()
		typed := k.typed
		k.typed = nil
		k.mu.Unlock()
		if _, err := to.Write(typed); err != nil {
			return
		}
	}
}
