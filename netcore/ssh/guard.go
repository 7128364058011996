package ssh

import (
	"errors"
	"io"
	"net"
	"slices"
	"time"

	"golang.org/x/crypto/ssh"
)

// maxBeforeShell bounds what is read before the shell. Nothing takes a channel's
// data until then, and the library keeps every packet of it.
const maxBeforeShell = 512 << 10

// rekeyPause is added to each key exchange after the first, as one costs far
// more than its bytes.
const rekeyPause = 250 * time.Millisecond

var errNoShell = errors.New("too much was sent before the shell")

// keyExchanges leaves out the large groups, which cost the server too much to
// offer to strangers.
var keyExchanges = slices.DeleteFunc(ssh.SupportedAlgorithms().KeyExchanges, func(name string) bool {
	return name == ssh.KeyExchangeDH16SHA512 || name == ssh.KeyExchangeDHGEXSHA256
})

// A newcomer is a connection whose read deadline is lifted once it has spoken,
// and of which only so much is read before its shell.
type newcomer struct {
	net.Conn
	read  int           // stops growing past maxBeforeShell
	shell chan struct{} // closed when there is one
}

func (c *newcomer) Read(p []byte) (int, error) {
	if c.read > maxBeforeShell {
		if !c.awaitShell() {
			return 0, errNoShell
		}
		return c.Conn.Read(p)
	}
	n, err := c.Conn.Read(p)
	if n > 0 && c.read == 0 {
		_ = c.SetReadDeadline(time.Time{})
	}
	c.read += n
	return n, err
}

// awaitShell allows for a request that has been read and not yet granted.
func (c *newcomer) awaitShell() bool {
	select {
	case <-c.shell:
		return true
	case <-time.After(greetingTime):
		return false
	}
}

// A pacedKey is the host key for one connection. It signs once in each key exchange.
type pacedKey struct {
	ssh.MultiAlgorithmSigner
	used bool
}

func pace(key ssh.Signer) ssh.Signer {
	if multi, ok := key.(ssh.MultiAlgorithmSigner); ok { // as is every key from HostKey
		return &pacedKey{MultiAlgorithmSigner: multi}
	}
	return key
}

func (k *pacedKey) wait() {
	if k.used {
		time.Sleep(rekeyPause)
	}
	k.used = true
}

func (k *pacedKey) Sign(rand io.Reader, data []byte) (*ssh.Signature, error) {
	k.wait()
	return k.MultiAlgorithmSigner.Sign(rand, data)
}

func (k *pacedKey) SignWithAlgorithm(rand io.Reader, data []byte, algorithm string) (*ssh.Signature, error) {
	k.wait()
	return k.MultiAlgorithmSigner.SignWithAlgorithm(rand, data, algorithm)
}
