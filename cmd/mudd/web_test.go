package main

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

func startWithWeb(t *testing.T, args ...string) (address string) {
	s := startServer(t, append(args, "--web-port", "0")...)
	return s.log.match(t, `browser: https?://(\S+)/\n`)[1]
}

func dialWebSocket(t *testing.T, url string, options *websocket.DialOptions) (*client, *websocket.Conn) {
	t.Helper()
	conn, _, err := websocket.Dial(t.Context(), url, options)
	must(t, err)
	return newClient(t, websocket.NetConn(t.Context(), conn, websocket.MessageBinary)), conn
}

// askWeb sends one request, as it is written, and returns the whole response.
func askWeb(t *testing.T, address, request string) string {
	t.Helper()
	conn := dialTCP(t, address)
	fmt.Fprint(conn, request+"\r\n\r\n")
	response, _ := io.ReadAll(conn)
	return string(response)
}

func TestWebSocketSubprotocols(t *testing.T) {
	t.Parallel()
	address := startWithWeb(t)
	for _, offered := range []string{"telnet.mudstandards.org", "binary", "telnet", "", "ascii binary"} {
		c, conn := dialWebSocket(t, "ws://"+address+"/ws", &websocket.DialOptions{Subprotocols: strings.Fields(offered)})
		if got := conn.Subprotocol(); got != strings.TrimPrefix(offered, "ascii ") {
			t.Errorf("offered %q and got %q", offered, got)
		}
		holds(t, c.expect("Name: "), "\xff\xfb\xc9")
		c.do("\xff\xfd\xc9guest", "Room.Info")
		for _, part := range []string{"say in ", "", "text\n"} {
			must(t, conn.Write(t.Context(), websocket.MessageText, []byte(part)))
		}
		c.expect(`You say, "in text"`)
		c.do("say "+strings.Repeat("x", 100_000), "too long")
		c.do("quit", "Goodbye.")
		c.expectEnd()
	}
	conn, _, err := websocket.Dial(t.Context(), "ws://"+address+"/ws", &websocket.DialOptions{Subprotocols: []string{"json.mudstandards.org"}})
	must(t, err)
	if _, _, err = conn.Read(t.Context()); websocket.CloseStatus(err) != websocket.StatusProtocolError {
		t.Errorf("an unknown subprotocol gave %v", err)
	}
}

func TestWebSocketOrigins(t *testing.T) {
	t.Parallel()
	address := startWithWeb(t, "--web-origin", "https://*.friend.test,other.test")
	for origin, allowed := range map[string]bool{
		"http://" + address: true, "https://play.friend.test": true, "http://other.test": true,
		"http://play.friend.test": false, "https://friend.test.stranger.test": false, "http://127.0.0.1:1": false, "null": false,
	} {
		conn, _, err := websocket.Dial(t.Context(), "ws://"+address+"/ws", &websocket.DialOptions{HTTPHeader: http.Header{"Origin": {origin}}})
		if (err == nil) != allowed {
			t.Errorf("%s: %v", origin, err)
		}
		if err == nil {
			must(t, conn.CloseNow())
		}
	}
}

func TestWebPages(t *testing.T) {
	t.Parallel()
	address := startWithWeb(t)
	const host = " HTTP/1.1\r\nHost: mud.test"
	page := askWeb(t, address, "GET /"+host)
	holds(t, page, "200 OK", "default-src 'none'", "nosniff", "<!doctype html>", "!unsafe-")
	_, tag, _ := strings.Cut(page, "Etag: ")
	for request, want := range map[string]string{
		"GET /main.js" + host: "text/javascript",
		"GET /" + host + "\r\nIf-None-Match: " + strings.Fields(tag)[0]: " 304 ",
		"GET /%2e%2e/web.go" + host:                                     " 404 ",
		"GET /missing" + host:                                           " 404 ",
		"GET /ws" + host:                                                " 426 ",
		"POST /" + host:                                                 " 405 ",
		"GET /" + host + "\r\nX: " + strings.Repeat("x", 40_000):        " 431 ",
		"guest": " 400 ",
	} {
		holds(t, askWeb(t, address, request), want)
	}
}

func TestWebPortSpeaksHTTPSToo(t *testing.T) {
	t.Parallel()
	cert := newTestCertificate(t)
	address := startWithWeb(t, cert.flags()...)
	dialTCP(t, address) // waiting to learn its protocol delays nobody
	browser := &http.Client{Transport: &http.Transport{TLSClientConfig: cert.trust}}
	for _, scheme := range []string{"wss://", "ws://"} {
		c, _ := dialWebSocket(t, scheme+address+"/ws", &websocket.DialOptions{HTTPClient: browser})
		c.do("guest", "Exits: ")
	}
	dialTLS(t, address, cert.trust).do("GET / HTTP/1.1\r\nHost: mud.test\r\n", "200 OK")
	holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: mud.test:8080"), "Location: https://mud.test:8080/\r\n")
	holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: mud.test"), "Location: https://mud.test:80/\r\n")
	holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: localhost:8080"), "200 OK")
	holds(t, askWeb(t, address, "POST /api/x HTTP/1.1\r\nHost: mud.test\r\nAuthorization: Bearer x"), " 403 ", "over HTTPS")
}

func TestIdleWebConnectionsCount(t *testing.T) {
	t.Parallel()
	address := startWithWeb(t, "--max-per-ip", "1")
	idle := dialTCP(t, address)
	holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: mud.test"), " 503 ", "Too many connections")
	idle.Close()
	holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: mud.test"), "200 OK")
}

func TestForwardedAddresses(t *testing.T) {
	t.Parallel()
	from := func(t *testing.T, address, hops, want string) {
		t.Helper()
		c, _ := dialWebSocket(t, "ws://"+address+"/ws", &websocket.DialOptions{HTTPHeader: http.Header{"X-Forwarded-For": {hops}}})
		c.expect(want)
	}
	t.Run("from a proxy", func(t *testing.T) {
		t.Parallel()
		address := startWithWeb(t, "--max-per-ip", "1", "--web-proxy", "127.0.0.1,10.0.0.0/8", "--proxy", "127.0.0.1")
		from(t, address, "192.0.2.1", "Name: ")
		from(t, address, "192.0.2.1, [2001:db8::1]:5000", "Name: ")
		from(t, address, "nonsense, 2001:db8::2, 10.1.1.1", "Too many connections")
		holds(t, askWeb(t, address, "GET / HTTP/1.1\r\nHost: mud.test\r\nX-Forwarded-For: 192.0.2.9, nonsense"), " 400 ")
	})
	t.Run("from anyone else", func(t *testing.T) {
		t.Parallel()
		address := startWithWeb(t, "--max-per-ip", "1", "--web-proxy", "10.0.0.0/8")
		from(t, address, "192.0.2.1", "Name: ")
		from(t, address, "192.0.2.2", "Too many connections")
	})
}
