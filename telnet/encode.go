package telnet

import "bytes"

// AppendData appends data with each IAC doubled. Line ends are the caller's.
func AppendData(dst, data []byte) []byte {
	for {
		n := bytes.IndexByte(data, iac)
		if n < 0 {
			return append(dst, data...)
		}
		dst = append(append(dst, data[:n+1]...), iac)
		data = data[n+1:]
	}
}

// AppendCommand appends a command that stands alone, such as GA.
func AppendCommand(dst []byte, c Command) []byte {
	return append(dst, iac, byte(c))
}

// AppendNegotiation appends WILL, WONT, DO or DONT about an option. A zero verb,
// which is how a Table says that there is nothing to send, appends nothing.
func AppendNegotiation(dst []byte, verb Command, o Option) []byte {
	if verb == 0 {
		return dst
	}
	return append(dst, iac, byte(verb), byte(o))
}

// AppendSubnegotiation appends a whole message about an option.
func AppendSubnegotiation(dst []byte, o Option, data []byte) []byte {
	return appendEnd(AppendData(appendStart(dst, o), data))
}

func appendStart(dst []byte, o Option) []byte { return append(dst, iac, byte(SB), byte(o)) }

func appendEnd(dst []byte) []byte { return append(dst, iac, byte(SE)) }

// appendField appends text without the bytes that MSDP and MSSP use as markers,
// for which they have no escape.
func appendField(dst []byte, text string) []byte {
	for i := range len(text) {
		if b := text[i]; b > msdpArrayClose && b != iac {
			dst = append(dst, b)
		}
	}
	return dst
}
