package pattern

import (
	"errors"
	"strings"
)

// set is a set of bytes.
type set [4]uint64

func (s *set) has(b byte) bool { return s[b>>6]>>(b&63)&1 != 0 }

func (s *set) addRange(first, last byte) {
	for b := int(first); b <= int(last); b++ {
		s[b>>6] |= 1 << (b & 63)
	}
}

func (s *set) addSet(other *set) {
	for i := range s {
		s[i] |= other[i]
	}
}

func (s *set) complement() set { return set{^s[0], ^s[1], ^s[2], ^s[3]} }

var (
	anyByte = new(set).complement()
	// literal and escaped give the meaning of a byte alone and after a '%'.
	literal, escaped = classTables()
)

func classTables() (literal, escaped *[256]set) {
	literal = new([256]set)
	for b := range literal {
		literal[b].addRange(byte(b), byte(b))
	}
	escaped = new(*literal)
	for letter, ranges := range map[byte]string{
		'a': "azAZ", 'c': "\x00\x1f\x7f\x7f", 'd': "09", 'l': "az", 'p': "!/:@[`{~",
		's': "\t\r  ", 'u': "AZ", 'w': "azAZ09", 'x': "09afAF", 'z': "\x00\x00",
	} {
		var s set
		for i := 0; i < len(ranges); i += 2 {
			s.addRange(ranges[i], ranges[i+1])
		}
		escaped[letter], escaped[letter-'a'+'A'] = s, s.complement()
	}
	return literal, escaped
}

// readClass reads the character class that text starts with.
func readClass(text string) (s *set, length int, err error) {
	switch text[0] {
	case '.':
		return &anyByte, 1, nil
	case '%':
		if len(text) == 1 {
			return nil, 0, errors.New("malformed pattern (ends with '%')")
		}
		return &escaped[text[1]], 2, nil
	case '[':
		return readBrackets(text)
	}
	return &literal[text[0]], 1, nil
}

func readBrackets(text string) (s *set, length int, err error) {
	body, negated := strings.CutPrefix(text[1:], "^")
	end := 0
	for ; end < len(body) && (end == 0 || body[end] != ']'); end++ { // a leading ']' is a member
		if body[end] == '%' {
			end++
		}
	}
	if end >= len(body) {
		return nil, 0, errors.New("malformed pattern (missing ']')")
	}
	s = new(set)
	for i := 0; i < end; i++ {
		switch {
		case body[i] == '%':
			i++
			s.addSet(&escaped[body[i]])
		case i+2 < end && body[i+1] == '-':
			s.addRange(body[i], body[i+2])
			i += 2
		default:
			s.addSet(&literal[body[i]])
		}
	}
	if negated {
		*s = s.complement()
	}
	return s, len(text) - len(body) + end + 1, nil
}
