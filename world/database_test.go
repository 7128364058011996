package world_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

// Bob was offline when his boat was destroyed, and a field may name what has gone.
const editable = `{"mudd_dump":2}
{"record":"aalice","json":{"name":"Alice","player":"mud/player#1","role":"admin","characters":[{"key":"ann","player":"mud/player#2"}]}}
{"record":"abob","json":{"name":"Bob","player":"mud/player#3","role":"admin"}}
{"record":"hann","value":"alice"}
{"record":"madmins","value":"2"}
{"record":"b00ff","value":"=-- a script"}
{"record":"f\u0000\u0000\u0000\u0000\u0000\u0000\u0000\u0001","json":{"game.lua":"00ff"}}
{"record":"r\u0000\u0000\u0000\u0000\u0000\u0000\u0000\u0001","json":{"number":1,"author":"Carol"}}
{"store":"mail","key":1,"value":"to Alice"}
{"store":"mail","key":2,"value":"to Bob"}
{"record":"nmail","value":"\u0002\u0002"}
{"entity":"bag#4","location":"mud/player#1","fields":{"maker":{"$entity":"smith#90"}}}
{"entity":"coin#5","location":"bag#4"}
{"entity":"coin#6","location":"bag#4"}
{"entity":"den","dug":true,"birth":7}
{"entity":"lamp#8","location":"den#r7"}
{"entity":"mud/player#1","location":"hall","account":"alice"}
{"entity":"mud/player#2","account":"alice"}
{"entity":"mud/player#3","location":"boat#91","account":"bob","fields":{"name":"Bob"}}
{"end":true}`

func without(text string) *strings.Reader {
	lines := slices.DeleteFunc(strings.Split(editable, "\n"), func(line string) bool { return strings.Contains(line, text) })
	return strings.NewReader(strings.Join(lines, "\n"))
}

func TestWhatAnEditedDumpLacksIsNamed(t *testing.T) {
	for removed, want := range map[string]string{
		`"entity":"mud/player#1"`: `the entity "mud/player#1" is missing, but the account "alice" plays it (1 of 2 that need it)`,
		`"entity":"mud/player#2"`: `the entity "mud/player#2" is missing, but the account "alice" plays it`,
		`lice`:                    `the entity "mud/player#1" is missing, but "bag#4" is inside it`,
		`"entity":"bag#4"`:        `the entity "bag#4" is missing, but "coin#5" is inside it (1 of 2 that need it)`,
		`"entity":"den"`:          `the entity "den#r7" is missing, but "lamp#8" is inside it`,
		`"abob"`:                  `the account "bob" is missing, but "mud/player#3" belongs to it`,
		`"aalice"`:                `the character "alice/ann" is missing, but the record "hann" names it`,
		`"hann"`:                  `the record "hann" is missing, but the account "alice" has that character`,
		`a script`:                `the text "00ff" is missing, but it is the file "game.lua"`,
		`Carol`:                   `the revision "1" is missing`,
		`game.lua`:                `the list of files of revision "1" is missing`,
	} {
		db := world.Database(filepath.Join(t.TempDir(), "world.db"))
		if err := db.Load(without(removed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("load without %s: %v", removed, err)
		}
		// An earlier release would have loaded it. It can be dumped, so as to be mended.
		must(t, store.Create(string(db), func(put func(key, value string) error) error { return state.Load(without(removed), put) }))
		if _, err := db.Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("verify without %s: %v", removed, err)
		}
		_, err := db.Dump(&strings.Builder{})
		must(t, err)
	}
}

func TestLoadCountsAgain(t *testing.T) {
	db := world.Database(filepath.Join(t.TempDir(), "world.db"))
	must(t, db.Load(without("Bob")))
	_, err := db.Verify()
	must(t, err)
	var dump strings.Builder
	_, err = db.Dump(&dump)
	must(t, err)
	for _, want := range []string{`"madmins","value":"1"`, `"nmail","value":"\u0001\u0002"`} {
		if !strings.Contains(dump.String(), want) {
			t.Errorf("no %s in\n%s", want, &dump)
		}
	}
	must(t, (db + ".whole").Load(strings.NewReader(editable)))
}
