package door

import (
	"golang.org/x/sys/unix"

	"github.com/mudd/mudd/telnet"
)

// A controlKey is a key whose character the program chooses, such as Ctrl-C for interrupt.
type controlKey int

const (
	keyInterrupt controlKey = unix.VINTR
	keyQuit      controlKey = unix.VQUIT
	keySuspend   controlKey = unix.VSUSP
	keyEndOfFile controlKey = unix.VEOF
	keyErase     controlKey = unix.VERASE
	keyKill      controlKey = unix.VKILL
)

// telnetKeys has the key that each telnet command stands for.
var telnetKeys = map[telnet.Command]controlKey{
	telnet.IP: keyInterrupt, telnet.BRK: keyInterrupt, telnet.ABORT: keyQuit, telnet.SUSP: keySuspend,
	telnet.EOF: keyEndOfFile, telnet.EC: keyErase, telnet.EL: keyKill,
}

var signals = map[controlKey]unix.Signal{keyInterrupt: unix.SIGINT, keyQuit: unix.SIGQUIT, keySuspend: unix.SIGTSTP}

// signalKey returns the key of a character that stands for a signal.
func signalKey(c byte, modes *unix.Termios) (_ controlKey, ok bool) {
	if modes.Lflag&unix.ISIG == 0 || c == disabled {
		return 0, false
	}
	for _, key := range [...]controlKey{keyInterrupt, keyQuit, keySuspend} {
		if c == modes.Cc[key] {
			return key, true
		}
	}
	return 0, false
}

// appendMapped does to line ends what the kernel would.
func appendMapped(dst []byte, c byte, modes *unix.Termios) []byte {
	switch {
	case c == '\r' && modes.Iflag&unix.IGNCR != 0:
		return dst
	case c == '\r' && (modes.Iflag&unix.ICRNL != 0 || modes.Lflag&unix.ICANON != 0):
		c = '\n'
	case c == '\n' && modes.Iflag&unix.INLCR != 0:
		c = '\r'
	}
	return append(dst, c)
}
