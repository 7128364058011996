package game_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

type caller struct {
	*testing.T
	conn net.Conn
	in   *bufio.Reader
}

// call starts a server for a game, and connects to it.
func call(t *testing.T, game fs.FS) *caller {
	must := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	w, err := world.Open(world.Config{Database: filepath.Join(t.TempDir(), "world.db"),
		Library: scripts.Library(), Starter: game, Logger: slog.New(slog.DiscardHandler)})
	must(err)
	server, err := netcore.NewServer(netcore.Config{}, w)
	must(err)
	must(w.Start(server))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	go func() { _ = server.Serve(listener) }() // it ends with the test
	conn, err := net.Dial("tcp", listener.Addr().String())
	must(err)
	t.Cleanup(func() { _, _, _ = conn.Close(), w.Close(), server.Shutdown(context.Background()) })
	must(conn.SetDeadline(time.Now().Add(time.Minute)))
	return &caller{t, conn, bufio.NewReader(conn)}
}

// do sends text in one write, and returns what comes back up to the end of until.
func (c *caller) do(text, until string) string {
	c.Helper()
	_, err := io.WriteString(c.conn, text)
	var seen strings.Builder
	for err == nil && !strings.HasSuffix(seen.String(), until) {
		var b byte
		b, err = c.in.ReadByte()
		seen.WriteByte(b)
	}
	if err != nil {
		c.Fatalf("waiting for %q: %v, after %q", until, err, seen.String()[max(0, seen.Len()-500):])
	}
	return seen.String()
}

func TestAPasteIsTakenWholeAndNeverRuns(t *testing.T) {
	var paste strings.Builder
	for i := range 750 {
		fmt.Fprintf(&paste, "say leak %d: %%s {red} naïve\r\n%s\r\n", i, []string{"", ".q", "quit", ".c", ".."}[i%5])
	}
	c := call(t, scripts.Starter())
	seen := c.do("alice\r\ny\r\nsecret-turnip\r\nsecret-turnip\r\npager off\r\n", "all at once.")
	for command, read := range map[string]string{"post general Paste": "read general 1", "mail alice Paste": "mail read 1"} {
		got := c.do(command+"\r\n"+paste.String()+".\r\n"+read+"\r\nsay done\r\n", `You say, "done"`)
		if seen += got; !strings.Contains(got, paste.String()) {
			t.Errorf("%s did not give back what was pasted", read)
		}
	}
	for _, refused := range []string{"post nowhere Paste", "mail nobody Paste", "reply general 9", "post general " + strings.Repeat("x", 200)} {
		seen += c.do(refused+"\r\n"+paste.String()+".\r\nsay done\r\n", `You say, "done"`)
	}
	if strings.Contains(seen, `You say, "leak`) {
		t.Error("a pasted line ran as a command")
	}
}

func TestTheBBSGreetsEachTerminalInItsOwnCode(t *testing.T) {
	for terminal, blocks := range map[string]string{"syncterm": "\x1b[0;1;33m\xdb\xdb", "xterm": "\x1b[0;93;40m██"} {
		c := call(t, os.DirFS("../../../scripts/bbs"))
		c.do("\xff\xfb\x18", "\xff\xfa\x18\x01\xff\xf0") // WILL TTYPE, and the request for it
		seen := c.do("\xff\xfa\x18\x00"+terminal+"\xff\xf0", "open all night")
		if !strings.Contains(seen, blocks) || strings.Contains(seen, "█") != (terminal == "xterm") {
			t.Errorf("%s got %q", terminal, seen)
		}
	}
}
