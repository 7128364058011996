package account

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/secure/precis"
)

// NormalizeWords is Normalize for a name that may have several words. The key has no
// spaces, so Night Owl and NightOwl cannot be two accounts, and a command or a log can
// always give a name as one word.
func NormalizeWords(name string) (key, shown string, err error) {
	if !hasSpace(name) {
		return Normalize(name)
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return r == ' ' })
	key, _, err = Normalize(strings.Join(words, ""))
	if err != nil || len(words) < 2 || strings.Contains(key, "_") {
		return "", "", ErrName
	}
	// As in DJ Owl or Lord of Chaos, the case is kept if there is any sign that it is meant.
	keepCase := strings.ContainsFunc(name, unicode.IsUpper) && strings.ContainsFunc(name, unicode.IsLower)
	for i, word := range words {
		if words[i], err = showWord(word, keepCase, i == 0 || !keepCase); err != nil {
			return "", "", ErrName
		}
	}
	shown = strings.Join(words, " ")
	if utf8.RuneCountInString(shown) > maxNameLength {
		return "", "", ErrName
	}
	return key, shown, nil
}

func showWord(word string, keepCase, capital bool) (string, error) {
	profile := precis.UsernameCaseMapped
	if keepCase {
		profile = precis.UsernameCasePreserved
	}
	word, err := profile.String(word)
	first, size := utf8.DecodeRuneInString(word)
	if err != nil || !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		return "", ErrName
	}
	if capital {
		first = unicode.ToTitle(first)
	}
	return string(first) + word[size:], nil
}

func hasSpace(name string) bool { return strings.Contains(name, " ") }

// answersTo reports whether c is a name of several words that a key spells with _ for its spaces.
func (c Character) answersTo(key string) bool {
	return hasSpace(c.Name) && c.Key == strings.ReplaceAll(key, "_", "")
}

// underscoredOwner returns the account of Night Owl for the key night_owl, or nil.
func (b Book) underscoredOwner(key string) (*Account, error) {
	if !strings.Contains(key, "_") {
		return nil, nil
	}
	a, err := b.Owner(strings.ReplaceAll(key, "_", ""))
	if a == nil {
		return nil, err
	}
	if _, found := a.Character(key); !found {
		return nil, nil
	}
	return a, nil
}
