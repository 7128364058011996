package account

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/mudd/mudd/world/internal/links"
)

// NoteLinks tells a check what a record is and needs, if it is an account or the name
// of a character. It fails for an account that cannot be read.
func NoteLinks(check *links.Check, key, value string) error {
	if name, ok := strings.CutPrefix(key, ownerPrefix); ok {
		check.Has(links.Target{Kind: "record", Name: key})
		check.Needs(characterOf(value, name), fmt.Sprintf("the record %q names it", key))
	}
	a, err := fromRecord(key, value)
	if a == nil {
		return err
	}
	check.Has(links.Account(a.Key))
	for _, c := range a.Characters() {
		check.Needs(links.Entity(c.Player), fmt.Sprintf("the account %q plays it", a.Key))
	}
	for _, c := range a.Others {
		check.Has(characterOf(a.Key, c.Key))
		check.Needs(links.Target{Kind: "record", Name: ownerPrefix + c.Key}, fmt.Sprintf("the account %q has that character", a.Key))
	}
	return nil
}

func characterOf(account, name string) links.Target {
	return links.Target{Kind: "character", Name: account + "/" + name}
}

// fromRecord returns nil for a record that is not an account.
func fromRecord(key, value string) (*Account, error) {
	name, ok := strings.CutPrefix(key, accountPrefix)
	if !ok {
		return nil, nil
	}
	a := &Account{Key: name}
	if err := json.Unmarshal([]byte(value), a); err != nil {
		return nil, fmt.Errorf("the account %q cannot be read: %w", name, err)
	}
	return a, nil
}

// Recount passes on to put the records that fill gives, but with a true count of admins.
func Recount(put func(key, value string) error, fill func(put func(key, value string) error) error) error {
	admins, counted := 0, false
	err := fill(func(key, value string) error {
		if key == adminsKey {
			counted = true
			return nil
		}
		if a, _ := fromRecord(key, value); a != nil && a.Role == Admin { // NoteLinks reports errors
			admins++
		}
		return put(key, value)
	})
	if err != nil || admins == 0 && !counted {
		return err
	}
	return put(adminsKey, strconv.Itoa(admins))
}
