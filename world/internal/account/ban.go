package account

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	banPrefix = "x"
	maxBans   = 10_000
)

// A Ban keeps out a name or a network. It is stored as JSON under its Target.
type Ban struct {
	Target  string       `json:"-"` // a name's key, or a network
	Network netip.Prefix `json:"-"` // not valid for a name
	Reason  string       `json:"reason,omitempty"`
	By      string       `json:"by,omitempty"`
	Until   time.Time    `json:"until,omitzero"` // zero is for ever
}

// ErrTarget means that text is neither a name nor a network.
var ErrTarget = errors.New("give a name, an address, or a network such as 192.0.2.0/24")

// NewBan returns a ban on a name, an address or a network.
func NewBan(target string) (Ban, error) {
	network, err := netip.ParsePrefix(Network(target))
	if ip, notAddress := netip.ParseAddr(Network(target)); notAddress == nil {
		network, err = ip.Prefix(ip.BitLen())
	}
	if err == nil {
		return Ban{Target: network.Masked().String(), Network: network.Masked()}, nil
	}
	key, err := KeyOf(target)
	if err != nil {
		return Ban{}, ErrTarget
	}
	return Ban{Target: key}, nil
}

// Covers reports whether the ban keeps out a name's key, or an address, now.
func (b *Ban) Covers(key, address string, now time.Time) bool {
	if !b.Until.IsZero() && now.After(b.Until) {
		return false
	}
	if !b.Network.IsValid() {
		return b.Target == key
	}
	ip, err := netip.ParseAddr(address)
	return err == nil && b.Network.Contains(ip.Unmap().WithZone(""))
}

// Bans returns every ban, by target.
func (b Book) Bans() ([]Ban, error) {
	records, err := b.Store.Scan(store.Range{Prefix: banPrefix})
	bans := make([]Ban, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		bans[i].Target = records[i].Key
		bans[i].Network, _ = netip.ParsePrefix(records[i].Key) // it fails for a name
		err = json.Unmarshal([]byte(records[i].Value), &bans[i])
	}
	return bans, err
}

// PutBan stores a ban, given how many there are.
func (b Book) PutBan(ban Ban, existing int) error {
	if existing >= maxBans {
		return fmt.Errorf("the limit is %d bans", maxBans)
	}
	text, err := json.Marshal(ban)
	if err == nil {
		b.Store.Put(banPrefix+ban.Target, string(text))
	}
	return err
}

// DeleteBan removes the ban with a Target.
func (b Book) DeleteBan(target string) { b.Store.Delete(banPrefix + target) }

// Network returns the address as limits count it: an IPv6 /64 is one.
func Network(address string) string {
	ip, err := netip.ParseAddr(address)
	if err != nil {
		return address
	}
	if ip = ip.Unmap().WithZone(""); ip.Is4() {
		return ip.String()
	}
	return netip.PrefixFrom(ip, 64).Masked().String()
}
