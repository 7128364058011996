package netcore

import (
	"strings"

	"github.com/mudd/mudd/telnet"
)

// charsetNamed returns the character set with that name, or "" if there is none.
func charsetNamed(name string) Charset {
	switch strings.ToUpper(strings.TrimSpace(name)) {
	case "UTF-8", "UTF8":
		return UTF8
	case "ISO-8859-1", "ISO_8859-1", "ISO 8859-1", "LATIN1", "LATIN-1":
		return Latin1
	case "IBM437", "CP437":
		return CP437
	case "US-ASCII", "ASCII":
		return ASCII
	}
	return ""
}

func (s *session) offerCharsets() {
	s.reported().awaitsCharset = true
	s.host.out = telnet.AppendCharset(s.host.out, telnet.CharsetRequest, "UTF-8", "ISO-8859-1", "IBM437", "CP437", "US-ASCII")
}

func (s *session) receiveCharset(data []byte) {
	// A request with no names is malformed, but is still due a rejection.
	kind, names, _ := telnet.ParseCharset(data)
	r := s.reported()
	switch kind {
	case telnet.CharsetAccepted:
		if r.awaitsCharset {
			s.adoptCharset(names)
		}
		r.awaitsCharset = false
	case telnet.CharsetRejected:
		r.awaitsCharset = false
	case telnet.CharsetTable:
		r.awaitsCharset = false
		s.answerCharset(telnet.CharsetTableRejected)
	case telnet.CharsetRequest:
		if r.awaitsCharset || !s.replies.allows(telnet.Charset) { // of requests that cross, the server's wins
			s.answerCharset(telnet.CharsetRejected)
		} else if name, ok := s.adoptCharset(names); ok {
			s.answerCharset(telnet.CharsetAccepted, name)
		} else {
			s.answerCharset(telnet.CharsetRejected)
		}
	}
}

// adoptCharset switches to the first of the names that it knows.
func (s *session) adoptCharset(names []string) (name string, ok bool) {
	for _, name := range names {
		if charset := charsetNamed(name); charset != "" {
			s.reported().named = charset
			s.updateTerminal()
			return name, true
		}
	}
	return "", false
}

func (s *session) answerCharset(kind telnet.CharsetKind, name ...string) {
	if s.replies.allows(telnet.Charset) {
		s.replies.spend(telnet.Charset)
		s.host.out = telnet.AppendCharset(s.host.out, kind, name...)
	}
}
