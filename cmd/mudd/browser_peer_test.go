package main

import (
	"encoding/binary"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
)

const (
	promptMark = "\xff\xef"
	hideTyping = "\xff\xfb\x01"
	showTyping = "\xff\xfc\x01"
)

// A scriptedGame serves the real web client, but the test speaks for the game.
type scriptedGame struct {
	*client // the page's socket
	url     string
	sockets chan *websocket.Conn
	fetched screen // the paths of the sounds, each on a line
}

func startScriptedGame(t *testing.T) *scriptedGame {
	g := &scriptedGame{sockets: make(chan *websocket.Conn, 8)}
	routes := http.NewServeMux()
	routes.Handle("/", httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: startWithWeb(t)}))
	routes.HandleFunc("/ws", func(w http.ResponseWriter, r *http.Request) {
		if conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{"telnet.mudstandards.org"}}); err == nil {
			g.sockets <- conn
		}
	})
	routes.HandleFunc("/media/", func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(&g.fetched, r.URL.Path+"\n")
		length := time.Minute
		if strings.Contains(r.URL.Path, "short") {
			length = 50 * time.Millisecond
		}
		http.ServeContent(w, r, "silence.wav", time.Time{}, strings.NewReader(silentWave(length)))
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	g.url = server.URL
	return g
}

// silentWave returns a WAV file of one 8-bit channel.
func silentWave(length time.Duration) string {
	const rate = 8000
	number := func(n int) string { return string(binary.LittleEndian.AppendUint32(nil, uint32(n))) }
	samples := int(length.Seconds() * rate)
	format := "\x01\x00\x01\x00" + number(rate) + number(rate) + "\x01\x00\x08\x00"
	return "RIFF" + number(36+samples) + "WAVEfmt " + number(len(format)) + format + "data" + number(samples) + strings.Repeat("\x80", samples)
}

// accept takes the page's next connection, and agrees to GMCP.
func (g *scriptedGame) accept(t *testing.T) {
	t.Helper()
	select {
	case conn := <-g.sockets:
		g.client = newClient(t, websocket.NetConn(t.Context(), conn, websocket.MessageBinary))
	case <-time.After(patience):
		t.Fatal("the page did not connect")
	}
	g.write("\xff\xfb\xc9")
	holds(t, g.match(t, `Core.Supports.Set \[.*\]\W+Core.Supports.Add \[.*\]\W\W`)[0], `"Char.Login 1"`, `"Client.Media 1"`)
}

// write sends each text as a message of its own.
func (g *scriptedGame) write(texts ...string) {
	g.t.Helper()
	for _, text := range texts {
		_, err := io.WriteString(g.conn, text)
		must(g.t, err)
	}
}

func (g *scriptedGame) gmcp(messages ...string) {
	g.t.Helper()
	for _, message := range messages {
		g.write("\xff\xfa\xc9" + message + "\xff\xf0")
	}
}

// settle waits until the page has read all so far, and returns what it sent meanwhile.
func (g *scriptedGame) settle() string {
	g.t.Helper()
	g.write("\xff\xfd~") // an option that it will refuse
	return strings.TrimSuffix(g.expect("~"), "\xff\xfc~")
}

func sendLink(command, text string) string {
	return "\x1b]8;;send:" + url.PathEscape(command) + "\x1b\\" + text + "\x1b]8;;\x1b\\"
}
