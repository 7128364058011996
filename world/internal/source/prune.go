package source

import (
	"encoding/binary"
	"encoding/json"
	"errors"

	"github.com/mudd/mudd/world/internal/store"
)

// ErrPruned is wrapped by the error for a revision whose files are no longer kept.
var ErrPruned = errors.New("pruned")

// One step of pruning goes through this many records, or stops once it has read this much.
const (
	stepRecords = 128
	stepBytes   = 32 << 10
)

// A pruning drops the old manifests, notes the texts that the others use, and then drops
// the other texts. The history is whole after each step, and may be added to between them.
type pruning struct {
	oldest int             // the first revision to keep
	used   map[string]bool // digests
	from   string          // the key at which the stage goes on
	stages []func() (done bool, err error)
}

func (p *pruning) spare(files manifest) {
	for _, digest := range files {
		p.used[digest] = true
	}
}

// oldest returns the first revision whose files are kept, or 0 if there is none.
func (h *History) oldest() (int, error) {
	records, err := h.store.Scan(store.Range{Prefix: manifestPrefix, Limit: 1, KeysOnly: true})
	if len(records) == 0 || len(records[0].Key) != len(numberKey(0)) {
		return 0, err
	}
	return int(binary.BigEndian.Uint64([]byte(records[0].Key))), err
}

// Prune takes one short step towards keeping the files of only the newest revisions, and
// of Fed. It keeps at least one. Commit after each step, and call it until it is done.
// The revisions that are added meanwhile are not counted.
func (h *History) Prune(keep int) (done bool, err error) {
	if h.pruning == nil {
		latest, err := h.Latest()
		if err != nil {
			return true, err
		}
		h.pruning = &pruning{oldest: max(latest-max(keep, 1), 0) + 1, used: map[string]bool{},
			stages: []func() (bool, error){h.dropManifests, h.spareFed, h.spareKept, h.dropTexts}}
	}
	p := h.pruning
	if done, err = p.stages[0](); done {
		p.stages, p.from = p.stages[1:], ""
	}
	if err != nil || len(p.stages) == 0 {
		h.pruning = nil
	}
	return h.pruning == nil, err
}

func (h *History) dropManifests() (done bool, err error) {
	p := h.pruning
	records, err := h.store.Scan(store.Range{Prefix: manifestPrefix, From: p.from, Limit: stepRecords, KeysOnly: true})
	for _, r := range records {
		if r.Key >= numberKey(p.oldest) {
			return true, err
		}
		h.store.Delete(manifestPrefix + r.Key)
		p.from = r.Key
	}
	return len(records) < stepRecords, err
}

func (h *History) spareFed() (done bool, err error) {
	files, err := h.getManifest(fedKey)
	h.pruning.spare(files)
	return true, err
}

func (h *History) spareKept() (done bool, err error) {
	p := h.pruning
	for count, size := 0, 0; count < stepRecords && size < stepBytes; count++ {
		records, err := h.store.Scan(store.Range{Prefix: manifestPrefix, From: p.from, Limit: 1})
		if err != nil || len(records) == 0 {
			return true, err
		}
		var files manifest
		if err := json.Unmarshal([]byte(records[0].Value), &files); err != nil {
			return true, err
		}
		p.spare(files)
		p.from = keyAfter(records[0].Key)
		size += len(records[0].Value)
	}
	return false, nil
}

func (h *History) dropTexts() (done bool, err error) {
	p := h.pruning
	records, err := h.store.Scan(store.Range{Prefix: textPrefix, From: p.from, Limit: stepRecords, KeysOnly: true})
	for _, r := range records {
		if !p.used[r.Key] {
			h.store.Delete(textPrefix + r.Key)
		}
		p.from = keyAfter(r.Key)
	}
	return len(records) < stepRecords, err
}

func keyAfter(key string) string { return key + "\x00" }
