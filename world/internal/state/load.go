package state

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Load reads a dump, and gives put the records of the store that it came from.
func Load(in io.Reader, put func(key, value string) error) error {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, maxDumpLine)
	ld := loader{State: detached(), put: put, taken: map[string]bool{}, headers: map[string]header{}}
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
	return ld.finish()
}

// A loader works out the indexes and counters again, so a dump may be edited.
type loader struct {
	*State
	put     func(key, value string) error
	taken   map[string]bool   // the keys of entities and items, and of the index of contents
	headers map[string]header // by the collection's name
}

// A header is a collection's count of items, and the last number that was a key in it.
type header struct{ count, last uint64 }

// finish stores the counters.
func (ld *loader) finish() error {
	for name, h := range ld.headers {
		if err := ld.put(collectionPrefix+name, encodeHeader(h.count, h.last)); err != nil {
			return err
		}
	}
	if ld.counters == (counters{}) {
		return nil
	}
	return ld.put(countersKey, ld.counters.encode())
}

func (ld *loader) countItem(name, storeKey string, key lua.LValue) {
	h := ld.headers[name]
	if !ld.taken[storeKey] {
		h.count++
	}
	if n, ok := key.(lua.LNumber); ok && n >= 1 && n < 1<<53 {
		h.last = max(h.last, uint64(n))
	}
	ld.headers[name], ld.taken[storeKey] = h, true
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
		ld.countItem(r.text(line.Store), key, r.value(line.Key))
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
	if name, ok := strings.CutPrefix(key, collectionPrefix); ok {
		d, h := decoder{text: value}, ld.headers[name]
		d.number() // its count
		ld.headers[name] = header{h.count, max(h.last, d.number())}
		return d.finish(key)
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
