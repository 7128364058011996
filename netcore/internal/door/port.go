package door

import (
	"context"
	"io"
	"net"
	"time"

	"github.com/mudd/mudd/netcore/internal/session"
)

// A port is a line that the program connects to, on loopback. It takes one connection.
type port struct {
	*keyboard
	listener *net.TCPListener
	conn     *net.TCPConn  // nil if the program never connected
	settled  chan struct{} // closed when conn is
}

func openPort(limit int) (*port, error) {
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return nil, err
	}
	p := &port{keyboard: newKeyboard(limit), listener: listener, settled: make(chan struct{})}
	go func() {
		defer close(p.settled)
		defer listener.Close()
		p.conn, _ = listener.AcceptTCP() // it fails when the run ends
	}()
	return p, nil
}

// connected waits until the program has connected or never will, and reports which.
func (p *port) connected() bool {
	<-p.settled
	return p.conn != nil
}

func (p *port) Close() {
	p.listener.Close()
	if p.connected() {
		p.conn.Close()
	}
}

func (*port) Resize(_, _ int) {}

func (p *port) Read(buffer []byte) ([]byte, session.Modes, error) {
	if !p.connected() {
		return nil, session.Modes{}, io.EOF
	}
	n, err := p.conn.Read(buffer)
	return buffer[:n], session.Modes{}, err
}

func (p *port) Serve(ctx context.Context, program *Program, v *visit) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		if p.connected() {
			p.feed(ctx, p.conn)
		}
	}()
	v.port = p.listener.Addr().(*net.TCPAddr).Port
	err := runWithoutTerminal(ctx, program, v, nil, p.Close)
	// These fail only for what is closed already.
	_ = p.listener.SetDeadline(time.Now().Add(tick)) // a connection may still be waiting
	if p.connected() {
		_ = p.conn.CloseRead() // a process that has escaped the session may still have the other end
	}
	return err
}
