package account

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A caller is someone whom another board has sent. Their account's name is their handle
// there, "@" and the board's name. Normalize refuses any such name, so nobody can choose one.
var callerName = regexp.MustCompile(`^[\pL\pM0-9._~-]{1,40}@[a-z0-9-]{1,12}$`)

// IsCaller reports whether a key is that of another board's caller.
func IsCaller(key string) bool { return strings.Contains(key, "@") }

// KeyOf returns the key under which to look a name up, whether it is a caller's or not.
func KeyOf(name string) (string, error) {
	if !IsCaller(name) {
		key, _, err := NormalizeWords(name)
		return key, err
	}
	if key := strings.ToLower(name); callerName.MatchString(key) {
		return key, nil
	}
	return "", ErrName
}

// NameCaller is Normalize for a handle, "@" and a board's name. Handles that differ in more than
// case never share a key: a space becomes ".", and any other odd byte "~" and its value.
func NameCaller(claimed string) (key, shown string, err error) {
	at := strings.LastIndex(claimed, "@")
	if at < 1 || strings.ContainsRune(claimed, utf8.RuneError) {
		return "", "", ErrName
	}
	var name strings.Builder
	for i, r := range claimed[:at] {
		switch {
		case i == 0 && isPlain(r) && unicode.ToLower(unicode.ToTitle(r)) == unicode.ToLower(r):
			name.WriteRune(unicode.ToTitle(r))
		case isPlain(r), i > 0 && (r == '_' || r == '-' || unicode.IsMark(r)):
			name.WriteRune(r)
		case i > 0 && r == ' ':
			name.WriteByte('.')
		default:
			for _, b := range []byte(string(r)) {
				fmt.Fprintf(&name, "~%02x", b)
			}
		}
	}
	shown = name.String() + claimed[at:]
	key, err = KeyOf(shown)
	return key, shown, err
}

// isPlain picks digits and letters, but not those, such as the sign for kelvin, whose lower case is another's.
func isPlain(r rune) bool {
	return r >= '0' && r <= '9' || unicode.IsLetter(r) && (r < utf8.RuneSelf || unicode.ToLower(r) >= utf8.RuneSelf)
}
