package secure

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/crypto/acme"
	"golang.org/x/crypto/acme/autocert"
	"golang.org/x/net/idna"
)

// The wait after a failure doubles from the first of these to the second, which
// is also the time between checks. Authorities allow only a few failures an hour.
const (
	firstRetry = 5 * time.Minute
	checkTime  = time.Hour
)

// ACME says where to get a certificate. Using it accepts the authority's terms.
// Only Domain is required.
type ACME struct {
	Domain string
	Email  string // for the authority's notices; may be empty
	URL    string // of the authority's directory; by default, Let's Encrypt's
	Folder string // keeps the account key and certificates between runs; by default, the working directory
}

// FromACME returns a certificate that Maintain gets and renews. The authority
// must reach a port served with it, as port 443 of the domain, or Challenges as
// port 80. A nil log means slog.Default.
func FromACME(cfg ACME, log *slog.Logger) (*Certificate, error) {
	domain, err := idna.Lookup.ToASCII(strings.TrimSuffix(cfg.Domain, "."))
	if err != nil || !strings.Contains(strings.Trim(domain, "."), ".") || net.ParseIP(domain) != nil {
		return nil, fmt.Errorf("%q is not a domain name such as mud.example.org", cfg.Domain)
	}
	directory, err := url.Parse(cmp.Or(cfg.URL, acme.LetsEncryptURL))
	if err != nil || directory.Scheme != "https" || directory.Hostname() == "" {
		return nil, fmt.Errorf("%q is not the https:// address of an ACME directory", cfg.URL)
	}
	// Each authority has its own folder, so that a trial's certificate is not kept in use.
	folder := filepath.Join(cfg.Folder, directory.Hostname())
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, fmt.Errorf("cannot keep certificates: %w", err)
	}
	a := &authority{domain: domain, log: cmp.Or(log, slog.Default()), ready: make(chan struct{}), manager: &autocert.Manager{
		Prompt: autocert.AcceptTOS,
		Cache:  autocert.DirCache(folder),
		Email:  cfg.Email,
		Client: &acme.Client{DirectoryURL: directory.String()},
	}}
	c := newCertificate(a.get)
	c.acme, c.tls.GetConfigForClient = a, a.challenge
	return c, nil
}

// An authority asks its manager for one certificate, whatever name a client asks
// for. So no client can cause an order, and one that names no server is served.
type authority struct {
	domain  string
	manager *autocert.Manager
	log     *slog.Logger
	ready   chan struct{} // closed once there is a certificate

	mutex   sync.Mutex // guards what maintain last found
	leaf    *x509.Certificate
	trouble error
}

func (a *authority) status() (*x509.Certificate, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.leaf, a.trouble
}

// note keeps the last certificate if cert is nil.
func (a *authority) note(cert *tls.Certificate, trouble error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.trouble = trouble
	if cert != nil {
		a.leaf = cert.Leaf
	}
}

func (a *authority) current() (*tls.Certificate, error) {
	return a.manager.GetCertificate(&tls.ClientHelloInfo{
		ServerName:   a.domain,
		CipherSuites: []uint16{tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256}, // for an ECDSA key
	})
}

func (a *authority) get(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	select {
	case <-a.ready:
		return a.current()
	case <-hello.Context().Done():
		return nil, hello.Context().Err()
	}
}

// challenge takes over the handshake with which the authority checks the domain.
func (a *authority) challenge(hello *tls.ClientHelloInfo) (*tls.Config, error) {
	protocols := []string{acme.ALPNProto}
	if !slices.Equal(hello.SupportedProtos, protocols) || !strings.EqualFold(hello.ServerName, a.domain) {
		return nil, nil
	}
	return &tls.Config{GetCertificate: a.manager.GetCertificate, NextProtos: protocols, MinVersion: tls.VersionTLS12}, nil
}

func (a *authority) maintain(ctx context.Context) {
	const advice = "the domain must name this machine, and its port 443 or 80 must lead to the web port"
	var expires time.Time
	for retry := firstRetry; ; retry = min(2*retry, checkTime) {
		wait := checkTime
		switch cert, err := a.current(); {
		case err != nil:
			wait = retry
			a.note(nil, fmt.Errorf("cannot get a certificate for %s: %w; %s", a.domain, err, advice))
			a.log.Error("cannot get a TLS certificate", "domain", a.domain, "error", err, "advice", advice, "retry", wait)
		case !cert.Leaf.NotAfter.Equal(expires):
			if expires.IsZero() {
				close(a.ready)
			}
			expires = cert.Leaf.NotAfter
			a.note(cert, nil)
			a.log.Info("the TLS certificate is ready", "domain", a.domain, "expires", expires)
		case time.Until(expires) < min(expires.Sub(cert.Leaf.NotBefore)/6, 15*24*time.Hour):
			// The manager has been trying for as long again, and does not report failures.
			a.note(cert, fmt.Errorf("the certificate for %s is not being renewed; %s", a.domain, advice))
			a.log.Error("the TLS certificate is not being renewed", "domain", a.domain, "expires", expires, "advice", advice)
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}
