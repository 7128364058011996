package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	cryptossh "golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/secure"
	"github.com/mudd/mudd/netcore/ssh"
	"github.com/mudd/mudd/netcore/web"
)

// These are in the data folder.
const (
	hostKeyFile = "ssh_host_key"
	acmeFolder  = "acme"
)

// ways are the settings for how players get in.
type ways struct {
	host                      string
	port                      int
	tlsPort, sshPort, webPort optionalPort
	certFile, keyFile         string
	acme                      secure.ACME
	proxies, webProxies       networks
	origins                   []string
}

func defaultWays() ways { return ways{port: 4000} }

func (w *ways) addFlags(f *pflag.FlagSet) {
	f.Var(number{&w.port, 0, 65535}, "port", "the telnet port; 0 picks a free one")
	f.StringVar(&w.host, "host", "", "listen on this `ADDR` only, not on all")
	f.Var(&w.tlsPort, "tls-port", "also serve telnet over TLS, on this port")
	f.Var(&w.sshPort, "ssh-port", "also serve SSH, on this port")
	f.Var(&w.webPort, "web-port", "also serve the web client and WebSocket, on this port")
	f.StringVar(&w.certFile, "tls-cert", "", "the PEM `FILE` of the certificate chain, for TLS and HTTPS")
	f.StringVar(&w.keyFile, "tls-key", "", "the PEM `FILE` of the certificate's key")
	f.Lookup("tls-cert").Annotations = map[string][]string{isPath: nil}
	f.Lookup("tls-key").Annotations = map[string][]string{isPath: nil}
	f.StringVar(&w.acme.Domain, "acme-domain", "", "get a certificate for this `NAME` instead, accepting the authority's terms")
	f.StringVar(&w.acme.Email, "acme-email", "", "the `ADDRESS` for the authority's notices")
	f.StringVar(&w.acme.URL, "acme-url", "", "the directory `URL` of an authority other than Let's Encrypt")
	f.Var(&w.proxies, "proxy", "addresses or networks that must send a PROXY protocol header")
	f.Var(&w.webProxies, "web-proxy", "addresses or networks whose X-Forwarded-For is believed")
	f.StringSliceVar(&w.origins, "web-origin", nil, "`LIST` of other sites whose pages may open the WebSocket")
}

// An optionalPort is a flag for a way in that is off until it is given.
type optionalPort struct {
	on     bool
	number int
}

func (*optionalPort) Type() string { return "N" }

func (p *optionalPort) String() string {
	if !p.on {
		return ""
	}
	return strconv.Itoa(p.number)
}

func (p *optionalPort) Set(text string) error {
	if p.on = text != "off"; !p.on {
		return nil
	}
	return number{&p.number, 0, 65535}.Set(text)
}

// networks is a flag for a list of addresses and networks.
type networks []netip.Prefix

func (*networks) Type() string               { return "LIST" }
func (n *networks) String() string           { return strings.Join(n.GetSlice(), ",") }
func (n *networks) Append(text string) error { return n.Set(text) }

func (n *networks) Replace(items []string) error {
	*n = nil
	return n.Set(strings.Join(items, ","))
}

func (n *networks) GetSlice() (items []string) {
	for _, network := range *n {
		items = append(items, network.String())
	}
	return items
}

func (n *networks) Set(text string) error {
	for item := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		network, err := netip.ParsePrefix(item)
		if address, notAddress := netip.ParseAddr(item); notAddress == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return fmt.Errorf("%q is neither an IP address nor a network such as 10.0.0.0/8", item)
		}
		*n = append(*n, network.Masked())
	}
	return nil
}

// configure adds what the server must know of the ways in. It follows open.
func (w *ways) configure(cfg *netcore.Config) {
	cfg.Proxies = w.proxies
	if w.tlsPort.on {
		cfg.SecurePort = w.tlsPort.number
	}
}

// check finds settings that contradict each other, or would do nothing.
func (w *ways) check() error {
	files, acme := w.certFile != "" || w.keyFile != "", w.acme.Domain != ""
	switch {
	case files && acme:
		return errors.New("give either --tls-cert and --tls-key, or --acme-domain, but not both")
	case files && (w.certFile == "" || w.keyFile == ""):
		return errors.New("give both --tls-cert and --tls-key; they may name the same file")
	case w.tlsPort.on && !files && !acme:
		return errors.New("--tls-port needs a certificate; give --tls-cert and --tls-key, or --acme-domain")
	case !acme && (w.acme.Email != "" || w.acme.URL != ""):
		return errors.New("--acme-email and --acme-url need --acme-domain")
	}
	for _, origin := range w.origins {
		_, host, _ := strings.Cut(origin, "://")
		if _, err := path.Match(origin, ""); err != nil || strings.Contains(cmp.Or(host, origin), "/") {
			return fmt.Errorf("--web-origin %q must be like example.org, *.example.org or https://example.org:8443", origin)
		}
	}
	return nil
}

