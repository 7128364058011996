package account

import (
	"bytes"
	"crypto/rsa"
	"errors"
	"strings"

	"golang.org/x/crypto/ssh"
)

// MaxKeys is how many public keys an account may have.
const MaxKeys = 10

// A Key is an SSH public key, as a line of an authorized_keys file.
type Key string

// ParseKey checks a line that a player pasted.
func ParseKey(line string) (Key, error) {
	public, comment, options, _, err := ssh.ParseAuthorizedKey([]byte(line))
	if _, certificate := public.(*ssh.Certificate); err != nil || certificate || len(options) > 0 || public.Type() == "ssh-dss" {
		return "", errors.New("not a plain SSH public key")
	}
	if crypto, ok := public.(ssh.CryptoPublicKey); ok {
		if key, ok := crypto.CryptoPublicKey().(*rsa.PublicKey); ok && key.N.BitLen() < 2048 {
			return "", errors.New("an RSA key needs at least 2048 bits")
		}
	}
	comment = strings.ToValidUTF8(comment[:min(len(comment), 100)], "")
	return Key(strings.TrimSpace(string(bytes.TrimSpace(ssh.MarshalAuthorizedKey(public))) + " " + comment)), nil
}

// Is reports whether k is the key with this wire format.
func (k Key) Is(wire []byte) bool {
	public, _, _, _, err := ssh.ParseAuthorizedKey([]byte(k))
	return err == nil && bytes.Equal(public.Marshal(), wire)
}

// String returns the key's fingerprint and comment.
func (k Key) String() string {
	public, comment, _, _, err := ssh.ParseAuthorizedKey([]byte(k))
	if err != nil {
		return "unreadable"
	}
	return strings.TrimSpace(ssh.FingerprintSHA256(public) + " " + comment)
}
