// Package ssh lets players in over SSH, to one terminal session for each connection.
//
// The user's name is the account's, and the handler checks its password or key.
// Two names need neither: "new" gets the handler's own login dialogue, and "guest"
// gets that with "guest" typed ahead. A connection may ask for SFTP instead, whose
// bytes go to the handler as a [netcore.Login.Service]. Nothing else is offered.
//
// Authenticating changes nothing in the game. The player enters, and takes over any
// other session of theirs, only when the client asks for a shell.
package ssh

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/metered"
)

const (
	version      = "SSH-2.0-mudd"
	maxPasswords = 3
	maxName      = 256
	maxPassword  = 16 << 10
	hint         = "Wrong name or password, or too many tries.\r\nWith no account yet, connect as the user \"new\" or \"guest\".\r\n"
)

var (
	// greetingTime is for the client's first bytes, which need no person.
	greetingTime = 10 * time.Second
	// loginTime is for all else up to the shell. Someone may be checking the host
	// key, or typing a password.
	loginTime = 2 * time.Minute
)

var errDenied = errors.New("denied")

// Serve gives the server the sessions that arrive over SSH on a TCP listener. It
// returns when the listener is closed; the sessions go on. The host key has no
// default, since players' clients remember it: see [HostKey].
func Serve(server *netcore.Server, l net.Listener, hostKey ssh.Signer) error {
	return ServeWithKeys(server, l, []ssh.Signer{hostKey})
}

// ServeWithKeys is [Serve] with host keys of several kinds, as from [HostKeys]. Of
// two keys of one kind, the earlier is used.
func ServeWithKeys(server *netcore.Server, l net.Listener, hostKeys []ssh.Signer) error {
	if len(hostKeys) == 0 || slices.Contains(hostKeys, nil) {
		l.Close()
		return errors.New("ssh: the host key is nil; get one from HostKey")
	}
	l = server.Listener(l)
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil
		} else if err != nil {
			return err
		}
		if seat, err := server.Reserve(conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr()); err != nil {
			turnAway(conn, err.Error())
		} else {
			go welcome(conn, hostKeys, seat)
		}
	}
}

// turnAway sends SSH_MSG_DISCONNECT, which needs no key exchange (RFC 4253,
// sections 6 and 11.1), and gives the client a moment to read it.
func turnAway(conn net.Conn, reason string) {
	const tooManyConnections = 12
	payload := ssh.Marshal(struct {
		Code             uint32 `sshtype:"1"`
		Reason, Language string
	}{Code: tooManyConnections, Reason: reason})
	padding := 4 + (8-(4+1+len(payload)+4)%8)%8
	packet := binary.BigEndian.AppendUint32([]byte(version+"\r\n"), uint32(1+len(payload)+padding))
	packet = append(append(append(packet, byte(padding)), payload...), make([]byte, padding)...)
	_, _ = conn.Write(packet) // a new socket has room for it
	select {
	case refusing <- struct{}{}:
		go func() {
			defer func() { <-refusing }()
			defer conn.Close()
			_ = conn.SetDeadline(time.Now().Add(time.Second))
			_, _ = io.CopyN(io.Discard, conn, 64<<10)
		}()
	default:
		conn.Close()
	}
}

// refusing bounds the connections that turnAway holds.
var refusing = make(chan struct{}, 8)

