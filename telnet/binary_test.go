package telnet

import (
	"encoding"
	"testing"
)

func TestSavedTableIsTheSame(t *testing.T) {
	var table, restored Table
	states := []State{No, Yes, WantNo, WantYes, WantNoOpposite, WantYesOpposite}
	for o := range 256 {
		table.set(Local, Option(o), states[o%6])
		table.set(Remote, Option(o), states[o/7%6])
	}
	saved, _ := table.MarshalBinary()
	if err := restored.UnmarshalBinary(saved); err != nil || restored != table {
		t.Error("the table changed:", err)
	}
}

func TestDamagedStateIsRefused(t *testing.T) {
	for _, into := range []encoding.BinaryUnmarshaler{&Parser{}, &Table{}, &Stream{}, &SLCTable{}} {
		for _, data := range []string{"\x00", "\x09\x09\x09\x09", "\x01\x01\x04"} {
			if into.UnmarshalBinary([]byte(data)) == nil {
				t.Errorf("%T read %q", into, data)
			}
		}
	}
}
