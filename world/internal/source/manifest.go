package source

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"

	"github.com/mudd/mudd/world/internal/store"
)

// A manifest holds the digest of each file, by path. A text is stored once, by digest.
//
// The newest revision's is whole. An older one is usually partial: it holds only where it
// differs from the next, with "" for a file that it lacks. So a small edit adds little,
// and no revision needs an older one.
type manifest map[string]string

const (
	// partialMark is a key of every partial manifest. It is no file's path.
	partialMark = "/"
	// Every so many revisions one stays whole, which bounds the reading of those before it.
	wholeEvery = 256
)

func (m manifest) isPartial() bool {
	_, partial := m[partialMark]
	return partial
}

// relativeTo returns m as a partial manifest.
func (m manifest) relativeTo(next manifest) manifest {
	partial := manifest{partialMark: ""}
	for name := range next {
		if m[name] == "" {
			partial[name] = ""
		}
	}
	for name, digest := range m {
		if next[name] != digest {
			partial[name] = digest
		}
	}
	return partial
}

func manifestKey(number int) string { return manifestPrefix + numberKey(number) }

// getManifest returns nil if there is none under key.
func (h *History) getManifest(key string) (files manifest, err error) {
	text, err := h.store.Get(key)
	if text != "" {
		err = json.Unmarshal([]byte(text), &files)
	}
	return files, err
}

func (h *History) putManifest(key string, files manifest) error {
	text, err := json.Marshal(files)
	h.store.Put(key, string(text))
	return err
}

// wholeManifest returns every file of a revision, or nil if that is not kept.
func (h *History) wholeManifest(number int) (manifest, error) {
	files, err := h.getManifest(manifestKey(number))
	for later := files; err == nil && later.isPartial(); {
		number++
		later, err = h.getManifest(manifestKey(number))
		if later == nil && err == nil {
			err = fmt.Errorf("%w: the files of revision %d are missing", store.ErrDamaged, number)
		}
		for name, digest := range later {
			if _, known := files[name]; !known {
				files[name] = digest
			}
		}
	}
	maps.DeleteFunc(files, func(_, digest string) bool { return digest == "" })
	return files, err
}

// putTexts stores the texts of tree that are new, and returns its manifest. Those in
// stored are known to be there.
func (h *History) putTexts(tree Tree, stored manifest) (manifest, error) {
	files := make(manifest, len(tree))
	for name, text := range tree {
		known := h.digests[name]
		if known.digest == "" || known.text != text {
			sum := sha256.Sum256([]byte(text))
			known = digested{text, hex.EncodeToString(sum[:16])}
			h.digests[name] = known
		}
		files[name] = known.digest
		if stored[name] == known.digest {
			continue
		}
		if has, err := h.store.Has(textPrefix + known.digest); err != nil {
			return nil, err
		} else if !has {
			h.store.Put(textPrefix+known.digest, "="+text) // a value cannot be empty
		}
	}
	if h.pruning != nil {
		h.pruning.spare(files)
	}
	return files, nil
}

// getTexts returns the tree of a whole manifest, or nil for nil.
func (h *History) getTexts(files manifest) (Tree, error) {
	if files == nil {
		return nil, nil
	}
	tree := make(Tree, len(files))
	for name, digest := range files {
		if h.digests[name].digest != digest {
			text, err := h.store.Get(textPrefix + digest)
			if err != nil {
				return nil, err
			}
			if text == "" {
				return nil, fmt.Errorf("%w: the text of %s is missing", store.ErrDamaged, name)
			}
			h.digests[name] = digested{text[1:], digest}
		}
		tree[name] = h.digests[name].text
	}
	return tree, nil
}
