package secure

import (
	"crypto/tls"
	"io"
	"net"
	"net/http/httptest"
	"testing"
	"time"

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
