package account

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	invitePrefix = "minvite "
	// A code is groups of base 32. The first is its ID, and the other 80 bits are the secret.
	codeGroups, groupLength = 5, 4
)

// An Invite lets one person sign up. It is stored as JSON under its ID, without its code.
type Invite struct {
	ID    string    `json:"-"` // the start of the code
	Hash  string    `json:"hash"`
	By    string    `json:"by"`
	Until time.Time `json:"until"`
}

// NewInvite returns an invitation with no By or Until, and its code.
func NewInvite() (invite Invite, code string) {
	random := rand.Text()
	groups := make([]string, codeGroups)
	for i := range groups {
		groups[i] = random[i*groupLength:][:groupLength]
	}
	code = strings.Join(groups, "-")
	return Invite{ID: groups[0], Hash: hashOfCode(code)}, code
}

// misreadings undoes what people do to a code as they copy it. Base 32 has no 0, 1 or 8.
var misreadings = strings.NewReplacer("-", "", " ", "", "0", "O", "1", "I", "8", "B")

func plainCode(code string) string { return misreadings.Replace(strings.ToUpper(code)) }

func hashOfCode(code string) string {
	sum := sha256.Sum256([]byte(plainCode(code)))
	return hex.EncodeToString(sum[:])
}

// Accepts reports whether code is the invitation's, and it has not expired.
func (i *Invite) Accepts(code string, now time.Time) bool {
	return subtle.ConstantTimeCompare([]byte(hashOfCode(code)), []byte(i.Hash)) == 1 && now.Before(i.Until)
}

// Invite returns the invitation whose ID a code starts with, or nil.
func (b Book) Invite(code string) (*Invite, error) {
	id := plainCode(code)
	invite := &Invite{ID: id[:min(len(id), groupLength)]}
	text, err := b.Store.Get(invitePrefix + invite.ID)
	if text == "" {
		return nil, err
	}
	return invite, json.Unmarshal([]byte(text), invite)
}

// Invites returns every invitation, by ID.
func (b Book) Invites() ([]Invite, error) {
	records, err := b.Store.Scan(store.Range{Prefix: invitePrefix})
	invites := make([]Invite, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		invites[i].ID = records[i].Key
		err = json.Unmarshal([]byte(records[i].Value), &invites[i])
	}
	return invites, err
}

// PutInvite stores an invitation.
func (b Book) PutInvite(invite Invite) error {
	text, err := json.Marshal(invite)
	if err == nil {
		b.Store.Put(invitePrefix+invite.ID, string(text))
	}
	return err
}

// DeleteInvite removes the invitation with an ID.
func (b Book) DeleteInvite(id string) { b.Store.Delete(invitePrefix + id) }
