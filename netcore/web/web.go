// Package web serves telnet over WebSocket at /ws, and at / a client for browsers. It also
// has what other clients fetch: a game's sounds under /media/, and a package for Mudlet.
package web

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/coder/websocket"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/secure"
)

const (
	maxHeaderBytes = 32 << 10
	responseTime   = 30 * time.Second
)

var requestTime = 10 * time.Second

// A Config holds the settings of a web port. With all of them left at zero, the port
// speaks plain HTTP, believes no proxy, and lets only its own pages open /ws.
type Config struct {
	// Certificate, if set, makes the port speak HTTPS as well, and send browsers there.
	Certificate *secure.Certificate
	// Proxies are the HTTP proxies whose X-Forwarded-For is believed. If there are
	// any, the port expects no PROXY protocol header from anyone.
	Proxies []netip.Prefix
	// Origins are other sites whose pages may open /ws, as path.Match patterns for
	// "host" or "scheme://host".
	Origins []string
	// Media, if set, is a folder whose sound files anyone may fetch, under /media/.
	Media string
	// API, if set, serves GET and POST under /api/. A request's RemoteAddr is then its
	// visitor's address, even behind a proxy, with the port 0.
	API http.Handler
	// Files, if set, serves GET and POST under /files/. Its requests and responses may be
	// of any size, and take any time so long as they keep moving.
	Files http.Handler
}

// A port serves the requests that come to one web port.
type port struct {
	Config
	server *netcore.Server
}

// Serve gives the server the sessions that arrive over WebSocket on a TCP
// listener. It returns when the listener is closed; the sessions go on.
func Serve(server *netcore.Server, l net.Listener, cfg Config) error {
	p := &port{cfg, server}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /ws", p.play)
	routes.HandleFunc("GET /media/{name...}", p.serveMedia)
	routes.Handle("GET /mudlet/mudd.xml", p.preferHTTPS(http.HandlerFunc(serveMudletPackage)))
	routes.Handle("GET /", p.preferHTTPS(http.HandlerFunc(serveClient)))
	if cfg.API != nil {
		routes.HandleFunc("GET /api/", p.serveAPI)
		routes.HandleFunc("POST /api/", p.serveAPI)
	}
	if cfg.Files != nil {
		routes.Handle("GET /files/", p.preferHTTPS(http.HandlerFunc(p.serveFiles)))
		routes.Handle("POST /files/", p.preferHTTPS(http.HandlerFunc(p.serveFiles)))
	}
	var handler http.Handler = routes
	if cfg.Certificate != nil {
		handler = cfg.Certificate.Challenges(handler)
	}
	web := &http.Server{
		Handler:        p.seated(handler),
		ReadTimeout:    requestTime,
		WriteTimeout:   responseTime,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       slog.NewLogLogger(slog.Default().Handler(), slog.LevelDebug), // peers can cause these at will
		ConnContext: func(ctx context.Context, c net.Conn) context.Context {
			return context.WithValue(ctx, visitorKey{}, c)
		},
	}
	// A browser would keep six idle connections, each using up its address's limit.
	web.SetKeepAlivesEnabled(false)
	if len(cfg.Proxies) == 0 {
		l = server.Listener(l)
	}
	if err := web.Serve(startListener(l, p)); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

// seated passes on the requests of visitors who are within the limits.
func (p *port) seated(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := visitorOf(r)
		if v.proxy { // only now is it known whom the connection is for
			address, ok := p.forwardedFor(r, v.address)
			if !ok {
				http.Error(w, "The proxy's X-Forwarded-For does not end in an IP address.", http.StatusBadRequest)
				return
			}
			seat, err := p.server.Reserve(address)
			if err != nil && v.enterLobby() {
				seat, err = p.awaitSeat(address)
			}
			v.sit(seat, err)
		}
		// A page cannot read an HTTP error from /ws, so play gives the reason.
		if v.refusal != nil && r.URL.Path != "/ws" {
			http.Error(w, v.refusal.Error(), http.StatusServiceUnavailable)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (p *port) isProxy(address netip.Addr) bool {
	return slices.ContainsFunc(p.Proxies, func(proxy netip.Prefix) bool { return proxy.Contains(address) })
}

// forwardedFor returns the last hop that is not a proxy. Any before it are only
// that peer's claims.
func (p *port) forwardedFor(r *http.Request, address netip.Addr) (_ netip.Addr, ok bool) {
	header := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
	hops := strings.FieldsFunc(header, func(c rune) bool { return c == ',' || c == ' ' || c == '\t' })
	for i := len(hops) - 1; i >= 0 && p.isProxy(address); i-- {
		hop, err := netip.ParseAddr(hops[i])
		if err != nil {
			withPort, err := netip.ParseAddrPort(hops[i])
			if err != nil {
				return address, false
			}
			hop = withPort.Addr()
		}
		address = hop.Unmap().WithZone("")
	}
	return address, true
}

// preferHTTPS keeps a browser from typing a password over a plain connection
// that leaves its machine. A proxy sees to that for itself.
func (p *port) preferHTTPS(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !p.needsHTTPS(r) {
			next.ServeHTTP(w, r)
			return
		}
		target := r.Host
		if _, _, err := net.SplitHostPort(r.Host); err != nil {
			target += ":80" // the same port
		}
		http.Redirect(w, r, "https://"+target+r.URL.EscapedPath(), http.StatusFound)
	})
}

// needsHTTPS reports whether a request has come in the clear from another machine, though it need not have.
func (p *port) needsHTTPS(r *http.Request) bool {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	v := visitorOf(r)
	return p.Certificate != nil && !v.encrypted && !v.proxy && host != "localhost" && !net.ParseIP(host).IsLoopback()
}

// play serves /ws: it runs a session on a WebSocket, or says why it cannot.
func (p *port) play(w http.ResponseWriter, r *http.Request) {
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: subprotocols, OriginPatterns: p.Origins})
	if err != nil {
		return // it has answered
	}
	conn.SetReadLimit(-1) // messages are streamed, and the session has its own limits
	stream, v := &socket{conn: conn, status: websocket.StatusNormalClosure}, visitorOf(r)
	switch {
	case conn.Subprotocol() == "" && r.Header.Get("Sec-WebSocket-Protocol") != "":
		_ = conn.Close(websocket.StatusProtocolError, "the subprotocol must be telnet.mudstandards.org, binary, telnet or none")
	case v.refusal != nil:
		_, _ = io.WriteString(stream, v.refusal.Error()+"\r\n")
		_ = conn.Close(websocket.StatusTryAgainLater, "")
	default:
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		go stream.ping(ctx)
		v.seat.Via = netcore.ViaWeb
		v.seat.Serve(netcore.Stream{
			Conn: stream, Port: v.LocalAddr().(*net.TCPAddr).Port,
			Restarting: func() { stream.status = websocket.StatusServiceRestart },
		})
	}
}

// awaitSeat asks for a seat again and again, for as long as a visitor may be in the lobby.
func (p *port) awaitSeat(address netip.Addr) (seat *netcore.Seat, err error) {
	for range lobbyTime / lobbyPoll {
		time.Sleep(lobbyPoll)
		if seat, err = p.server.Reserve(address); err == nil {
			break
		}
	}
	return seat, err
}
