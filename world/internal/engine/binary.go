package engine

import (
	"context"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/files"
)

// A binaryLine is a [files.Line] through a [netcore.Door] that leads to the handler. A job
// uses it while the session waits for that job. At most one piece is on its way in each
// direction, so the game's goroutine only ever passes pieces on, and never waits.
type binaryLine struct {
	ctx     context.Context
	engine  *Engine
	session *Session

	input    chan string
	writable chan struct{}
	returned chan struct{} // closed when the door has ended
}

func newBinaryLine(ctx context.Context, e *Engine, s *Session) *binaryLine {
	return &binaryLine{ctx: ctx, engine: e, session: s,
		input: make(chan string, 1), writable: make(chan struct{}, 1), returned: make(chan struct{})}
}

// handle takes a session's Piped or Returned, on the game's goroutine.
func (k *binaryLine) handle(event *netcore.Event) {
	k.session.active = k.engine.Now().Unix()
	switch {
	case event.Kind == netcore.Returned:
		delete(k.engine.Sessions.lines, k.session)
		close(k.returned)
	case event.Text == "":
		offer(k.writable, struct{}{})
	default:
		offer(k.input, event.Text)
	}
}

// offer sends a value, unless the other end has sent out of turn and there is no room.
func offer[T any](to chan T, value T) {
	select {
	case to <- value:
	default:
	}
}

// post sends an output, unless the door has ended.
func (k *binaryLine) post(o netcore.Output) error {
	err := k.engine.Between(func() {
		ss := k.engine.Sessions
		if o.Kind == netcore.Door && !k.session.closed {
			ss.lines[k.session] = k
		}
		if ss.lines[k.session] == k {
			k.engine.outbox.post(k.session, 0, o)
		}
	})
	if err != nil {
		return files.ErrHungUp
	}
	return nil
}

func (k *binaryLine) Open(farewell string) error {
	if err := k.post(netcore.Output{Kind: netcore.Door, Unpaced: true, Question: true, Text: farewell}); err != nil {
		return err
	}
	select {
	case <-k.writable:
		k.writable <- struct{}{}
		return nil
	case <-k.returned:
		return files.ErrNotBinary
	case <-k.ctx.Done():
		return files.ErrHungUp
	}
}

func (k *binaryLine) Read(wait time.Duration) ([]byte, error) {
	if wait <= 0 && len(k.input) == 0 {
		return nil, nil
	}
	var timeout <-chan time.Time
	if len(k.input) == 0 {
		timeout = time.After(wait)
	}
	select {
	case data := <-k.input:
		return []byte(data), k.post(netcore.Output{Kind: netcore.Pipe})
	case <-timeout:
		return nil, nil
	case <-k.returned:
	case <-k.ctx.Done():
	}
	return nil, files.ErrHungUp
}

func (k *binaryLine) Write(data []byte) error {
	select {
	case <-k.writable:
		return k.post(netcore.Output{Kind: netcore.Pipe, Text: string(data)})
	case <-k.returned:
	case <-k.ctx.Done():
	}
	return files.ErrHungUp
}

// Close returns when the session can be given a prompt again.
func (k *binaryLine) Close(reason string) {
	if k.post(netcore.Output{Kind: netcore.Unpipe, Text: reason}) != nil {
		return
	}
	select {
	case <-k.returned:
	case <-k.ctx.Done():
	}
}
