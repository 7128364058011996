package auth

import (
	"crypto/sha256"
	"encoding/hex"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
)

// vouchFor ends a session that asked only whether its credentials are good, which they are.
func (g *Gate) vouchFor(s *engine.Session, a *account.Account) {
	if !g.TurnAway(s, a.Key) {
		g.engine.Sessions.Verify(s, voucher(a))
	}
}

// voucher stands for a password that has been checked, until that is changed, so that it is
// not hashed twice. Only a transport can show one, and transports are trusted.
func voucher(a *account.Account) string {
	sum := sha256.Sum256([]byte("voucher " + a.Hash))
	return hex.EncodeToString(sum[:])
}
