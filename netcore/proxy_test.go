package netcore

import (
	"net/netip"
	"strings"
	"testing"
)

func behindProxy(cfg *Config) {
	cfg.Proxies, cfg.Limits.PerAddress = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, 1
}

const proxyLine = "PROXY TCP4 192.0.2.1 192.0.2.2 1 2"

func TestProxyHeaderIsTextFromAnyoneElse(t *testing.T) {
	g := startGameWith(t, func(cfg *Config) { cfg.Proxies = []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")} })
	p := g.join()
	p.send(proxyLine + "\r\n")
	p.until("You typed [" + proxyLine + "]")
	if got := g.seen(Opened)[0].Text; got != "127.0.0.1" {
		t.Errorf("the address is %s", got)
	}
}

func TestProxyHeaders(t *testing.T) {
	const binary = "0d 0a 0d 0a 00 0d 0a 'QUIT' 0a "
	for name, c := range map[string]struct{ header, address string }{
		"text":         {"'" + proxyLine + "' NL", "192.0.2.1"},
		"text, IPv6":   {"'PROXY TCP6 2001:db8::1 2001:db8::2 1 2' NL", "2001:db8::1"},
		"IPv6 to IPv4": {"'PROXY TCP6 2001:db8::1 192.0.2.2 1000 23' NL", "2001:db8::1"},
		"IPv4 to IPv6": {"'PROXY TCP4 192.0.2.1 2001:db8::2 1000 23' NL", "192.0.2.1"},
		"IPv4 as TCP6": {"'PROXY TCP6 192.0.2.1 2001:db8::2 1000 23' NL", "192.0.2.1"},
		"unknown":      {"'PROXY UNKNOWN' NL", "127.0.0.1"},
		"binary":       {binary + "21 11 00 10 c0 00 02 07 c0 00 02 02 00 01 00 02 04 00 01 00", "192.0.2.7"},
		"health check": {binary + "20 00 00 00", "127.0.0.1"},
		"none":         {"'a player who is typing' NL", ""},
		"malformed":    {"'PROXY TCP4 192.0.2.999 192.0.2.2 1 2' NL", ""},
		"endless":      {"'PROXY " + strings.Repeat("x", 200) + "'", ""},
	} {
		for way, port := range map[string]func(*game) string{
			"plain":  func(g *game) string { return g.address },
			"stream": func(g *game) string { return g.serveStreams(Stream{}, nil) },
		} {
			t.Run(name+" "+way, func(t *testing.T) {
				t.Parallel()
				g := startGameWith(t, behindProxy)
				address := port(g)
				dial(t, address).send("PROX") // a slow header delays nobody
				p, header := dial(t, address), wire(c.header)
				p.send(header[:9])
				p.send(header[9:] + "look\r\n")
				if c.address == "" {
					if n, _ := p.Read(make([]byte, 1)); n > 0 || len(g.seen(Opened)) > 0 {
						t.Error("it got a session")
					}
					return
				}
				p.until("You typed [look]")
				if got := g.seen(Opened)[0].Text; got != c.address {
					t.Errorf("the address is %s", got)
				}
				same, other := dial(t, address), dial(t, address)
				same.send(header)
				same.until("Too many connections")
				other.send("PROXY TCP4 192.0.2.200 192.0.2.2 1 2\r\n")
				other.until("Welcome.")
			})
		}
	}
}

func TestMSSPAdvertisesTheSecurePort(t *testing.T) {
	p := startGameWith(t, func(cfg *Config) { cfg.SecurePort = 4443 }).join()
	p.send(wire("DO MSSP"))
	p.until(wire("01 'SSL' 02 '4443' 01 'TLS' 02 '4443'"))
}
