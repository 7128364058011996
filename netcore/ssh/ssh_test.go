package ssh

import (
	"io"
	"net"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/seattest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, greeting, login time.Duration) *seattest.Game {
	greetingTime, loginTime, farewellTime = greeting, login, 100*time.Millisecond
	key, err := HostKey(filepath.Join(t.TempDir(), "key"))
	must(t, err)
	return seattest.Start(t, func(s *netcore.Server, l net.Listener) error { return Serve(s, l, key) })
}

func TestHandshakesHaveDeadlines(t *testing.T) {
	const short, long = 100 * time.Millisecond, time.Hour
	for sent, times := range map[string][2]time.Duration{"": {short, long}, "SSH-2.0-slow\r\n": {long, short}} {
		g := start(t, times[0], times[1])
		conn := g.Dial()
		_, _ = io.WriteString(conn, sent)
		_, err := io.ReadAll(conn)
		must(t, err)
		g.AwaitFreeSeat()
	}
}

func TestPeerThatNeverReadsIsDropped(t *testing.T) {
	g := start(t, time.Hour, time.Hour)
	conn, channels, requests, err := ssh.NewClientConn(g.Dial(), "", &ssh.ClientConfig{User: "guest", HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	must(t, err)
	session, err := ssh.NewClient(conn, channels, requests).NewSession()
	must(t, err)
	_, err = session.StdoutPipe()
	must(t, err)
	_, err = session.StdinPipe()
	must(t, err)
	must(t, session.Shell())
	g.AwaitFreeSeat()
}
