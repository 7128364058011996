// Package telnettest lets tests write telnet as short scripts.
package telnettest

import (
	"strconv"
	"strings"
)

// Wire turns a script such as "WILL ECHO 'Name: ' GA 0d" into bytes. Commands get
// their IAC, and other words are hex.
func Wire(script string) string {
	var out []byte
	for i, part := range strings.Split(script, "'") {
		if i%2 == 1 {
			out = append(out, part...)
			continue
		}
		for word := range strings.FieldsSeq(part) {
			if code, ok := wireWords[word]; ok {
				out = append(out, code...)
			} else if n, err := strconv.ParseUint(word, 16, 8); err == nil {
				out = append(out, byte(n))
			} else {
				panic("unknown word in a script: " + word)
			}
		}
	}
	return string(out)
}

var wireWords = map[string]string{
	"WILL": "\xff\xfb", "WONT": "\xff\xfc", "DO": "\xff\xfd", "DONT": "\xff\xfe", "SB": "\xff\xfa", "SE": "\xff\xf0",
	"GA": "\xff\xf9", "MARK": "\xff\xef", "IP": "\xff\xf4", "AO": "\xff\xf5", "AYT": "\xff\xf6", "EC": "\xff\xf7",
	"EL": "\xff\xf8", "EOF": "\xff\xec", "DM": "\xff\xf2", "NOP": "\xff\xf1", "NL": "\r\n",
	"BINARY": "\x00", "ECHO": "\x01", "SGA": "\x03", "TM": "\x06", "TTYPE": "\x18", "EOR": "\x19", "NAWS": "\x1f",
	"FLOW": "\x21", "LINEMODE": "\x22", "ENVIRON": "\x27", "CHARSET": "\x2a", "MSDP": "\x45", "MSSP": "\x46",
	"MCCP2": "\x56", "MXP": "\x5b", "GMCP": "\xc9",
}

// Opening is the first thing that the server sends.
var Opening = Wire("DO TTYPE DO NAWS DO ENVIRON WILL CHARSET WILL EOR WILL GMCP WILL MSDP WILL MSSP WILL MCCP2")

// Types returns the script of a client that answers TTYPE with these names in turn.
func Types(names ...string) string {
	script := "WILL TTYPE"
	for _, name := range names {
		script += " SB TTYPE 00 '" + name + "' SE"
	}
	return script
}
