package source

import (
	"fmt"
	"path"
	"strings"

	"github.com/mudd/mudd/world/text"
)

// decode returns a game's file as UTF-8 with LF line ends, however it was saved.
func decode(name string, data []byte) (string, error) {
	if strings.EqualFold(path.Ext(name), ".ans") {
		return string(data), nil // art is bytes, in its own code page
	}
	decoded, line, err := text.Decoder{}.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s:%d: %w", name, line, err)
	}
	return decoded, nil
}
