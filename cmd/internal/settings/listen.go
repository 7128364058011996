package settings

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"os"
	"path"
	"strings"

	"github.com/mudd/mudd/netcore/rlogin"
	"github.com/mudd/mudd/netcore/secure"
)

// Listen says how players connect.
type Listen struct {
	Host                      string
	Port                      int // for telnet
	TLSPort, SSHPort, WebPort OptionalPort
	RloginPort                OptionalPort
	Boards                    []rlogin.Board // that may call it
	CertFile, KeyFile         string
	ACME                      secure.ACME
	Proxies, WebProxies       []netip.Prefix
	WebOrigins                []string
	WebURL                    string // where players reach the web port
	Media                     string // see Settings.MediaFolder
}

// Check finds settings that contradict each other, or would do nothing.
func (l Listen) Check() error {
	files, acme := l.CertFile != "" || l.KeyFile != "", l.ACME.Domain != ""
	switch {
	case files && acme:
		return errors.New("give either --tls-cert and --tls-key, or --acme-domain, but not both")
	case files && (l.CertFile == "" || l.KeyFile == ""):
		return errors.New("give both --tls-cert and --tls-key; they may name the same file")
	case l.TLSPort.On && !files && !acme:
		return errors.New("--tls-port needs a certificate; give --tls-cert and --tls-key, or --acme-domain")
	case l.RloginPort.On && len(l.Boards) == 0:
		return errors.New("--rlogin-port needs a board that may call; add a table [rlogin.NAME] to mudd.toml, with from and secret")
	case !acme && (l.ACME.Email != "" || l.ACME.URL != ""):
		return errors.New("--acme-email and --acme-url need --acme-domain")
	case l.WebURL != "" && !isWebAddress(l.WebURL):
		return fmt.Errorf("--web-url %q must be like https://game.example.org or http://game.example.org:8080", l.WebURL)
	case l.Media != "" && !isFolder(l.Media):
		return fmt.Errorf("--media %q is not a folder that this user can read", l.Media)
	}
	for _, origin := range l.WebOrigins {
		_, host, _ := strings.Cut(origin, "://")
		if _, err := path.Match(origin, ""); err != nil || strings.Contains(cmp.Or(host, origin), "/") {
			return fmt.Errorf("--web-origin %q must be like example.org, *.example.org or https://example.org:8443", origin)
		}
	}
	return nil
}

// isWebAddress reports whether a path can be added to text, to make a URL for anyone to see.
func isWebAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") &&
		address.Hostname() != "" && address.User == nil && !strings.ContainsAny(text, "?# ")
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}
