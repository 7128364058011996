package account

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/store"
)

// ScanLimit is how many accounts one call of List reads at most.
const ScanLimit = 1000

// List returns up to limit accounts whose keys come after one, and the key to go on after,
// or "" at the end. It may stop with fewer, or none, as it reads only so many.
//
// A filter that is a role, an address or a network picks those that have it, or last
// logged in from there. Any other is the start of a name, or all of a character's.
func (b Book) List(filter, after string, limit int) (found []*Account, next string, err error) {
	start, wanted := parseFilter(filter)
	span := store.Range{Prefix: accountPrefix + start, Limit: ScanLimit}
	if after != "" {
		span.From = strings.TrimPrefix(after, start) + "\x00"
	} else if start != "" {
		owner, err := b.Owner(start)
		if err != nil {
			return nil, "", err
		}
		if owner != nil && !strings.HasPrefix(owner.Key, start) {
			found = append(found, owner)
		}
	}
	records, err := b.Store.Scan(span)
	if err != nil {
		return nil, "", err
	}
	for _, r := range records {
		if len(found) >= limit && next != "" {
			return found, next, nil
		}
		a, err := decode(start+r.Key, r.Value)
		if err != nil {
			return nil, "", err
		}
		if wanted(a) {
			found = append(found, a)
		}
		next = a.Key
	}
	if len(records) < ScanLimit {
		next = ""
	}
	return found, next, nil
}

// parseFilter returns how the keys of the accounts that a filter picks start, and what else they must pass.
func parseFilter(filter string) (start string, wanted func(*Account) bool) {
	if role := Role(strings.ToLower(filter)); slices.Contains(Roles, role) {
		return "", func(a *Account) bool { return a.Role == role }
	}
	switch target, err := NewBan(strings.ReplaceAll(filter, " ", "")); {
	case err != nil:
		return filter, func(*Account) bool { return filter == "" }
	case target.Network.IsValid():
		return "", func(a *Account) bool {
			ip, _ := netip.ParseAddr(a.Address) // no network has one that is not valid
			return target.Network.Contains(ip.Unmap().WithZone(""))
		}
	default:
		return target.Target, func(*Account) bool { return true }
	}
}

// Rename stores a with a new name for one of its characters. The name must be free, or be
// another spelling of the old. For the first character, the account's key changes too.
func (b Book) Rename(a *Account, c Character, key, shown string) {
	b.remove(a)
	if i := slices.Index(a.Others, c); i >= 0 {
		a.Others[i].Key, a.Others[i].Name = key, shown
	} else {
		a.Key, a.Name = key, shown
	}
	b.Put(a)
	for _, other := range a.Others {
		b.Store.Put(ownerPrefix+other.Key, a.Key)
	}
}

// Delete removes an account and frees its names, unless it is the only admin.
func (b Book) Delete(a *Account) error {
	if err := b.SetRole(a, Player); err != nil {
		return err
	}
	b.remove(a)
	return b.MoveOwned(a.Key, "")
}

// ownedPrefixes start the records whose keys go on with an account's key and a NUL: its drafts
// of files, and its steps to undo.
var ownedPrefixes = []string{"y", "z"}

// MoveOwned gives the records that an account owns to its new key, or with "" deletes them.
func (b Book) MoveOwned(key, newKey string) error {
	for _, prefix := range ownedPrefixes {
		old := prefix + key + "\x00"
		records, err := b.Store.Scan(store.Range{Prefix: old})
		if err != nil {
			return err
		}
		for _, r := range records {
			b.Store.Delete(old + r.Key)
			if newKey != "" {
				b.Store.Put(prefix+newKey+"\x00"+r.Key, r.Value)
			}
		}
	}
	return nil
}

func (b Book) remove(a *Account) {
	b.RevokeTokens(a.Key)
	b.Store.Delete(accountPrefix + a.Key)
	for _, other := range a.Others {
		b.Store.Delete(ownerPrefix + other.Key)
	}
}
