package ssh

import (
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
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

func connect(t *testing.T, g *seattest.Game, config ssh.Config) (*ssh.Client, error) {
	t.Helper()
	conn, channels, requests, err := ssh.NewClientConn(g.Dial(), "",
		&ssh.ClientConfig{Config: config, User: "new", HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	if err != nil {
		return nil, err
	}
	return ssh.NewClient(conn, channels, requests), nil
}

func TestWhatIsNeverReadIsRefused(t *testing.T) {
	junk := make([]byte, 16<<10)
	for name, c := range map[string]struct {
		shell bool
		times int
		send  func(*ssh.Client, ssh.Channel)
	}{
		"data before the shell": {false, 50_000, func(_ *ssh.Client, c ssh.Channel) { _, _ = c.Write(junk[:1]) }},
		"extended data":         {true, 1, func(_ *ssh.Client, c ssh.Channel) { _, _ = c.Stderr().Write(junk[:1]) }},
		"channel requests":      {true, 500, func(_ *ssh.Client, c ssh.Channel) { _, _ = c.SendRequest("x", false, junk) }},
		"global requests":       {true, 500, func(c *ssh.Client, _ ssh.Channel) { _, _, _ = c.SendRequest("x", false, junk) }},
	} {
		t.Run(name, func(t *testing.T) {
			g := start(t, time.Second, time.Hour)
			client, err := connect(t, g, ssh.Config{})
			must(t, err)
			channel, requests, err := client.OpenChannel("session", nil)
			must(t, err)
			go ssh.DiscardRequests(requests)
			if c.shell {
				_, err = channel.SendRequest("shell", true, nil)
				must(t, err)
			}
			for range c.times {
				c.send(client, channel)
			}
			if err := client.Wait(); errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatal("the connection stayed open")
			}
			g.AwaitFreeSeat()
		})
	}
}

func TestCostlyKeyExchangesAreNotOffered(t *testing.T) {
	g := start(t, time.Hour, time.Hour)
	_, err := connect(t, g, ssh.Config{KeyExchanges: []string{ssh.KeyExchangeDH16SHA512, ssh.KeyExchangeDHGEXSHA256}})
	if _, ok := errors.AsType[*ssh.AlgorithmNegotiationError](err); !ok {
		t.Errorf("got %v", err)
	}
}

func TestRekeysWorkButArePaced(t *testing.T) {
	client, err := connect(t, start(t, time.Hour, time.Hour), ssh.Config{RekeyThreshold: 256})
	must(t, err)
	began := time.Now()
	for range 5 {
		_, _, err = client.SendRequest("x", true, make([]byte, 300))
		must(t, err)
	}
	if took := time.Since(began); took < rekeyPause {
		t.Errorf("they took only %v", took)
	}
}

func TestServingWithNoHostKeyIsAnError(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	if err := Serve(&netcore.Server{}, l, nil); err == nil || !strings.Contains(err.Error(), "HostKey") {
		t.Errorf("got %v", err)
	}
}
