package account

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

const tokenPrefix = "k"

// A Token lets a client take up an account's latest session again, with no password. An account
// has one session, and so at most one Token. It is stored as JSON under the account's key.
type Token struct {
	Hash    string    `json:"hash"`
	Player  string    `json:"player"` // the id of the character that was being played
	Expires time.Time `json:"expires"`
}

// NewToken returns a token for an account, and the secret that only its client may keep.
func NewToken(a *Account) (_ *Token, secret string) {
	secret = rand.Text()
	return &Token{Hash: tokenHash(a, secret)}, secret
}

// tokenHash is quick, as a secret has 130 random bits. It takes in the password's
// hash, so that no token outlasts the password that it was got with.
func tokenHash(a *Account, secret string) string {
	sum := sha256.Sum256([]byte(a.Hash + " " + secret))
	return hex.EncodeToString(sum[:])
}

// Matches reports whether secret is the token's.
func (t *Token) Matches(a *Account, secret string) bool {
	return subtle.ConstantTimeCompare([]byte(t.Hash), []byte(tokenHash(a, secret))) == 1
}

// Token returns the token of the account with a key, or nil if it has none that is good now.
func (b Book) Token(key string, now time.Time) (*Token, error) {
	text, err := b.Store.Get(tokenPrefix + key)
	if text == "" {
		return nil, err
	}
	t := &Token{}
	if err := json.Unmarshal([]byte(text), t); err != nil {
		return nil, fmt.Errorf("%w: the token of %q: %w", store.ErrDamaged, key, err)
	}
	if !now.Before(t.Expires) {
		return nil, nil
	}
	return t, nil
}

// PutToken stores the token of the account with a key, in place of any other.
func (b Book) PutToken(key string, t *Token) {
	text, _ := json.Marshal(t) // it holds only strings, and a time of this age
	b.Store.Put(tokenPrefix+key, string(text))
}

// RevokeTokens leaves the account with a key no token. It writes nothing if there is none.
func (b Book) RevokeTokens(key string) {
	if has, err := b.Store.Has(tokenPrefix + key); has || err != nil {
		b.Store.Delete(tokenPrefix + key)
	}
}
