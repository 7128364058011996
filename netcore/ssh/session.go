package ssh

import (
	"cmp"
	"io"
	"math"
	"net"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/internal/render"
)

// farewellTime is how long a client has to take its last output and hang up.
var farewellTime = 10 * time.Second

// A session is a connection's channel. Only a connection for files has more than one.
type session struct {
	ssh.Channel
	requests <-chan *ssh.Request
	input    io.Reader
	conn     net.Conn
	client   ssh.Conn

	wantsFiles bool // and no shell
}

// firstSession returns nil if the connection ends without one. It refuses every
// other channel that later does not take, for as long as the connection lasts.
func firstSession(channels <-chan ssh.NewChannel, later func(ssh.NewChannel) bool) *session {
	first := make(chan *session, 1)
	go func() {
		defer close(first)
		taken := false
		for offer := range channels {
			if later(offer) {
				continue
			}
			if taken || offer.ChannelType() != "session" {
				_ = offer.Reject(ssh.Prohibited, "this server offers one game session, or a few for SFTP, and nothing else")
			} else if channel, requests, err := offer.Accept(); err == nil {
				first <- &session{Channel: channel, requests: requests}
				taken = true
			}
		}
	}()
	return <-first
}

// awaitShell learns about the terminal from the requests (RFC 4254, section 6)
// that come before the one for a shell. If SFTP is asked for instead, it calls
// forFiles before it agrees, and reports false.
func (s *session) awaitShell(forFiles func()) (netcore.Stream, bool) {
	resized := make(chan [2]int, 1)
	terminal := &netcore.Terminal{}
	stream := netcore.Stream{Conn: s, Terminal: terminal, Resized: resized}
	trueColor, locales := false, map[string]netcore.Charset{}
	for request := range s.requests {
		granted := false
		switch request.Type {
		case "pty-req":
			var pty struct {
				Type                string
				Columns, Rows, X, Y uint32
				Modes               string
			}
			granted = ssh.Unmarshal(request.Payload, &pty) == nil
			if granted {
				terminal.Type, terminal.Width, terminal.Height, stream.Echo = pty.Type, cells(pty.Columns), cells(pty.Rows), true
			}
		case "env":
			var env struct{ Name, Value string }
			granted = ssh.Unmarshal(request.Payload, &env) == nil
			switch env.Name {
			case "COLORTERM":
				trueColor = env.Value == "truecolor" || env.Value == "24bit"
			case "LANG", "LC_CTYPE", "LC_ALL":
				locales[env.Name] = charsetOf(env.Value)
			}
		case "window-change":
			granted = resize(request, resized)
		case "shell":
			// Nearly every machine's locale is UTF-8, so that settles only what the name "ansi" leaves open.
			charset := cmp.Or(locales["LC_ALL"], locales["LC_CTYPE"], locales["LANG"])
			if charset != netcore.UTF8 || terminal.Type == "ansi" || terminal.Type == "ansi-256color" {
				terminal.Charset = charset
			}
			if trueColor && stream.Echo {
				terminal.Color = netcore.TrueColor
			}
			_ = request.Reply(true, nil) // if the connection has failed, the session will find out
			go s.follow(resized)
			return stream, true
		case "exec", "subsystem":
			var subsystem struct{ Name string }
			if request.Type == "subsystem" && ssh.Unmarshal(request.Payload, &subsystem) == nil && subsystem.Name == filesService {
				s.wantsFiles = true
				forFiles()
				_ = request.Reply(true, nil)
				return stream, false
			}
			_, _ = io.WriteString(s.Stderr(), "This server runs a game, and no commands. Connect without one.\r\n")
		}
		_ = request.Reply(granted, nil)
	}
	return stream, false
}

// follow takes the requests that come after the shell's.
func (s *session) follow(resized chan [2]int) {
	for request := range s.requests {
		_ = request.Reply(request.Type == "window-change" && resize(request, resized), nil)
	}
}

// resize replaces any size that is still waiting.
func resize(request *ssh.Request, resized chan [2]int) bool {
	var size struct{ Columns, Rows, X, Y uint32 }
	if ssh.Unmarshal(request.Payload, &size) != nil {
		return false
	}
	select {
	case <-resized:
	default:
	}
	resized <- [2]int{cells(size.Columns), cells(size.Rows)}
	return true
}

func cells(n uint32) int { return int(min(n, math.MaxUint16)) }

// charsetOf returns the character set of a locale such as "ru_RU.KOI8-R", if it names one.
func charsetOf(locale string) netcore.Charset {
	locale, _, _ = strings.Cut(locale, "@")
	_, name, _ := strings.Cut(locale, ".")
	if charset, ok := render.CharsetCalled(name); ok {
		return netcore.Charset(charset.String())
	}
	return ""
}

func (s *session) Read(p []byte) (int, error) { return s.input.Read(p) }

// Close lets the client hang up first, so that it shows all of its output and
// exits with success.
func (s *session) Close() error {
	s.exit(0)
	return nil
}

// fail is Close for a client that must show a reason, and exit with failure.
func (s *session) fail(reason string) {
	_, _ = io.WriteString(s.Stderr(), reason+"\r\n")
	s.exit(1)
}

func (s *session) exit(status uint32) {
	defer time.AfterFunc(farewellTime, func() { s.conn.Close() }).Stop()
	s.end(status)
	_ = s.client.Wait()
}

// refuseExtendedData hangs up on a client that sends any. It has no meaning in
// that direction, and the library would keep it.
func (s *session) refuseExtendedData() {
	if n, _ := s.Stderr().Read(make([]byte, 1)); n > 0 {
		s.conn.Close()
	}
}
