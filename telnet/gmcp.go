package telnet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode/utf8"
)

// ParseGMCP reads a message's name, in which case is not significant, and its
// value: valid JSON in UTF-8, or empty for none.
func ParseGMCP(data []byte) (name, value string, err error) {
	end := bytes.IndexAny(data, " \t\r\n")
	if end < 0 {
		end = len(data)
	}
	body := bytes.TrimSpace(data[end:])
	if err := checkGMCP(data[:end], body); err != nil {
		return "", "", err
	}
	return string(data[:end]), string(body), nil
}

// AppendGMCP appends a message whose value is JSON, or empty for none. If that
// or the name is not valid, it appends nothing.
func AppendGMCP(dst []byte, name, value string) ([]byte, error) {
	out := appendStart(dst, GMCP)
	start := len(out)
	out = append(out, name...)
	if value != "" {
		out = append(append(out, ' '), value...)
	}
	// Neither part can hold IAC once checked, so there is nothing to double.
	if err := checkGMCP(out[start:start+len(name)], out[len(out)-len(value):]); err != nil {
		return dst, err
	}
	return appendEnd(out), nil
}

func checkGMCP(name, value []byte) error {
	if len(name) == 0 || bytes.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return fmt.Errorf("%w: a GMCP name must be one word of printable ASCII", ErrMalformed)
	}
	if len(value) > 0 && (!utf8.Valid(value) || !json.Valid(value)) {
		return fmt.Errorf("%w: a GMCP value must be JSON in UTF-8", ErrMalformed)
	}
	return nil
}
