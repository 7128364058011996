// Package secure serves telnet over TLS, with a certificate that is kept current:
// from files that another program renews, or from an ACME authority.
package secure

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"time"

	"golang.org/x/crypto/acme"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/metered"
)

const (
	// maxRefusals is how many peers past a limit may be having a handshake just to be told so.
	maxRefusals = 8
	// handshakeRecord is the first byte from every TLS client.
	handshakeRecord = 0x16
	wrongPort       = "This port needs TLS. Turn that on in your client, or use the game's plain port."
)

var handshakeTime = 10 * time.Second

// A Certificate is what a server shows to its clients. Get one from [FromFiles] or
// [FromACME]. It is safe for concurrent use.
type Certificate struct {
	acme  *authority // nil for files
	tls   *tls.Config
	files *files // nil for ACME
}

func newCertificate(get func(*tls.ClientHelloInfo) (*tls.Certificate, error)) *Certificate {
	return &Certificate{tls: &tls.Config{GetCertificate: get, MinVersion: tls.VersionTLS12}}
}

// Maintain gets a certificate from ACME, and watches over its renewal until ctx
// ends. Call it once the ports are being served. For files it does nothing.
func (c *Certificate) Maintain(ctx context.Context) {
	if c.acme != nil {
		c.acme.maintain(ctx)
	}
}

// Status returns the certificate that is being shown, or nil if there is none yet, and
// why it cannot be got or renewed, if it cannot. It does not wait for an authority.
func (c *Certificate) Status() (leaf *x509.Certificate, trouble error) {
	switch {
	case c.acme != nil:
		return c.acme.status()
	case c.files != nil:
		return c.files.status()
	}
	return nil, errNoCertificate
}

// Challenges answers an ACME authority's HTTP requests, and passes on all others.
func (c *Certificate) Challenges(next http.Handler) http.Handler {
	if c.acme == nil {
		return next
	}
	return c.acme.manager.HTTPHandler(next)
}

// Accept waits a short time for a peer to speak. If it speaks TLS, the result is
// a *tls.Conn whose handshake is done. If it speaks anything else, the result
// reads from the start of that. It leaves conn open on failure.
func (c *Certificate) Accept(conn net.Conn) (net.Conn, error) {
	deadline := time.Now().Add(handshakeTime)
	_ = conn.SetDeadline(deadline) // if the socket has failed, so will the read
	defer func() { _ = conn.SetDeadline(time.Time{}) }()
	first := make([]byte, 1)
	if _, err := io.ReadFull(conn, first); err != nil {
		return nil, errors.Join(errSilent, err)
	}
	if first[0] != handshakeRecord {
		return &rewound{conn, first}, nil
	}
	if c.tls == nil {
		return nil, errNoCertificate
	}
	ctx, cancel := context.WithDeadline(context.Background(), deadline)
	defer cancel()
	secured := tls.Server(&rewound{conn, first}, c.tls)
	if err := secured.HandshakeContext(ctx); err != nil {
		return nil, err
	}
	if secured.ConnectionState().NegotiatedProtocol == acme.ALPNProto {
		return nil, errors.New("secure: the peer was an ACME authority, checking the domain")
	}
	return secured, nil
}

var (
	errSilent        = errors.New("secure: the peer sent nothing")
	errNoCertificate = errors.New("secure: there is no certificate; get one from FromFiles or FromACME")
)

// rewound is a connection with bytes put back.
type rewound struct {
	net.Conn
	unread []byte
}

func (r *rewound) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		return r.Conn.Read(p)
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Serve gives the server the telnet sessions that arrive over TLS on a TCP
// listener. It returns when the listener is closed; the sessions go on.
func Serve(server *netcore.Server, l net.Listener, cert *Certificate) error {
	if cert == nil || cert.tls == nil {
		l.Close()
		return errNoCertificate
	}
	l = server.Listener(l)
	refusing := make(chan struct{}, maxRefusals)
	for {
		conn, err := l.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil
		} else if err != nil {
			return err
		}
		seat, refusal := server.Reserve(conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr())
		if refusal == nil {
			go welcome(conn, cert, seat)
			continue
		}
		select {
		case refusing <- struct{}{}:
			go func() {
				defer func() { <-refusing }()
				reply, _ := cert.Accept(conn)
				turnAway(cmp.Or(reply, conn), refusal.Error())
			}()
		default:
			conn.Close()
		}
	}
}

func welcome(conn net.Conn, cert *Certificate, seat *netcore.Seat) {
	defer seat.Release()
	accepted, err := cert.Accept(&metered.Conn{Conn: conn, Charge: seat.Charge})
	switch secured, ok := accepted.(*tls.Conn); {
	case ok:
		seat.Via = netcore.ViaTLS
		seat.Serve(netcore.Stream{Conn: secured, Port: conn.LocalAddr().(*net.TCPAddr).Port})
	case err == nil, errors.Is(err, errSilent): // most telnet clients wait to be spoken to
		turnAway(conn, wrongPort)
	default:
		conn.Close()
	}
}

// turnAway reads for a moment after it has spoken, as closing with input unread
// would reset the connection and lose the reason.
func turnAway(conn net.Conn, reason string) {
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Second))
	if _, err := io.WriteString(conn, reason+"\r\n"); err != nil {
		return
	}
	if half, ok := conn.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_, _ = io.CopyN(io.Discard, conn, 64<<10)
}