func welcome(conn net.Conn, hostKeys []ssh.Signer, seat *netcore.Seat) {
	seat.Via = netcore.ViaSSH
	defer seat.Release()
	defer conn.Close()
	ctx, cancel := context.WithTimeout(context.Background(), loginTime)
	defer cancel()
	inTime := context.AfterFunc(ctx, func() { conn.Close() })
	_ = conn.SetReadDeadline(time.Now().Add(greetingTime)) // if the socket has failed, so will the read

	config := authentication(ctx, seat, conn)
	for _, key := range slices.Backward(hostKeys) { // each replaces any of its kind
		config.AddHostKey(pace(key))
	}
	guarded := &newcomer{Conn: &metered.Conn{Conn: conn, Charge: seat.Charge}, shell: make(chan struct{})}
	client, channels, requests, err := ssh.NewServerConn(guarded, config)
	if err != nil {
		if !isRoutine(err) {
			seat.LogFailure("an SSH handshake failed", err)
		}
		return
	}
	go ssh.DiscardRequests(requests)
	files := &files{seat: seat, conn: conn, client: client, accepted: sync.OnceFunc(func() {
		close(guarded.shell)
		inTime()
	})}
	s := firstSession(channels, files.take)
	if s == nil {
		return
	}
	s.conn, s.client, s.input = conn, client, s.Channel
	go s.refuseExtendedData()
	if strings.EqualFold(client.User(), "guest") {
		s.input = io.MultiReader(strings.NewReader("guest\r\n"), s.Channel)
	}
	stream, ok := s.awaitShell(files.start)
	if s.wantsFiles {
		files.serve(s)
	}
	if !ok {
		return
	}
	close(guarded.shell)
	if !isOpen(client.User()) && !seat.Enter(ctx) {
		s.fail("You cannot enter the game just now. Please connect again.")
		return
	}
	if inTime() {
		stream.Port = conn.LocalAddr().(*net.TCPAddr).Port
		seat.Serve(stream)
	}
}

// isRoutine reports whether a handshake ended only because the client went away,
// or could not log in.
func isRoutine(err error) bool {
	_, refused := errors.AsType[*ssh.ServerAuthError](err)
	_, lost := errors.AsType[*net.OpError](err)
	return refused || lost || errors.Is(err, io.EOF)
}

// isOpen reports whether a user needs no credentials.
func isOpen(user string) bool {
	return strings.EqualFold(user, "guest") || strings.EqualFold(user, "new")
}

func authentication(ctx context.Context, seat *netcore.Seat, conn io.Closer) *ssh.ServerConfig {
	check := func(login netcore.Login) error {
		if isOpen(login.Name) || len(login.Name) <= maxName && len(login.Password) <= maxPassword && seat.Authenticate(ctx, login) {
			return nil
		}
		return errDenied
	}
	passwords := 0
	return &ssh.ServerConfig{
		Config: ssh.Config{
			KeyExchanges: keyExchanges,
			Ciphers:      ssh.SupportedAlgorithms().Ciphers,
			MACs:         ssh.SupportedAlgorithms().MACs,
		},
		PublicKeyAuthAlgorithms: ssh.SupportedAlgorithms().PublicKeyAuths,
		ServerVersion:           version,
		// An agent's other keys must not use up the tries. The library still ends
		// a connection after 128 requests.
		MaxAuthTries: -1,
		NoClientAuth: true,
		NoClientAuthCallback: func(c ssh.ConnMetadata) (*ssh.Permissions, error) {
			if isOpen(c.User()) {
				return nil, nil
			}
			return nil, errDenied
		},
		PasswordCallback: func(c ssh.ConnMetadata, password []byte) (*ssh.Permissions, error) {
			passwords++
			if passwords > maxPasswords {
				conn.Close()
				return nil, errDenied
			}
			if err := check(netcore.Login{Name: c.User(), Password: string(password)}); err != nil {
				return nil, &ssh.BannerError{Err: err, Message: hint}
			}
			return nil, nil
		},
		// The handler hears of a key only once the client has proved that it holds it.
		PublicKeyCallback: func(ssh.ConnMetadata, ssh.PublicKey) (*ssh.Permissions, error) { return nil, nil },
		VerifiedPublicKeyCallback: func(c ssh.ConnMetadata, key ssh.PublicKey, _ *ssh.Permissions, _ string) (*ssh.Permissions, error) {
			return nil, check(netcore.Login{Name: c.User(), Key: key.Marshal()})
		},
	}
}
