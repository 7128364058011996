package secure

import (
	"bytes"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"golang.org/x/crypto/acme"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/seattest"
)

func start(t *testing.T, timeForHandshake time.Duration) *seattest.Game {
	handshakeTime = timeForHandshake
	lender := httptest.NewTLSServer(nil)
	lender.Close()
	cert := newCertificate(func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return &lender.TLS.Certificates[0], nil })
	return seattest.Start(t, func(s *netcore.Server, l net.Listener) error { return Serve(s, l, cert) })
}

func TestHandshakesHaveADeadline(t *testing.T) {
	g := start(t, 100*time.Millisecond)
	for sent, want := range map[string]string{"": wrongPort + "\r\n", "\xff\xfb\x1f": wrongPort + "\r\n", "\x16\x03\x01": ""} {
		conn := g.Dial()
		_, _ = io.WriteString(conn, sent)
		if got, err := io.ReadAll(conn); string(got) != want || err != nil {
			t.Errorf("after %q: got %q, %v", sent, got, err)
		}
		g.AwaitFreeSeat()
	}
}

func TestPeerThatNeverReadsIsDropped(t *testing.T) {
	g := start(t, seattest.Patience)
	if _, err := io.WriteString(tls.Client(g.Dial(), &tls.Config{InsecureSkipVerify: true}), "flood\n"); err != nil {
		t.Fatal(err)
	}
	g.AwaitFreeSeat()
}

func TestFramingIsAFlood(t *testing.T) {
	g := start(t, seattest.Patience)
	raw := &batched{Conn: g.Dial()}
	conn := tls.Client(raw, &tls.Config{InsecureSkipVerify: true})
	if err := conn.Handshake(); err != nil {
		t.Fatal(err)
	}
	raw.batch = new(bytes.Buffer)
	for raw.batch.Len() < 8<<20 { // of which the session would get under 400 KiB
		_, _ = conn.Write([]byte{0})
	}
	_, _ = raw.batch.WriteTo(raw.Conn) // it may be cut off
	g.AwaitFreeSeat()
}

// batched keeps its writes once it has a batch.
type batched struct {
	net.Conn
	batch *bytes.Buffer
}

func (b *batched) Write(p []byte) (int, error) {
	if b.batch != nil {
		return b.batch.Write(p)
	}
	return b.Conn.Write(p)
}

func TestServingWithNoCertificateIsAnError(t *testing.T) {
	for _, cert := range []*Certificate{nil, {}} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		if err := Serve(&netcore.Server{}, l, cert); !errors.Is(err, errNoCertificate) {
			t.Errorf("got %v", err)
		}
	}
	near, far := net.Pipe()
	defer far.Close()
	go func() { _, _ = far.Write([]byte{handshakeRecord}) }()
	if _, err := new(Certificate).Accept(near); !errors.Is(err, errNoCertificate) {
		t.Errorf("Accept gave %v", err)
	}
}

// Nothing is asked of the authority before Maintain.
func TestACMENeedsOnlyADomain(t *testing.T) {
	t.Chdir(t.TempDir())
	cert, err := FromACME(ACME{Domain: "mud.example.org"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	folders, _ := os.ReadDir(".")
	if cert.acme.manager.Client.DirectoryURL != acme.LetsEncryptURL || cert.acme.log == nil || len(folders) != 1 {
		t.Errorf("got %+v, and the folders %v", cert.acme, folders)
	}
}
