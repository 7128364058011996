package account

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Cost is the work that argon2id does for one password.
type Cost struct {
	KiB, Passes uint32
}

// DefaultCost is OWASP's recommended minimum.
var DefaultCost = Cost{KiB: 19 * 1024, Passes: 2}

const costFormat = "m=%d,t=%d,p=1"

// Hash returns a salted hash of password, as a PHC string.
func (h *Hasher) Hash(password string) string {
	salt := make([]byte, 16)
	rand.Read(salt)
	return h.hash(h.Cost, password, salt)
}

func (h *Hasher) hash(c Cost, password string, salt []byte) string {
	// Keyboards differ in how they compose an accent.
	sum := h.derive(derivation{c, []byte(norm.NFC.String(password)), salt})
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$"+costFormat+"$%s$%s", c.KiB, c.Passes, encode(salt), encode(sum))
}

// Matches reports whether hash was made from password, at whatever cost.
func (h *Hasher) Matches(hash, password string) bool {
	parts := strings.Split(hash, "$")
	if len(parts) != 6 {
		return false
	}
	var c Cost
	if _, err := fmt.Sscanf(parts[3], costFormat, &c.KiB, &c.Passes); err != nil || c.Passes == 0 {
		return false
	}
	salt, err := base64.RawStdEncoding.DecodeString(parts[4])
	return err == nil && subtle.ConstantTimeCompare([]byte(h.hash(c, password, salt)), []byte(hash)) == 1
}
