package session

import (
	"unique"

	"github.com/mudd/mudd/telnet"
)

// A sharedTable is a [telnet.Table] of which all sessions in the same state share one
// copy. A Table is half the size of the rest of a connection, and few of them differ.
type sharedTable struct {
	handle unique.Handle[telnet.Table]
}

var allOff = shareTable(telnet.Table{})

func shareTable(table telnet.Table) sharedTable { return sharedTable{unique.Make(table)} }

// clone returns a Table that the caller may change.
func (t sharedTable) clone() *telnet.Table { return new(t.handle.Value()) }

func (t sharedTable) State(side telnet.Side, o telnet.Option) telnet.State {
	return t.clone().State(side, o)
}

func (t sharedTable) Enabled(side telnet.Side, o telnet.Option) bool {
	return t.clone().Enabled(side, o)
}

func (t *sharedTable) Request(side telnet.Side, o telnet.Option, enable bool) (telnet.Command, error) {
	table := t.clone()
	defer t.keep(table)
	return table.Request(side, o, enable)
}

func (t *sharedTable) Receive(verb telnet.Command, o telnet.Option, agree bool) (telnet.Command, error) {
	table := t.clone()
	defer t.keep(table)
	return table.Receive(verb, o, agree)
}

func (t *sharedTable) keep(table *telnet.Table) {
	if *table != t.handle.Value() {
		*t = shareTable(*table)
	}
}
