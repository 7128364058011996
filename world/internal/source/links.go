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
	const revision, files, nextFiles, text = "revision", "list of files of revision", "list of files after revision", "text"
	number := 0
	if len(key) == 1+len(numberKey(0)) {
		number = int(binary.BigEndian.Uint64([]byte(key[1:])))
	}
	numbered := func(kind string, n int) links.Target { return links.Target{Kind: kind, Name: strconv.Itoa(n)} }
	switch {
	case strings.HasPrefix(key, textPrefix):
		check.Has(links.Target{Kind: text, Name: key[1:]})
	case strings.HasPrefix(key, revisionPrefix):
		check.Has(numbered(revision, number))
		check.Has(numbered(files, number-1)) // any but the newest may have been pruned
		check.Needs(numbered(files, number), "the revision is there")
	case strings.HasPrefix(key, manifestPrefix):
		check.Has(numbered(files, number))
		check.Has(numbered(nextFiles, number-1))
		check.Needs(numbered(revision, number), "its list of files is there")
		fallthrough
	case key == fedKey:
		var m manifest
		if err := json.Unmarshal([]byte(value), &m); err != nil {
			return fmt.Errorf("the record %q cannot be read: %w", key, err)
		}
		if m.isPartial() {
			check.Needs(numbered(nextFiles, number), "that revision lists only how it differs")
		}
		for _, path := range slices.Sorted(maps.Keys(m)) {
			if m[path] != "" {
				check.Needs(links.Target{Kind: text, Name: m[path]}, fmt.Sprintf("it is the file %q", path))
			}
		}
	}
	return nil
}
