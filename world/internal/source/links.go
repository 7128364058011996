package source

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/world/internal/links"
)

// NoteLinks tells a check what a record is and needs, if it is part of the history. It
// fails for a list of files that cannot be read.
func NoteLinks(check *links.Check, key, value string) error {
	const revision, files, text = "revision", "list of files of revision", "text"
	number := ""
	if len(key) == 1+len(numberKey(0)) {
		number = strconv.FormatUint(binary.BigEndian.Uint64([]byte(key[1:])), 10)
	}
	switch {
	case strings.HasPrefix(key, textPrefix):
		check.Has(links.Target{Kind: text, Name: key[1:]})
	case strings.HasPrefix(key, revisionPrefix):
		check.Has(links.Target{Kind: revision, Name: number})
		check.Needs(links.Target{Kind: files, Name: number}, "the revision is there")
	case strings.HasPrefix(key, manifestPrefix):
		check.Has(links.Target{Kind: files, Name: number})
		check.Needs(links.Target{Kind: revision, Name: number}, "its list of files is there")
		fallthrough
	case key == fedKey:
		var m manifest
		if err := json.Unmarshal([]byte(value), &m); err != nil {
			return fmt.Errorf("the record %q cannot be read: %w", key, err)
		}
		for _, path := range slices.Sorted(maps.Keys(m)) {
			check.Needs(links.Target{Kind: text, Name: m[path]}, fmt.Sprintf("it is the file %q", path))
		}
	}
	return nil
}