// certificate returns nil if there is none, or no port to use it.
func (w *ways) certificate(data string, log *slog.Logger) (cert *secure.Certificate, err error) {
	switch {
	case w.certFile == "" && w.acme.Domain == "":
	case !w.tlsPort.on && !w.webPort.on:
		log.Warn("the certificate is not in use; give --tls-port or --web-port")
	case w.certFile != "":
		if cert, err = secure.FromFiles(w.certFile, w.keyFile, log); err != nil {
			err = fmt.Errorf("%w; --tls-cert and --tls-key must be PEM files that this user can read", err)
		}
	default:
		acme := w.acme
		acme.Folder = filepath.Join(data, acmeFolder)
		if cert, err = secure.FromACME(acme, log); err != nil {
			err = fmt.Errorf("%w; see --acme-domain and --acme-url", err)
		}
	}
	return cert, err
}

// entrances are the ways in, open but not yet served.
type entrances struct {
	ways
	telnet, tls, ssh, web net.Listener // nil if off
	cert                  *secure.Certificate
	hostKey               cryptossh.Signer
	stopRenewing          context.CancelFunc
}

// open takes every port, and reads or makes what each needs in the data folder.
// listen returns the listener for a flag's port.
func (w *ways) open(data string, log *slog.Logger, listen func(host string, port int, flag string) (net.Listener, error)) (_ *entrances, err error) {
	if err := w.check(); err != nil {
		return nil, err
	}
	e := &entrances{stopRenewing: func() {}}
	if e.cert, err = w.certificate(data, log); err != nil {
		return nil, err
	}
	if w.sshPort.on {
		if e.hostKey, err = ssh.HostKey(filepath.Join(data, hostKeyFile)); err != nil {
			return nil, err
		}
	}
	for _, way := range []struct {
		flag     string
		port     *optionalPort
		listener *net.Listener
	}{
		{"--port", &optionalPort{true, w.port}, &e.telnet},
		{"--tls-port", &w.tlsPort, &e.tls},
		{"--ssh-port", &w.sshPort, &e.ssh},
		{"--web-port", &w.webPort, &e.web},
	} {
		if !way.port.on {
			continue
		}
		l, err := listen(w.host, way.port.number, way.flag)
		if err != nil {
			e.close()
			return nil, err
		}
		*way.listener, way.port.number = l, l.Addr().(*net.TCPAddr).Port
	}
	e.ways = *w
	return e, nil
}

// serve accepts players until close. The channel has any error that ends that early.
func (e *entrances) serve(server *netcore.Server) <-chan error {
	failed := make(chan error, 4)
	go func() { failed <- server.Serve(e.telnet) }()
	if e.tls != nil {
		go func() { failed <- secure.Serve(server, e.tls, e.cert) }()
	}
	if e.ssh != nil {
		go func() { failed <- ssh.Serve(server, e.ssh, e.hostKey) }()
	}
	if e.web != nil {
		go func() {
			failed <- web.Serve(server, e.web, web.Config{Certificate: e.cert, Proxies: e.webProxies, Origins: e.origins})
		}()
	}
	if e.cert != nil {
		var renewing context.Context
		renewing, e.stopRenewing = context.WithCancel(context.Background())
		go e.cert.Maintain(renewing)
	}
	return failed
}

// announce says how to connect.
func (e *entrances) announce(console io.Writer, name string) {
	host := cmp.Or(e.acme.Domain, e.host)
	if ip := net.ParseIP(host); host == "" || ip != nil && ip.IsUnspecified() {
		host = "localhost"
	}
	at := func(p optionalPort) string { return net.JoinHostPort(host, p.String()) }
	fmt.Fprintf(console, "%s is running. To play: telnet %s %d\n", name, host, e.telnet.Addr().(*net.TCPAddr).Port)
	if e.tls != nil {
		fmt.Fprintf(console, "  over TLS: openssl s_client -quiet -connect %s\n", at(e.tlsPort))
	}
	if e.ssh != nil {
		fmt.Fprintf(console, "  over SSH: ssh -p %d guest@%s (host key %s)\n", e.sshPort.number, host, cryptossh.FingerprintSHA256(e.hostKey.PublicKey()))
	}
	if e.web != nil && e.cert != nil {
		fmt.Fprintf(console, "  in a browser: https://%s/\n", at(e.webPort))
	} else if e.web != nil {
		fmt.Fprintf(console, "  in a browser: http://%s/\n", at(e.webPort))
	}
}

// close stops listening. Sessions are the server's to end.
func (e *entrances) close() {
	e.stopRenewing()
	for _, l := range []net.Listener{e.telnet, e.tls, e.ssh, e.web} {
		if l != nil {
			l.Close()
		}
	}
}
