package program

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/sandbox"
)

// maxSignatureBytes is more than a record can hold.
const maxSignatureBytes = 64 << 20

// Signature returns the placement's fields as text, which is the same for two
// placements only if their fields are. It fails if they could not be stored.
func (p Placement) Signature() (string, error) {
	if p.Fields == lua.LNil || p.Fields == lua.LFalse {
		return "{}", nil
	}
	if p.Fields.Type() != lua.LTTable {
		return "", fmt.Errorf("its fields must be a table, not a %s", sandbox.TypeName(p.Fields))
	}
	left := maxSignatureBytes
	return signature(p.Fields, 0, &left)
}

func signature(value lua.LValue, depth int, left *int) (string, error) {
	switch v := value.(type) {
	case lua.LString:
		*left -= len(v)
		return strconv.Quote(string(v)), nil
	case *lua.LUserData:
		return "@" + strconv.Quote(IDOf(v)), nil
	case *lua.LFunction:
		return "", errors.New("a function cannot be stored; give it to the thing's definition")
	case *lua.LTable:
		if *left -= 64; depth > 32 || *left < 0 {
			return "", errors.New("its fields are cyclic, or too large")
		}
		var entries []string
		var failure error
		v.ForEach(func(key, value lua.LValue) {
			if failure != nil {
				return
			}
			k, keyErr := signature(key, depth+1, left)
			text, valueErr := signature(value, depth+1, left)
			entries, failure = append(entries, k+"="+text), errors.Join(keyErr, valueErr)
		})
		if failure != nil {
			return "", failure
		}
		slices.Sort(entries)
		return "{" + strings.Join(entries, ",") + "}", nil
	}
	return value.String(), nil
}
