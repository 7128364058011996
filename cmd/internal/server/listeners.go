package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"syscall"

	cryptossh "golang.org/x/crypto/ssh"

	"github.com/mudd/mudd/cmd/internal/copyover"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/rlogin"
	"github.com/mudd/mudd/netcore/secure"
	"github.com/mudd/mudd/netcore/ssh"
	"github.com/mudd/mudd/netcore/web"
)

// listeners are a node's TCP ports, with the keys that they need.
type listeners struct {
	settings                       settings.Listen
	media                          string       // the folder of sounds, or ""
	api                            http.Handler // for /api/ on the web port; the backend sets it
	files                          http.Handler // the same for /files/
	telnet, tls, ssh, web, metrics net.Listener // each is nil if it is off
	rlogin                         net.Listener // the same
	cert                           *secure.Certificate
	hostKeys                       []cryptossh.Signer

	failed       chan error // has the error of any listener that stops accepting
	stopRenewing context.CancelFunc
}

// openListeners takes every port, and reads or makes the keys in the data folder.
func openListeners(s *settings.Settings, log *slog.Logger, listen copyover.ListenFunc) (_ *listeners, err error) {
	if err := s.Listen.Check(); err != nil {
		return nil, err
	}
	l := &listeners{settings: s.Listen, media: s.MediaFolder(), stopRenewing: func() {}}
	if l.cert, err = loadCertificate(s, log); err != nil {
		return nil, err
	}
	if s.Listen.SSHPort.On {
		if l.hostKeys, err = ssh.HostKeys(s.Data.HostKey()); err != nil {
			return nil, err
		}
	}
	for _, want := range []struct {
		flag, host string
		port       settings.OptionalPort
		listener   *net.Listener
	}{
		{"--port", s.Listen.Host, settings.OptionalPort{On: true, Number: s.Listen.Port}, &l.telnet},
		{"--tls-port", s.Listen.Host, s.Listen.TLSPort, &l.tls},
		{"--ssh-port", s.Listen.Host, s.Listen.SSHPort, &l.ssh},
		{"--rlogin-port", s.Listen.Host, s.Listen.RloginPort, &l.rlogin},
		{"--web-port", s.Listen.Host, s.Listen.WebPort, &l.web},
		{s.Metrics.Flag(), s.Metrics.Host, s.Metrics.Port, &l.metrics},
	} {
		if !want.port.On {
			continue
		}
		if *want.listener, err = listen(want.host, want.port.Number, want.flag); err != nil {
			l.close()
			return nil, err
		}
	}
	return l, nil
}

// listenTCP is the plain copyover.ListenFunc. Its errors say which flag to change.
func listenTCP(host string, port int, flag string) (net.Listener, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	switch {
	case err == nil:
		return listener, nil
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("port %d is already in use; stop what is using it, or choose another with %s", port, flag)
	case errors.Is(err, syscall.EACCES):
		return nil, fmt.Errorf("this user may not listen on port %d; choose one above 1023 with %s", port, flag)
	}
	return nil, fmt.Errorf("%w; --host must be one of this machine's addresses", err)
}

// loadCertificate returns nil if there is no certificate, or no port to use one.
func loadCertificate(s *settings.Settings, log *slog.Logger) (*secure.Certificate, error) {
	l := s.Listen
	switch {
	case l.CertFile == "" && l.ACME.Domain == "":
		return nil, nil
	case !l.TLSPort.On && !l.WebPort.On:
		log.Warn("the certificate is not in use; give --tls-port or --web-port")
		return nil, nil
	case l.CertFile != "":
		cert, err := secure.FromFiles(l.CertFile, l.KeyFile, log)
		if err != nil {
			return nil, fmt.Errorf("%w; --tls-cert and --tls-key must be PEM files that this user can read", err)
		}
		return cert, nil
	}
	l.ACME.Folder = s.Data.ACME()
	cert, err := secure.FromACME(l.ACME, log)
	if err != nil {
		return nil, fmt.Errorf("%w; see --acme-domain and --acme-url", err)
	}
	return cert, nil
}

// portOf returns 0 for a listener that is off.
func portOf(l net.Listener) int {
	if l == nil {
		return 0
	}
	return l.Addr().(*net.TCPAddr).Port
}

// serve accepts players, and keeps the certificate fresh, until close.
func (l *listeners) serve(sessions *netcore.Server) {
	l.failed = make(chan error, 5) // room for each of the goroutines
	go func() { l.failed <- sessions.Serve(l.telnet) }()
	if l.tls != nil {
		go func() { l.failed <- secure.Serve(sessions, l.tls, l.cert) }()
	}
	if l.ssh != nil {
		go func() { l.failed <- ssh.ServeWithKeys(sessions, l.ssh, l.hostKeys) }()
	}
	if l.rlogin != nil {
		go func() { l.failed <- rlogin.Serve(sessions, l.rlogin, l.settings.Boards) }()
	}
	if l.web != nil {
		cfg := web.Config{Certificate: l.cert, Proxies: l.settings.WebProxies, Origins: l.settings.WebOrigins, Media: l.media}
		cfg.API, cfg.Files = l.api, l.files
		go func() { l.failed <- web.Serve(sessions, l.web, cfg) }()
	}
	if l.cert != nil {
		var renewing context.Context
		renewing, l.stopRenewing = context.WithCancel(context.Background())
		go l.cert.Maintain(renewing)
	}
}

// announce says how to connect.
func (l *listeners) announce(console io.Writer, name string) {
	host := cmp.Or(l.settings.ACME.Domain, l.settings.Host)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	address := func(of net.Listener) string { return net.JoinHostPort(host, strconv.Itoa(portOf(of))) }
	fmt.Fprintf(console, "%s is running. To play: telnet %s %d\n", name, host, portOf(l.telnet))
	if l.tls != nil {
		fmt.Fprintf(console, "  over TLS: openssl s_client -quiet -connect %s\n", address(l.tls))
	}
	if l.ssh != nil {
		fmt.Fprintf(console, "  over SSH: ssh -p %d guest@%s (host key %s)\n", portOf(l.ssh), host, cryptossh.FingerprintSHA256(l.hostKeys[0].PublicKey()))
	}
	if l.rlogin != nil {
		fmt.Fprintf(console, "  for other boards: rlogin on %s\n", address(l.rlogin))
	}
	if l.web != nil && l.cert != nil {
		fmt.Fprintf(console, "  in a browser: https://%s/\n", address(l.web))
	} else if l.web != nil {
		fmt.Fprintf(console, "  in a browser: http://%s/\n", address(l.web))
	}
}

// close stops listening. It ends no session.
func (l *listeners) close() {
	l.stopRenewing()
	for _, listener := range []net.Listener{l.telnet, l.tls, l.ssh, l.rlogin, l.web, l.metrics} {
		if listener != nil {
			listener.Close()
		}
	}
}
