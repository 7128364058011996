package auth

import (
	"slices"
	"strings"
	"unicode"
)

// staffWords would have others take a player for the staff, or for the server itself.
var staffWords = strings.Fields(`admin administrator admins announcement cosysop gamemaster implementor moderator
	official operator owner postmaster root server staff superuser support sysadmin sysop system`)

// Reserved reports whether a name is, or has as a part, a word for the staff: Sysop, Admin2,
// The-Admin, SYSOP Bob or AdminBob, but not Rootbeer. It is for the game's dialogue to refuse such a name.
func (ls *Logins) Reserved(name string) bool {
	key, shown, err := ls.NewName(name)
	if exempt := ls.passwords.Unreserved; err != nil || exempt != nil && exempt(key) {
		return false
	}
	var spaced strings.Builder
	for _, r := range shown {
		if unicode.IsUpper(r) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
	}
	parts := strings.FieldsFunc(key+" "+strings.ToLower(shown)+" "+spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(staffWords, part) })
}
