package door

import (
	"context"
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/netcore/internal/session"
	"github.com/mudd/mudd/telnet"
)

// socketDescriptor is the first after standard error.
const socketDescriptor = 3

// A socket is a line whose far end the program inherits. It is one of a pair, and never the
// player's own, so it works over any transport and no other process can connect to it.
type socket struct {
	*keyboard
	ours, theirs *os.File
	parser       *telnet.Parser // nil unless the program speaks telnet
}

func openSocket(speaksTelnet bool, limit int) (*socket, error) {
	syscall.ForkLock.RLock() // so that no other door inherits them
	pair, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err == nil {
		unix.CloseOnExec(pair[0])
		unix.CloseOnExec(pair[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	err = unix.SetNonblock(pair[0], true) // so that Close ends a Read
	s := &socket{keyboard: newKeyboard(limit), ours: os.NewFile(uintptr(pair[0]), "door"), theirs: os.NewFile(uintptr(pair[1]), "door")}
	if err != nil {
		s.Close()
		return nil, err
	}
	if speaksTelnet {
		s.parser = &telnet.Parser{}
	}
	return s, nil
}

func (s *socket) Close() {
	s.ours.Close()
	s.theirs.Close()
}

func (*socket) Resize(_, _ int) {}

func (s *socket) Type(data []byte) session.Receipt {
	if s.parser != nil {
		data = telnet.AppendData(nil, data)
	}
	return s.keyboard.Type(data)
}

// Read leaves out any telnet commands, since the session has done its own negotiating.
func (s *socket) Read(buffer []byte) ([]byte, session.Modes, error) {
	n, err := s.ours.Read(buffer)
	if s.parser == nil {
		return buffer[:n], session.Modes{}, err
	}
	var output []byte
	for rest := buffer[:n]; len(rest) > 0; {
		var event telnet.Event
		if event, rest = s.parser.Next(rest); event.Kind == telnet.Data {
			output = append(output, event.Data...)
		}
	}
	return output, session.Modes{}, err
}

func (s *socket) Serve(ctx context.Context, p *Program, v *visit) error {
	// Closing would not end Read, if a process that has escaped the session still had the socket.
	defer control(s.theirs, func(fd int) error { return unix.Shutdown(fd, unix.SHUT_RDWR) })
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go s.feed(ctx, s.ours)
	return runWithoutTerminal(ctx, p, v, []*os.File{s.theirs}, func() { s.ours.Close() })
}
