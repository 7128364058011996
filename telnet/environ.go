package telnet

import "fmt"

const (
	environVar     = 0
	environValue   = 1
	environEscape  = 2
	environUserVar = 3
)

// An EnvironVar is one variable of NEW-ENVIRON. It is only the client's claim.
type EnvironVar struct {
	Name    string
	Value   string
	User    bool // a USERVAR rather than a VAR; the names of MNES are VARs
	Defined bool // false if no value was sent, not even an empty one
}

// AppendEnvironRequest asks for variables by Name and User, or for the client's
// defaults if there are none. Some clients cut a request at 256 bytes.
func AppendEnvironRequest(dst []byte, vars ...EnvironVar) []byte {
	dst = append(appendStart(dst, NewEnviron), send)
	for _, v := range vars {
		kind := byte(environVar)
		if v.User {
			kind = environUserVar
		}
		dst = append(dst, kind)
		for _, b := range []byte(v.Name) {
			if b <= environUserVar {
				dst = append(dst, environEscape)
			} else if b == iac {
				dst = append(dst, iac)
			}
			dst = append(dst, b)
		}
	}
	return appendEnd(dst)
}

// ParseEnviron reads an IS or INFO message. It skips variables with no name,
// which TinTin++ puts between the others.
func ParseEnviron(data []byte) ([]EnvironVar, error) {
	if len(data) == 0 || data[0] != is && data[0] != info {
		return nil, fmt.Errorf("%w: NEW-ENVIRON does not start with IS or INFO", ErrMalformed)
	}
	var vars []EnvironVar
	for data = data[1:]; len(data) > 0; {
		if data[0] != environVar && data[0] != environUserVar {
			return nil, fmt.Errorf("%w: NEW-ENVIRON has byte %d in place of VAR or USERVAR", ErrMalformed, data[0])
		}
		v := EnvironVar{User: data[0] == environUserVar}
		v.Name, data = environText(data[1:])
		if len(data) > 0 && data[0] == environValue {
			v.Defined = true
			v.Value, data = environText(data[1:])
		}
		if v.Name != "" {
			vars = append(vars, v)
		}
	}
	return vars, nil
}

// environText reads up to the next marker that is not escaped.
func environText(data []byte) (text string, rest []byte) {
	var b []byte
	for ; len(data) > 0; data = data[1:] {
		if data[0] == environEscape && len(data) > 1 {
			data = data[1:]
		} else if data[0] <= environUserVar {
			break
		}
		b = append(b, data[0])
	}
	return string(b), data
}
