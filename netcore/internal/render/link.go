package render

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A LinkStyle is how a terminal is sent text that runs a command when it is clicked.
type LinkStyle uint8

// The styles.
const (
	NoLinks LinkStyle = iota
	MXP               // a SEND element; the client must be in locked mode
	OSC8              // a hyperlink with the scheme "send"
)

// In a handler's text a link looks like a colour code, so whatever passes over
// colours passes over links. After linkParam come the bytes of the command, each a
// parameter. With none, the code ends a link.
const (
	linkParam       = "1000"
	maxCommandBytes = 250
)

const hexDigits = "0123456789ABCDEF"

// isLink reports whether a colour code's parameters are those of a link.
func isLink[T string | []byte](params T) bool {
	n := len(linkParam)
	return len(params) >= n && string(params[:n]) == linkParam && (len(params) == n || params[n] == ';')
}

// A linker writes the links of one text. It opens a link just before the first
// character of each row, and closes it after the last.
type linker struct {
	tag  []byte // opens the link that is in force; empty if none is
	open bool   // the terminal has had the tag, and not its end

	command, nearest, encoded []byte // scratch
}

// appendRows appends wrapped text in the terminal's encoding, with its link codes
// turned into links.
func (k *linker) appendRows(dst, rows []byte, p Profile) []byte {
	for len(rows) > 0 {
		size := bytes.IndexAny(rows, "\x1b\r")
		if size < 0 {
			size = len(rows)
		}
		switch {
		case rows[0] == '\r':
			size = len("\r\n")
			dst = append(k.appendEnd(dst, p.Links), rows[:size]...)
		case rows[0] != esc:
			dst = k.appendText(dst, rows[:size], p.Charset)
		default:
			size = colorLen(rows)
			if params := rows[len("\x1b[") : size-1]; isLink(params) {
				dst = k.appendEnd(dst, p.Links)
				k.follow(params[len(linkParam):], p)
			} else {
				dst = append(dst, rows[:size]...)
			}
		}
		rows = rows[size:]
	}
	return k.appendEnd(dst, p.Links)
}

// appendText leaves any indentation outside the link.
func (k *linker) appendText(dst, text []byte, charset Charset) []byte {
	if len(k.tag) > 0 && !k.open {
		inked := bytes.TrimLeft(text, " ")
		dst, text = append(dst, text[:len(text)-len(inked)]...), inked
		if len(inked) > 0 {
			dst, k.open = append(dst, k.tag...), true
		}
	}
	return charset.appendEncoded(dst, text)
}

func (k *linker) appendEnd(dst []byte, style LinkStyle) []byte {
	if !k.open {
		return dst
	}
	k.open = false
	if style == MXP {
		return append(dst, "\x1b[4z</send>"...)
	}
	return append(dst, "\x1b]8;;\x1b\\"...)
}

// follow puts in force the link whose command is in params, or none if that is unfit.
func (k *linker) follow(params []byte, p Profile) {
	k.tag, k.command = k.tag[:0], k.command[:0]
	for number := range bytes.SplitSeq(bytes.TrimPrefix(params, []byte(";")), []byte(";")) {
		b, err := strconv.ParseUint(string(number), 10, 8)
		if err != nil || len(k.command) == maxCommandBytes {
			return
		}
		k.command = append(k.command, byte(b))
	}
	if !utf8.Valid(k.command) || bytes.ContainsFunc(k.command, IsControl) {
		return
	}
	// The client sends the command in its own character set.
	k.nearest = k.nearest[:0]
	for rest := string(k.command); rest != ""; {
		var size int
		k.nearest, size = p.Charset.appendNearest(k.nearest, rest)
		rest = rest[size:]
	}
	k.encoded = p.Charset.appendEncoded(k.encoded[:0], k.nearest)
	switch {
	case p.Links == MXP && isOneCommand(k.encoded):
		k.tag = appendSendTag(k.tag, k.encoded)
	case p.Links == OSC8 && isOneCommand(k.nearest):
		k.tag = appendHyperlink(k.tag, k.nearest)
	}
}

// isOneCommand reports whether a client would send a command whole. In MXP "|"
// makes a menu. Mudlet splits commands at ";;", and quotes them between "[[" and "]]".
// It also decodes entities twice, so that "&#93;" would become "]".
func isOneCommand(command []byte) bool {
	text := string(command)
	_, afterAmpersand, _ := strings.Cut(text, "&")
	return text != "" && !strings.Contains(afterAmpersand, ";") && !strings.Contains(text, "|") && !strings.Contains(text, ";;") && !strings.Contains(text+"]", "]]")
}

var entities = map[byte]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;"}

// appendSendTag starts with mode 4, which lets one tag through.
func appendSendTag(dst, command []byte) []byte {
	dst = append(dst, "\x1b[4z<send href=\""...)
	for _, b := range command {
		if entity, ok := entities[b]; ok {
			dst = append(dst, entity...)
		} else {
			dst = append(dst, b)
		}
	}
	return append(dst, `">`...)
}

func appendHyperlink(dst, command []byte) []byte {
	dst = append(dst, "\x1b]8;;send:"...)
	for _, b := range command {
		if 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' {
			dst = append(dst, b)
		} else {
			dst = append(dst, '%', hexDigits[b>>4], hexDigits[b&15])
		}
	}
	return append(dst, esc, '\\')
}
