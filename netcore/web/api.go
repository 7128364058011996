package web

import (
	"net/http"
	"net/netip"
)

// serveAPI passes a request under /api/ to the program's handler.
func (p *port) serveAPI(w http.ResponseWriter, r *http.Request) {
	// A redirect would let a client go on sending its token in the clear, and never learn of it.
	if r.Header.Get("Authorization") != "" && p.needsHTTPS(r) {
		http.Error(w, "A token must be sent over HTTPS.", http.StatusForbidden)
		return
	}
	address, _ := p.forwardedFor(r, visitorOf(r).address) // seated has refused a bad header
	r.RemoteAddr = netip.AddrPortFrom(address, 0).String()
	p.API.ServeHTTP(w, r)
}
