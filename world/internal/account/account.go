// Package account is the stored form of accounts, their characters, keys and bans, and the hashing of passwords.
package account

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/secure/precis"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	accountPrefix = "a"
	adminsKey     = "madmins"
	maxNameLength = 32 // the library's own rule is tighter
)

// A Role is what an account may do. Each includes those before it.
type Role string

// The roles.
const (
	Player  Role = "player"
	Writer  Role = "writer"
	Builder Role = "builder"
	Admin   Role = "admin"
)

// Roles lists the roles, least first.
var Roles = []Role{Player, Writer, Builder, Admin}

// Includes reports whether r may do what other may.
func (r Role) Includes(other Role) bool {
	return slices.Index(Roles, r) >= slices.Index(Roles, other)
}

// An Account is stored as JSON under its Key.
type Account struct {
	Key     string `json:"-"`
	Name    string `json:"name"`
	Player  string `json:"player"` // the entity's id, of its first character
	Role    Role   `json:"role"`
	Hash    string `json:"hash"`
	Address string `json:"address,omitempty"` // of the last login
	Keys    []Key  `json:"keys,omitempty"`

	Made      time.Time `json:"made,omitzero"` // zero for one from format 1
	LastLogin time.Time `json:"last_login,omitzero"`

	Others  []Character `json:"characters,omitempty"` // those after the first
	Areas   []string    `json:"areas,omitempty"`      // where a writer may build
	Built   int         `json:"built,omitempty"`      // bytes of a writer's quota that are used
	Revised int64       `json:"revised,omitempty"`    // and of that for revisions
}

// ErrName means that a name cannot be an account's.
var ErrName = errors.New("a name is letters of one alphabet, then perhaps digits, _ or -")

// Normalize returns the key that every spelling of name shares, and the name as
// it is shown. Mixed alphabets are refused, as that is how names are forged.
func Normalize(name string) (key, shown string, err error) {
	if len(name) > utf8.UTFMax*maxNameLength {
		return "", "", ErrName
	}
	lower, err := precis.UsernameCaseMapped.String(name)
	if err != nil || lower == "" || utf8.RuneCountInString(lower) > maxNameLength {
		return "", "", ErrName
	}
	first, size := utf8.DecodeRuneInString(lower)
	for i, r := range lower {
		extra := r >= '0' && r <= '9' || r == '_' || r == '-' || unicode.IsMark(r)
		if allowed := i > 0 && extra || unicode.IsLetter(r) && alphabet(r) == alphabet(first); !allowed {
			return "", "", ErrName
		}
	}
	return cases.Fold().String(lower), string(unicode.ToTitle(first)) + spelling(name, lower[size:]), nil
}

// spelling returns what follows the first letter of name. That is as it was typed if it
// has both cases, as in McDonald, and is otherwise lower.
func spelling(name, lower string) string {
	if !strings.ContainsFunc(name[1:], unicode.IsUpper) {
		return lower
	}
	typed, err := precis.UsernameCasePreserved.String(name)
	_, size := utf8.DecodeRuneInString(typed)
	rest := typed[size:]
	if err != nil || !strings.ContainsFunc(rest, unicode.IsLower) {
		return lower
	}
	return rest
}

// alphabet tells apart the scripts whose letters look alike.
func alphabet(r rune) int {
	return slices.IndexFunc([]*unicode.RangeTable{unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Armenian, unicode.Cherokee},
		func(script *unicode.RangeTable) bool { return unicode.Is(script, r) })
}

// A Book is the accounts in a store. It works in the store's transaction.
type Book struct{ Store *store.Store }

// Find returns the account that has any spelling of name, or whose character does; or nil.
func (b Book) Find(name string) (*Account, error) {
	key, err := KeyOf(name)
	if err != nil {
		return nil, nil
	}
	a, err := b.Owner(key)
	if a != nil && hasSpace(name) {
		if _, found := a.Character(name); !found {
			return nil, nil
		}
	}
	return a, err
}

// Get returns the account with a key, or nil.
func (b Book) Get(key string) (*Account, error) {
	text, err := b.Store.Get(accountPrefix + key)
	if text == "" {
		return nil, err
	}
	return decode(key, text)
}

func decode(key, text string) (*Account, error) {
	a := &Account{Key: key}
	if err := json.Unmarshal([]byte(text), a); err != nil {
		return nil, fmt.Errorf("%w: account %q: %w", store.ErrDamaged, key, err)
	}
	return a, nil
}

// Put stores a. Change its role with SetRole.
func (b Book) Put(a *Account) {
	text, _ := json.Marshal(a) // it holds only strings, numbers, and times of the clock
	b.Store.Put(accountPrefix+a.Key, string(text))
}

// Admins returns how many accounts are admins.
func (b Book) Admins() (int, error) {
	text, err := b.Store.Get(adminsKey)
	if text == "" {
		return 0, err
	}
	return strconv.Atoi(text)
}

// ErrLastAdmin refuses to leave the game with nobody in charge.
var ErrLastAdmin = errors.New("that is the only admin")

// SetRole stores a with a new role.
func (b Book) SetRole(a *Account, role Role) error {
	admins, err := b.Admins()
	if err != nil {
		return err
	}
	if a.Role == Admin {
		admins--
	}
	if role == Admin {
		admins++
	}
	if a.Role == Admin && admins == 0 {
		return ErrLastAdmin
	}
	a.Role = role
	b.Put(a)
	b.Store.Put(adminsKey, strconv.Itoa(admins))
	return nil
}
