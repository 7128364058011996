package source

import (
	"errors"
	"fmt"
)

// A DecodeError is why a file's bytes are not text.
type DecodeError struct {
	Name string
	Line int
	Err  error
}

func (e *DecodeError) Error() string { return fmt.Sprintf("%s:%d: %v", e.Name, e.Line, e.Err) }

// Decode returns a file that has come some other way, as it would be read from a folder.
func Decode(name string, data []byte) (string, *DecodeError) {
	text, err := decode(name, data)
	failure, _ := errors.AsType[*DecodeError](err)
	return text, failure
}

// Room returns how many bytes and files a tree may yet grow by.
func (t Tree) Room() (bytes, files int) {
	bytes = maxTreeBytes
	for _, text := range t {
		bytes -= len(text)
	}
	return max(bytes, 0), max(maxFiles-len(t), 0)
}
