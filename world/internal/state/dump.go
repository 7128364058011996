package state

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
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
func Dump(db *store.Store, out io.Writer) (count int, err error) {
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

// Load reads a dump, and gives put the records of the store that it came from.
func Load(in io.Reader, put func(key, value string) error) error {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxDumpLine)
	ld := loader{State: detached(), put: put, taken: map[string]bool{}}
	begun, ended := false, false
	for number := 1; lines.Scan(); number++ {
		text := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(text) == 0 {
			continue
		}
		var line dumpLine
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		err := decoder.Decode(&line)
		switch {
		case !begun && line.Version > dumpVersion:
			err = errors.New("this dump was written by a newer mudd; upgrade")
		case !begun && line.Version < 1:
			err = fmt.Errorf(`this is not a dump in UTF-8, which starts {"mudd_dump":%d}`, dumpVersion)
		case err == nil && (ended || decoder.More()):
			err = errors.New("there is more after the end")
		case err == nil && begun && !line.End:
			err = ld.load(line)
		}
		if begun, ended = true, line.End; err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return err
	}
	if !ended {
		return errors.New(`the dump is cut short: its last line is not {"end":true}`)
	}
	if ld.counters == (counters{}) {
		return nil
	}
	return put(countersKey, ld.counters.encode())
}

// A loader works out the indexes and counters again, so a dump may be edited.
type loader struct {
	*State
	put   func(key, value string) error
	taken map[string]bool // the keys of entities, and of the index of contents
}

func (ld *loader) load(line dumpLine) error {
	r := jsonReader{owner: &record{state: ld.State}}
	var key, value string
	switch {
	case line.Entity != nil:
		return ld.loadEntity(line)
	case line.Store != nil:
		item, err := itemKeyOf(r.value(line.Key))
		if r.fail(err); line.Value == nil {
			r.fail(errors.New("an item needs a value"))
		}
		key, value = itemPrefix+r.text(line.Store)+"\x00"+item, string(appendValue(nil, r.value(line.Value)))
	case line.JSON != nil:
		key, value = r.text(line.Record), string(line.JSON)
	default:
		key, value = r.text(line.Record), r.text(line.Value)
	}
	if r.err != nil {
		return r.err
	}
	if key == countersKey {
		var dumped counters
		err := dumped.decode(value)
		ld.counters.serial, ld.counters.migrations = max(ld.counters.serial, dumped.serial), dumped.migrations
		return err
	}
	return ld.put(key, value)
}

func (ld *loader) loadEntity(line dumpLine) error {
	r := jsonReader{}
	e := ld.newEntity(r.text(line.Entity))
	r.owner, e.order, e.Account, e.migrated = &e.record, line.Order, line.Account, line.Migrated
	if ld.taken[e.key] {
		return fmt.Errorf("there is already an entity %q", e.ID())
	}
	ld.taken[e.key] = true
	if _, serial, spawned := strings.Cut(e.ID(), "#"); spawned {
		n, err := strconv.ParseUint(serial, 10, 64)
		if err != nil {
			return errors.New("an entity's id is a room's, or kind#serial")
		}
		ld.counters.serial = max(ld.counters.serial, n)
		ld.counters.entities++
	} else {
		e.room.dug, e.room.birth, e.room.retired = line.Dug, line.Birth, line.Retired
		if line.Template != nil {
			e.room.template = r.text(line.Template)
		}
		ld.counters.serial = max(ld.counters.serial, line.Birth)
	}
	if line.Fields != nil {
		r.entries(&e.fields, line.Fields)
	}
	for _, dumped := range line.Timers {
		t := timer{due: dumped.Due, every: dumped.Every, delay: dumped.Delay, family: dumped.Family, method: r.text(dumped.Method)}
		for _, arg := range dumped.Args {
			if t.args = append(t.args, nil); arg != nil {
				t.args[len(t.args)-1] = r.value(arg)
			}
		}
		e.timers = inserted(slices.Clip(e.timers), t)
	}
	if line.Location != nil {
		location := ref(r.text(line.Location))
		if e.location = ld.newEntity(location.id()); e.location.room != nil {
			e.location.room.ref = location
		}
	}
	e.eachIndexKey(func(key, value string) { r.fail(ld.put(key, value)) })
	if e.location != nil && !e.isPlayer {
		for ld.taken[e.insideKey()] {
			e.order++
		}
		ld.taken[e.insideKey()] = true
		r.fail(ld.put(e.insideKey(), e.ID()))
	}
	if len(e.timers) > 0 {
		r.fail(ld.put(duePrefix+dueKey(e.timers[0].due)+e.ID(), "t"))
	}
	if r.err != nil {
		return r.err
	}
	return ld.put(e.key, string(e.encode(nil)))
}
