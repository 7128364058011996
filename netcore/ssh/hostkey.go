package ssh

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/crypto/ssh"
)

// HostKey reads the server's key from a file in OpenSSH's format. If there is no
// such file, it makes an Ed25519 key there that only its owner can read.
func HostKey(path string) (ssh.Signer, error) {
	return hostKey(path, func() (crypto.PrivateKey, error) {
		_, key, err := ed25519.GenerateKey(nil)
		return key, err
	})
}

// HostKeys returns the key from [HostKey], and then an ECDSA and an RSA key for
// clients that have no Ed25519. Their files add "_ecdsa" and "_rsa" to the path.
func HostKeys(path string) ([]ssh.Signer, error) {
	first, err := HostKey(path)
	if err != nil {
		return nil, err
	}
	second, err := hostKey(path+"_ecdsa", func() (crypto.PrivateKey, error) { return ecdsa.GenerateKey(elliptic.P256(), rand.Reader) })
	if err != nil {
		return nil, err
	}
	// Any stranger can have the server sign, and a longer key would triple the cost of that.
	third, err := hostKey(path+"_rsa", func() (crypto.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) })
	if err != nil {
		return nil, err
	}
	return []ssh.Signer{first, second, third}, nil
}

func hostKey(path string, generate func() (crypto.PrivateKey, error)) (ssh.Signer, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err := makeHostKey(path, generate); err != nil {
			return nil, fmt.Errorf("cannot make the SSH host key: %w", err)
		}
		data, err = os.ReadFile(path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the SSH host key: %w", err)
	}
	key, err := ssh.ParsePrivateKey(data)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as the SSH host key: %w; restore it, or remove it to get a new one, of which players' clients will warn", path, err)
	}
	return key, nil
}

// makeHostKey leaves a whole file or none, and never replaces one.
func makeHostKey(path string, generate func() (crypto.PrivateKey, error)) error {
	key, err := generate()
	if err != nil {
		return err
	}
	block, err := ssh.MarshalPrivateKey(key, "")
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(pem.Encode(file, block), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Link(file.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return os.Rename(file.Name(), path) // some file systems have no links
	}
	return nil
}
