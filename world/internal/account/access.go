package account

import (
	"encoding/json"
	"fmt"

	"github.com/mudd/mudd/world/internal/store"
)

const accessKey = "maccess"

// A Registration says who may make an account.
type Registration string

// The kinds of registration.
const (
	Open       Registration = "open"
	InviteOnly Registration = "invite"
	Closed     Registration = "closed"
)

// Registrations lists the kinds.
var Registrations = []Registration{Open, InviteOnly, Closed}

// Access is who may come in.
type Access struct {
	Registration Registration `json:"registration,omitempty"`
	StaffOnly    bool         `json:"staff_only,omitempty"`
	Reason       string       `json:"reason,omitempty"` // for StaffOnly
}

// StoredAccess is the access in force, and what the operator's settings said at the last start.
type StoredAccess struct {
	Access
	Settings Access `json:"settings,omitzero"`
}

// Access returns what PutAccess stored. Until then registration is open.
func (b Book) Access() (StoredAccess, error) {
	access := StoredAccess{Access: Access{Registration: Open}}
	text, err := b.Store.Get(accessKey)
	if text == "" {
		return access, err
	}
	if err := json.Unmarshal([]byte(text), &access); err != nil {
		return access, fmt.Errorf("%w: the record %s: %w", store.ErrDamaged, accessKey, err)
	}
	return access, nil
}

// PutAccess stores who may come in.
func (b Book) PutAccess(access StoredAccess) {
	text, _ := json.Marshal(access) // it holds only strings and booleans
	b.Store.Put(accessKey, string(text))
}
