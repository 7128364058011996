package copyover

import (
	"net"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// A ListenFunc opens the TCP port that a flag, such as "--port", has set.
type ListenFunc func(host string, port int, flag string) (net.Listener, error)

// A passedListener is a listening socket in a Handover.
type passedListener struct {
	Host     string
	Port, FD int
}

// matches reports whether the socket is the one that the settings ask for.
func (l passedListener) matches(host string, port int) bool {
	return l.Port != 0 && l.Host == host && (l.Port == port || port == 0)
}

// Ports keeps track of a run's listening sockets, so that they stay open from one
// run to the next and no connection is refused.
type Ports struct {
	listen    ListenFunc
	inherited map[string]passedListener // those that Listen has not taken
	open      map[string]openListener
}

type openListener struct {
	*net.TCPListener
	host string
}

// Ports takes over the sockets in h. Any others are opened with listen.
func (h *Handover) Ports(listen ListenFunc) *Ports {
	return &Ports{listen: listen, inherited: h.Listeners, open: map[string]openListener{}}
}

// Listen is a ListenFunc. It returns the last run's socket for the flag, unless
// the host or the port has changed.
func (p *Ports) Listen(host string, port int, flag string) (l net.Listener, err error) {
	if passed := p.inherited[flag]; passed.matches(host, port) {
		delete(p.inherited, flag)
		file := os.NewFile(uintptr(passed.FD), flag)
		defer file.Close()
		l, err = net.FileListener(file)
	} else {
		l, err = p.listen(host, port, flag)
	}
	if tcp, ok := l.(*net.TCPListener); ok {
		p.open[flag] = openListener{tcp, host}
	}
	return l, err
}

// CloseUnused closes the last run's sockets that Listen has not been asked for.
func (p *Ports) CloseUnused() { closeListeners(p.inherited) }

// pass copies each listener's descriptor, so that closing the listener leaves the port open.
func (p *Ports) pass() (map[string]passedListener, error) {
	passed := map[string]passedListener{}
	for flag, l := range p.open {
		fd, err := copyDescriptor(l)
		if err != nil {
			closeListeners(passed)
			return nil, err
		}
		passed[flag] = passedListener{l.host, l.Addr().(*net.TCPAddr).Port, fd}
	}
	return passed, nil
}

func copyDescriptor(of syscall.Conn) (fd int, err error) {
	raw, err := of.SyscallConn()
	if err != nil {
		return 0, err
	}
	duplicate := func(original uintptr) { fd, err = unix.FcntlInt(original, unix.F_DUPFD_CLOEXEC, 0) }
	if closed := raw.Control(duplicate); closed != nil {
		return 0, closed
	}
	return fd, err
}

func closeListeners(passed map[string]passedListener) {
	for _, l := range passed {
		_ = unix.Close(l.FD)
	}
	clear(passed)
}
