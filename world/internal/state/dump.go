package state

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/store"
)

const (
	dumpVersion = 2
	maxDumpLine = 256 << 20
)

// indexPrefixes start the keys that Load makes again from the entities.
var indexPrefixes = []string{insidePrefix, duePrefix, dugPrefix, exitPrefix, patchedPrefix}

// A dumpLine is one line of a dump: the header, an entity, an item of a
// collection, any other record, or the end. docs/storage.md has the format.
// Indexes are left out, and made again from the entities.
type dumpLine struct {
	Version int  `json:"mudd_dump,omitempty"`
	End     bool `json:"end,omitempty"`

	Entity   any         `json:"entity,omitempty"`
	Location any         `json:"location,omitempty"`
	Order    uint64      `json:"order,omitempty"`
	Account  string      `json:"account,omitempty"`
	Dug      bool        `json:"dug,omitempty"`
	Template any         `json:"template,omitempty"`
	Birth    uint64      `json:"birth,omitempty"`
	Retired  bool        `json:"retired,omitempty"`
	Migrated uint32      `json:"migrated,omitempty"`
	Timers   []dumpTimer `json:"timers,omitempty"`
	Fields   any         `json:"fields,omitempty"`

	Store  any             `json:"store,omitempty"`
	Key    any             `json:"key,omitempty"`
	Record any             `json:"record,omitempty"`
	Value  any             `json:"value,omitempty"`
	JSON   json.RawMessage `json:"json,omitempty"`
}

type dumpTimer struct {
	Method any    `json:"method"`
	Due    int64  `json:"due,string"`
	Every  int64  `json:"every,string,omitempty"`
	Delay  int64  `json:"delay,string,omitempty"`
	Family uint64 `json:"family,omitempty"`
	Args   []any  `json:"args,omitempty"`
}

// detached returns a state that can only encode and decode.
func detached() *State {
	return &State{limits: Limits{RecordBytes: math.MaxInt32 / 2}, kinds: map[string]*Kind{}}
}

// Dump writes the whole store as JSON Lines, and returns how many records it has.
func Dump(db store.Records, out io.Writer) (count int, err error) {
	s, buffered := detached(), bufio.NewWriter(out)
	encoder := json.NewEncoder(buffered)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(dumpLine{Version: dumpVersion}); err != nil {
		return 0, err
	}
	err = db.Each(func(key, value string) error {
		if count++; slices.Contains(indexPrefixes, key[:1]) {
			return nil
		}
		if line := s.toLine(key, value); s.err == nil {
			return encoder.Encode(line)
		}
		return s.err
	})
	if err != nil {
		return 0, err
	}
	return count, errors.Join(encoder.Encode(dumpLine{End: true}), buffered.Flush())
}

func (s *State) toLine(key, value string) (line dumpLine) {
	switch {
	case strings.HasPrefix(key, entityPrefix):
		e := s.newEntity(key[len(entityPrefix):])
		if location := e.decode(value); location != erased {
			line.Location = textToJSON(string(location))
		}
		line.Entity, line.Order, line.Account, line.Migrated = textToJSON(e.ID()), e.order, e.Account, e.migrated
		if r := e.room; r != nil {
			line.Dug, line.Birth, line.Retired = r.dug, r.birth, r.retired
			if r.template != "" {
				line.Template = textToJSON(r.template)
			}
		}
		line.Fields = entriesToJSON(&e.fields)
		for _, t := range e.timers {
			dumped := dumpTimer{Method: textToJSON(t.method), Due: t.due, Every: t.every, Delay: t.delay, Family: t.family}
			for _, arg := range t.args {
				dumped.Args = append(dumped.Args, toJSON(arg))
			}
			line.Timers = append(line.Timers, dumped)
		}
	case strings.HasPrefix(key, itemPrefix):
		name, itemKey, _ := strings.Cut(key[len(itemPrefix):], "\x00")
		d := decoder{text: value}
		line.Store, line.Key, line.Value = textToJSON(name), toJSON(decodeKey(itemKey)), toJSON(d.value(nil))
		s.fail(d.finish(key))
	case value[0] == '{' && json.Valid([]byte(value)):
		line.Record, line.JSON = textToJSON(key), json.RawMessage(value)
	default:
		line.Record, line.Value = textToJSON(key), textToJSON(value)
	}
	return line
}
