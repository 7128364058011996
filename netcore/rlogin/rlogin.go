// Package rlogin lets other bulletin boards send their callers in, by rlogin (RFC 1282).
//
// A board is known by its address and its secret, and is believed about who its caller
// is. The handler gets a [netcore.Login] by way of [netcore.ViaRlogin], whose Name is the
// caller's handle, "@" and the board's name. After a wrong secret the Name is empty, so
// that the handler can log the failure and slow the next try. It never sees a secret.
package rlogin

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/metered"
	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/rloginwire"
)

const (
	helloTime = 10 * time.Second
	loginTime = time.Minute // the handler may make a guesser wait
)

var errUnlisted = errors.New("no board is listed for that address")

// A Board is another system that may send its callers.
type Board struct {
	Name    string
	From    []netip.Prefix
	Secret  string          // a board with none is never let in
	Charset netcore.Charset // of its callers and their handles; if empty, CP437
}

func (b *Board) charset() netcore.Charset { return cmp.Or(b.Charset, netcore.CP437) }

// hasSecret takes the same time whatever is given.
func (b *Board) hasSecret(given string) bool {
	want, got := sha256.Sum256([]byte(b.Secret)), sha256.Sum256([]byte(given))
	return subtle.ConstantTimeCompare(want[:], got[:]) == 1 && b.Secret != ""
}

// Serve gives the server the callers that the boards send to a TCP listener. It returns
// when the listener is closed; the sessions go on.
func Serve(server *netcore.Server, l net.Listener, boards []Board) error {
	l = server.Listener(l)
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil
		} else if err != nil {
			return err
		}
		address := conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap().WithZone("")
		if seat, err := server.Reserve(address); err != nil {
			refuse(conn, err.Error())
			conn.Close()
		} else {
			go welcome(conn, seat, boardsAt(address, boards))
		}
	}
}

func boardsAt(address netip.Addr, boards []Board) (found []*Board) {
	for i := range boards {
		if slices.ContainsFunc(boards[i].From, func(network netip.Prefix) bool { return network.Contains(address) }) {
			found = append(found, &boards[i])
		}
	}
	return found
}

func refuse(conn net.Conn, reason string) {
	_, _ = conn.Write(append([]byte{rloginwire.Refused}, reason+"\r\n"...)) // a new socket has room for it
}

// welcome serves a connection from the address of some boards, or of none.
func welcome(conn net.Conn, seat *netcore.Seat, boards []*Board) {
	seat.Via = netcore.ViaRlogin
	defer seat.Release()
	defer conn.Close()
	if len(boards) == 0 {
		seat.LogFailure("refused an rlogin connection", errUnlisted)
		refuse(conn, "This address may not call.")
		return
	}
	input := bufio.NewReaderSize(&metered.Conn{Conn: conn, Charge: seat.Charge}, readSize)
	_ = conn.SetReadDeadline(time.Now().Add(helloTime)) // if the socket has failed, so will the read
	hello, err := rloginwire.ReadHello(input)
	if err != nil {
		if !errors.Is(err, io.EOF) { // which is only a check that the port is open
			seat.LogFailure("an rlogin handshake failed", err)
		}
		return
	}

	ctx, cancel := context.WithTimeout(context.Background(), loginTime)
	defer cancel()
	board, name := identify(hello, boards)
	if !seat.LogIn(ctx, netcore.Login{Name: name}) || board == nil {
		refuse(conn, "Wrong secret or name, or too many tries.")
		return
	}
	s := newStream(conn, input)
	if s.start() == nil {
		terminal := &netcore.Terminal{Type: terminalType(hello.Terminal), Charset: board.charset()}
		terminal.Width, terminal.Height = s.firstSize()
		seat.Serve(netcore.Stream{Conn: s, Terminal: terminal, Echo: true, Resized: s.resized, Binary: s.binary.Store,
			Port: conn.LocalAddr().(*net.TCPAddr).Port})
	}
}

// identify returns the board whose secret is in a Hello, and its caller's name; or neither.
// Boards disagree about which field is for the secret, so it may be in either.
func identify(hello rloginwire.Hello, boards []*Board) (_ *Board, name string) {
	for _, fields := range [][2]string{{hello.Client, hello.Server}, {hello.Server, hello.Client}} {
		for _, board := range boards {
			if board.hasSecret(fields[0]) {
				return board, decode(fields[1], board.charset()) + "@" + board.Name
			}
		}
	}
	return nil, ""
}

// decode returns a handle in UTF-8. What cannot be read becomes U+FFFD, for the handler to refuse.
func decode(handle string, charset netcore.Charset) string {
	from, _ := render.ParseCharset(string(charset))
	return strings.ToValidUTF8(string(new(render.Transcoder).Append(nil, []byte(handle), from, render.UTF8)), "\ufffd")
}

// terminalType returns the type in a field such as "xterm/38400". Boards also use that
// field to name a door, as in "xtrn=MUD", and their callers have ANSI.
func terminalType(field string) string {
	name, _, _ := strings.Cut(field, "/")
	if name == "" || strings.Contains(name, "=") {
		return "ansi"
	}
	return name
}
