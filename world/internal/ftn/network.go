package ftn

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/ftn/packet"
	"github.com/mudd/mudd/world/internal/ftn/spool"
)

// Settings are the operator's. world.FTN documents them.
type Settings struct {
	Address                            string
	Inbound, InsecureInbound, Outbound string
	Origin, Charset                    string
	PassThrough                        []string
	ScanEvery                          time.Duration
}

// LinkSettings are those of one link. world.FTNLink documents them.
type LinkSettings struct {
	Address, AKA, Password string
	Echoes                 []string
	Zones                  []int
	Flavour                string
	Zip                    bool
}

// A Network is settings that have been checked. It never changes, so any goroutine may use it.
type Network struct {
	settings Settings
	address  packet.Address
	charset  packet.Charset
	links    []*link
	echoes   map[string][]*link
	zones    map[uint16]*link
	pretend  bool // its one link has every echo and zone
}

type link struct {
	address, aka packet.Address // aka is what it knows this system as
	password     string
	flavour      string
	zip          bool
}

var (
	echoTag      = regexp.MustCompile(`^[!-9;-~]{1,60}$`) // a colon tells an address from a tag
	passwordForm = regexp.MustCompile(fmt.Sprintf(`^[!-~]{0,%d}$`, packet.PasswordBytes))
)

// NewNetwork checks settings, and touches no folder. Its errors quote no password.
func NewNetwork(s Settings, links []LinkSettings) (*Network, error) {
	n := &Network{settings: s, echoes: map[string][]*link{}, zones: map[uint16]*link{}}
	var ok bool
	if n.address, ok = packet.ParseAddress(s.Address); !ok {
		return nil, errors.New(`[ftn] needs this board's address, such as address = "21:1/142"`)
	}
	if n.charset, ok = packet.ParseCharset(cmp.Or(s.Charset, "CP437")); !ok {
		return nil, fmt.Errorf("[ftn]: charset is one of %v", packet.Charsets())
	}
	if s.ScanEvery < 0 {
		return nil, errors.New("[ftn]: scan-every cannot be negative")
	}
	if err := n.settleFolders(); err != nil {
		return nil, err
	}
	if len(links) == 0 {
		return nil, errors.New(`[ftn] needs a link, as a table such as [ftn.links."21:1/100"]`)
	}
	for _, l := range links {
		if err := n.addLink(l); err != nil {
			return nil, fmt.Errorf("[ftn.links.%q]: %w", l.Address, err)
		}
	}
	for _, tag := range s.PassThrough {
		if len(n.echoes[strings.ToUpper(tag)]) < 2 {
			return nil, fmt.Errorf("[ftn]: the echo %q cannot pass through, as fewer than two links have it", tag)
		}
	}
	return n, nil
}

func (n *Network) settleFolders() (err error) {
	s := &n.settings
	if s.Inbound == "" || s.Outbound == "" {
		return errors.New("[ftn] needs inbound and outbound, the folders that it shares with the mailer")
	}
	var seen []string
	for _, folder := range []*string{&s.Inbound, &s.Outbound, &s.InsecureInbound} {
		if *folder == "" {
			continue
		}
		if *folder, err = filepath.Abs(*folder); err != nil {
			return err
		}
		if slices.Contains(seen, *folder) {
			return errors.New("[ftn]: inbound, insecure-inbound and outbound must be different folders, here and in the mailer's settings")
		}
		seen = append(seen, *folder)
	}
	return nil
}

func (n *Network) addLink(s LinkSettings) error {
	l := &link{password: s.Password, flavour: cmp.Or(s.Flavour, "normal"), zip: s.Zip}
	var isAddress, isAKA bool
	l.address, isAddress = packet.ParseAddress(s.Address)
	l.aka, isAKA = packet.ParseAddress(cmp.Or(s.AKA, n.settings.Address))
	switch {
	case !isAddress || !isAKA:
		return errors.New("an address is zone:net/node or zone:net/node.point, such as 21:1/100")
	case l.address == l.aka || n.isOwn(l.address):
		return errors.New("that is this board's own address")
	case n.linkAt(l.address) != nil:
		return errors.New("there is already a link with that address")
	case !passwordForm.MatchString(s.Password):
		return errors.New("a packet's password is up to 8 characters of ASCII, with no spaces; the session's password belongs in the mailer's settings")
	case spool.Flavours[l.flavour] == "":
		return errors.New("flavour is normal, crash, direct or hold")
	}
	n.links = append(n.links, l)
	for _, tag := range s.Echoes {
		others := n.echoes[strings.ToUpper(tag)]
		switch {
		case !echoTag.MatchString(tag):
			return fmt.Errorf("%q is not an echo's tag, which is up to 60 characters of ASCII with no space or colon", tag)
		case len(others) > 0 && others[0].aka != l.aka:
			return fmt.Errorf("the echo %s is also with %v, under another aka; an echo belongs to one network", tag, others[0].address)
		case !slices.Contains(others, l):
			n.echoes[strings.ToUpper(tag)] = append(others, l)
		}
	}
	for _, zone := range s.Zones {
		if zone < 1 || zone > 0xffff || n.zones[uint16(zone)] != nil {
			return fmt.Errorf("zones has %d, which is not from 1 to 65535, or is given twice", zone)
		}
		n.zones[uint16(zone)] = l
	}
	return nil
}

// isOwn reports whether an address is one of this system's.
func (n *Network) isOwn(a packet.Address) bool {
	return a.Is(n.address) || slices.ContainsFunc(n.links, func(l *link) bool { return a.Is(l.aka) })
}

func (n *Network) linkAt(a packet.Address) *link {
	for _, l := range n.links {
		if a.Is(l.address) {
			return l
		}
	}
	return nil
}

// carriers returns the links that have an echo.
func (n *Network) carriers(tag string) []*link {
	if n.pretend && echoTag.MatchString(tag) {
		return n.links
	}
	return n.echoes[tag]
}

func (n *Network) passesThrough(tag string) bool {
	return slices.ContainsFunc(n.settings.PassThrough, func(t string) bool { return strings.EqualFold(t, tag) })
}

// route returns the link that takes netmail for an address, or nil.
func (n *Network) route(to packet.Address) *link {
	switch direct := n.linkAt(to); {
	case direct != nil:
		return direct
	case n.isOwn(to), n.isOwn(to.Boss()): // it would only come back
		return nil
	case n.pretend:
		return n.links[0]
	}
	return cmp.Or(n.linkAt(to.Boss()), n.zones[to.Zone], n.onlyNodeIn(to.Zone))
}

func (n *Network) onlyNodeIn(zone uint16) (only *link) {
	for _, l := range n.links {
		if l.address.Zone != zone || l.address.Point != 0 {
			continue
		}
		if only != nil {
			return nil
		}
		only = l
	}
	return only
}

func addressesOf(links []*link) (addresses []packet.Address) {
	for _, l := range links {
		addresses = append(addresses, l.address)
	}
	return addresses
}
