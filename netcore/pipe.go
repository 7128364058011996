package netcore

import (
	"context"
	"errors"
	"io"
	"time"
)

const (
	pipeRead = 64 << 10
	// maxNotices is how many may wait for a peer. Later ones are dropped.
	maxNotices = 64
	// A service's requests may be so small that their framing is several times their size.
	pipeFraming = 4
)

// A pipe carries the session of a Login.Service. Its link never gets a stream.
type pipe struct {
	outputs  chan Output   // to write: the notices, and one Pipe
	answered chan struct{} // the handler will take another Piped

	// These are for the loop, until the link has gone.
	ended, succeeded bool
}

// Pipe joins conn to one of the handler's services, for a seat that Authenticate has passed.
// The player does not enter. Nothing is read unless the handler accepts, and what it says
// in words goes to notices. Pipe returns when the session or ctx has ended, and reports
// whether the service succeeded. The caller must then close conn, which may still be in use.
//
// It may be called from several goroutines at once, but not beside Authenticate or Enter.
func (seat *Seat) Pipe(ctx context.Context, service string, conn io.ReadWriter, notices io.Writer) (succeeded bool) {
	if seat.verified == nil {
		return false
	}
	login := *seat.verified
	login.Service = service
	p := &pipe{outputs: make(chan Output, maxNotices+1), answered: make(chan struct{}, 1)}
	l, id := seat.server.assign()
	k := startLink(l, id, &seat.overhead, func(k *link) {
		k.pipe = p
		k.openForLogin(seat.address, seat.Via, &login)
	})
	if k == nil {
		return false
	}
	defer context.AfterFunc(ctx, k.hangUp)()

	written := make(chan struct{})
	go p.read(k, seat, conn)
	go func() {
		defer close(written)
		p.write(k, conn, notices)
	}()
	<-k.gone
	select {
	case <-written:
		return p.succeeded
	case <-time.After(farewellTime):
		return false
	}
}

// take is applyOutput for a pipe.
func (p *pipe) take(k *link, o *Output) {
	switch {
	case o.All:
	case o.Kind == Text:
		if len(p.outputs) < maxNotices {
			p.outputs <- Output{Kind: Text, Text: o.Text}
		}
	case o.Kind == Pipe && o.Text == "":
		p.succeeded = p.ended
		select {
		case p.answered <- struct{}{}:
		default:
		}
	case o.Kind == Pipe && len(p.outputs) < cap(p.outputs):
		p.outputs <- Output{Kind: Pipe, Text: o.Text}
	default: // Close, or a handler that has not kept to its part
		k.conn.drop(k.loop)
	}
}

// report gives the handler a Piped event, unless the session has gone.
func (p *pipe) report(k *link, data []byte, last bool) {
	event := Event{Kind: Piped, Session: k.conn.id(), Text: string(data), Last: last}
	k.onLoop(func() {
		p.ended = p.ended || last
		k.overhead.refund(k.loop.env.Now, pipeFraming*len(data)+answerFraming)
		k.loop.events.events = append(k.loop.events.events, event)
	})
}

func (p *pipe) awaitAnswer(k *link) bool {
	select {
	case <-p.answered:
		return true
	case <-k.gone:
		return false
	}
}

func (p *pipe) read(k *link, seat *Seat, from io.Reader) {
	if !p.awaitAnswer(k) {
		return
	}
	seat.pipes.Add(1)
	defer seat.pipes.Add(-1)
	buffer := make([]byte, pipeRead)
	for {
		n, err := from.Read(buffer)
		if n > 0 {
			p.report(k, buffer[:n], false)
			if !p.awaitAnswer(k) {
				return
			}
		}
		if errors.Is(err, io.EOF) {
			p.report(k, nil, true)
			return
		} else if err != nil {
			k.hangUp()
			return
		}
	}
}

// write sends the outputs as they come, until the session has gone and none is left.
func (p *pipe) write(k *link, to, notices io.Writer) {
	stalled := time.AfterFunc(stallTime, k.hangUp)
	defer stalled.Stop()
	for {
		stalled.Stop()
		o, ok := p.next(k)
		if !ok {
			break
		}
		stalled.Reset(stallTime)
		if o.Kind == Text {
			_, _ = io.WriteString(notices, o.Text+"\r\n") // the service can do without them
		} else if _, err := io.WriteString(to, o.Text); err != nil {
			k.hangUp()
			return
		} else {
			p.report(k, nil, false)
		}
	}
	if k.restarting.Load() {
		_, _ = io.WriteString(notices, streamFarewell+"\r\n")
	}
}

func (p *pipe) next(k *link) (Output, bool) {
	select {
	case o := <-p.outputs:
		return o, true
	case <-k.gone:
	}
	if len(p.outputs) == 0 {
		return Output{}, false
	}
	return <-p.outputs, true
}
