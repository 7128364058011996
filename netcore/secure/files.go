package secure

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"
)

// FromFiles reads a certificate chain and its key from PEM files, and again at
// the first handshake after either changes. While the two are unreadable or do
// not match, as in the middle of a renewal, the last good pair stays in use.
// A nil log means slog.Default.
func FromFiles(certFile, keyFile string, log *slog.Logger) (*Certificate, error) {
	f := &files{paths: [2]string{certFile, keyFile}, log: cmp.Or(log, slog.Default())}
	if err := f.read(f.look()); err != nil {
		return nil, err
	}
	c := newCertificate(f.get)
	c.files = f
	return c, nil
}

type files struct {
	paths [2]string
	log   *slog.Logger

	mu      sync.Mutex
	current *tls.Certificate
	seen    [2]os.FileInfo // at the last good read
	trouble string         // what was last logged as wrong
}

func (f *files) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	now := f.look()
	if unchanged(f.seen[0], now[0]) && unchanged(f.seen[1], now[1]) {
		f.trouble = ""
		return f.current, nil
	}
	if err := f.read(now); err == nil {
		f.log.Info("read a renewed TLS certificate", "file", f.paths[0], "expires", f.current.Leaf.NotAfter)
	} else if err.Error() != f.trouble {
		f.trouble = err.Error()
		f.log.Warn("keeping the old TLS certificate", "error", err)
	}
	return f.current, nil
}

func (f *files) status() (leaf *x509.Certificate, trouble error) {
	_, _ = f.get(nil) // a renewal shows even if nobody has connected since
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.trouble != "" {
		trouble = errors.New(f.trouble)
	}
	return f.current.Leaf, trouble
}

// look follows symbolic links, which is how certbot renews.
func (f *files) look() (infos [2]os.FileInfo) {
	for i, path := range f.paths {
		infos[i], _ = os.Stat(path) // read reports what is wrong
	}
	return infos
}

func unchanged(a, b os.FileInfo) bool {
	return a != nil && b != nil && os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

func (f *files) read(seen [2]os.FileInfo) error {
	pair, err := tls.LoadX509KeyPair(f.paths[0], f.paths[1])
	if err != nil {
		return fmt.Errorf("cannot use the certificate %s with the key %s: %w", f.paths[0], f.paths[1], err)
	}
	if time.Now().After(pair.Leaf.NotAfter) {
		f.log.Warn("the TLS certificate has expired", "file", f.paths[0], "expired", pair.Leaf.NotAfter)
	}
	f.current, f.seen, f.trouble = &pair, seen, ""
	return nil
}
