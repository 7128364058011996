package account

import "slices"

// ownerPrefix starts the index from the key of a name in Account.Others to the account's key.
const ownerPrefix = "h"

// MaxCharacters is how many characters an account may have, its first included.
const MaxCharacters = 100

// A Character is one of an account's players. Its name is taken as an account's is.
type Character struct {
	Key    string `json:"key"`
	Name   string `json:"name"`
	Player string `json:"player"` // the entity's id
}

// Characters returns the account's characters, oldest first. The first has the account's name.
func (a *Account) Characters() []Character {
	return append([]Character{{Key: a.Key, Name: a.Name, Player: a.Player}}, a.Others...)
}

// Character returns the account's character with any spelling of name, if it has one.
// Only a name that has spaces can be spelt with them: "al ice" is not Alice.
func (a *Account) Character(name string) (Character, bool) {
	key, _ := KeyOf(name)
	characters := a.Characters()
	for _, c := range characters {
		if c.Key == key && (hasSpace(c.Name) || !hasSpace(name)) {
			return c, true
		}
	}
	for _, c := range characters {
		if c.answersTo(key) {
			return c, true
		}
	}
	return Character{}, false
}

// Owner returns the account that has a key, or whose character does; or nil.
func (b Book) Owner(key string) (*Account, error) {
	a, err := b.Get(key)
	if a != nil || err != nil {
		return a, err
	}
	owner, err := b.Store.Get(ownerPrefix + key)
	if err != nil {
		return nil, err
	}
	if owner == "" {
		return b.underscoredOwner(key)
	}
	return b.Get(owner)
}

// AddCharacter stores a with one more character, whose name must be free.
func (b Book) AddCharacter(a *Account, c Character) {
	a.Others = append(a.Others, c)
	b.Put(a)
	b.Store.Put(ownerPrefix+c.Key, a.Key)
}

// RemoveCharacter stores a without one of its Others, and frees the name.
func (b Book) RemoveCharacter(a *Account, c Character) {
	a.Others = slices.DeleteFunc(a.Others, func(other Character) bool { return other == c })
	b.Put(a)
	b.Store.Delete(ownerPrefix + c.Key)
}
