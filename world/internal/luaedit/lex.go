package luaedit

import (
	"errors"
	"strconv"
	"strings"
)

// A token is a word, number, string or symbol. Comments are in the gaps between tokens.
type token struct {
	start, end int
	closer     int  // of a bracket or block: the token that ends it. Otherwise the token itself.
	nested     bool // it is inside a bracket or a block
}

var errUnbalanced = errors.New("the file's brackets, blocks or strings do not balance")

var keywords = setOf("and break do else elseif end false for function goto if in local nil not or repeat return then true until while")

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func lex(text string) (tokens []token, err error) {
	var open []int
	at := 0
	if strings.HasPrefix(text, "#") {
		at = lineBreak(text, 0)
	}
	for at = skipGap(text, at, false); at < len(text); at = skipGap(text, at, false) {
		t := token{start: at, end: tokenEnd(text, at), closer: len(tokens), nested: len(open) > 0}
		if t.end > len(text) {
			return nil, errUnbalanced
		}
		switch text[t.start:t.end] {
		case "(", "[", "{", "function", "if", "do", "repeat":
			open = append(open, len(tokens))
		case ")", "]", "}", "end", "until":
			if len(open) == 0 {
				return nil, errUnbalanced
			}
			tokens[open[len(open)-1]].closer = len(tokens)
			open = open[:len(open)-1]
		}
		tokens, at = append(tokens, t), t.end
	}
	if len(open) > 0 {
		return nil, errUnbalanced
	}
	return tokens, nil
}

// tokenEnd returns where the token at an offset ends, which is past the text if it never does.
func tokenEnd(text string, at int) int {
	first, end := text[at], at+1
	switch {
	case isWordByte(first):
		for end < len(text) && (isWordByte(text[end]) || isDigit(first) && text[end] == '.') {
			end++
		}
	case first == '"' || first == '\'':
		for ; end < len(text) && text[end] != first; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		end++
	case first == '[':
		end = max(end, longEnd(text, at))
	case first == '.':
		for end < len(text) && text[end] == '.' {
			end++
		}
	case strings.IndexByte("=<>~", first) >= 0 && strings.HasPrefix(text[end:], "="):
		end++
	}
	return end
}

// longEnd returns the end of the long bracket that opens at an offset, or 0 if none does.
func longEnd(text string, at int) int {
	rest, opens := strings.CutPrefix(text[at:], "[")
	inside := strings.TrimLeft(rest, "=")
	if !opens || !strings.HasPrefix(inside, "[") {
		return 0
	}
	_, after, closes := strings.Cut(inside[1:], "]"+rest[:len(rest)-len(inside)]+"]")
	if !closes {
		return len(text) + 1
	}
	return len(text) - len(after)
}

// skipGap passes over spaces and comments. If inLine is set, it stops at the end of the line.
func skipGap(text string, at int, inLine bool) int {
	for at < len(text) {
		switch {
		case inLine && startsLine(text[at:]):
			return at
		case strings.IndexByte(" \t\r\n\v\f", text[at]) >= 0:
			at++
		case !strings.HasPrefix(text[at:], "--"):
			return at
		case longEnd(text, at+2) > 0:
			at = longEnd(text, at+2)
		default:
			at = lineBreak(text, at)
		}
	}
	return len(text)
}

func lineBreak(text string, at int) int {
	if n := strings.IndexAny(text[at:], "\r\n"); n >= 0 {
		return at + n
	}
	return len(text)
}

func startsLine(gap string) bool { return gap != "" && (gap[0] == '\n' || gap[0] == '\r') }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return isDigit(c) || c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

func isName(word string) bool {
	for i := range len(word) {
		if !isWordByte(word[i]) {
			return false
		}
	}
	return word != "" && !isDigit(word[0]) && !keywords[word]
}

func isString(word string) bool {
	return len(word) > 1 && (word[0] == '"' || word[0] == '\'' || word[0] == '[')
}

// unquote returns what a string token stands for.
func unquote(word string) string {
	if word[0] == '[' {
		bracket := strings.IndexByte(word[1:], '[') + 2
		return strings.TrimPrefix(word[bracket:len(word)-bracket], "\n")
	}
	var text strings.Builder
	for rest := word[1 : len(word)-1]; ; {
		plain, escape, found := strings.Cut(rest, `\`)
		text.WriteString(plain)
		if !found {
			return text.String()
		}
		digits := 0
		for digits < min(3, len(escape)) && isDigit(escape[digits]) {
			digits++
		}
		if code, err := strconv.Atoi(escape[:digits]); err == nil {
			text.WriteByte(byte(code))
		} else if i := strings.IndexByte("abfnrtv", escape[0]); i >= 0 {
			text.WriteByte("\a\b\f\n\r\t\v"[i])
		} else {
			text.WriteByte(escape[0])
		}
		rest = escape[max(digits, 1):]
	}
}
