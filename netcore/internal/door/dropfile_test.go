package door

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
)

// dropped returns the file of a name that a player's visit on node 2 gets, with "|" for each line end.
func dropped(t *testing.T, p Program, player, name string) string {
	t.Helper()
	screen := session.DefaultTerminal
	screen.Depth = render.Color16
	v, err := newVisit(parsePlayer(player), node{&p, 2}, screen)
	if err != nil {
		t.Fatal(err)
	}
	v.began = time.Date(2031, 2, 3, 16, 5, 0, 0, time.UTC)
	folder := t.TempDir()
	_, err = p.writeDropFile(folder, v)
	text, unread := os.ReadFile(filepath.Join(folder, name))
	if err := errors.Join(err, unread); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "|")
}

func TestDropFiles(t *testing.T) {
	const owl = `{"name": "Née Owl Jr", "role": "builder", "number": 7, "game": "Gull Rock"}`
	for _, c := range []struct {
		program            Program
		player, name, want string
	}{
		{Program{DropFile: "door.sys", Charset: "cp437"}, owl, "door.sys",
			"COM1:|38400|8|2|38400|Y|N|N|N|N\x82e Owl Jr|Gull Rock|000-000-0000|000-000-0000|SECRET|100|1|02/03/31|32760|546|GR|24|N|1|1|12/31/79|7|" +
				"Z|0|0|0|32767|01/01/80|||Sysop|N\x82e Owl Jr|00:00|Y|N|Y|7|0|02/03/31|16:05|16:05|32767|0|0|0||0|0|"},
		{Program{DropFile: "dorinfo1.def", Charset: "cp437", Time: time.Hour}, owl, "DORINFO1.DEF",
			"Gull Rock|SYSOP||COM1|38400 BAUD,N,8,1|0|N\x82E|OWL JR|GULL ROCK|1|100|60|-1|"},
		{Program{DropFile: "dorinfo1.def", Charset: "cp437", Local: true, Graphics: 2},
			`{"name": "Ła\r\n255\u001a,\"", "number": 9, "level": 0, "seconds": 61}`, "dorinfo2.def",
			"mudd|SYSOP||COM0|38400 BAUD,N,8,1|0|LA255#9||MUDD|2|0|2|-1|"},
		// Doors have saved data under this checksum.
		{Program{}, `{"name": "Alice", "number": 7}`, "door32.sys", "0|0|38400|mudd|663665736|Alice|Alice|10|1440|1|2|"},
		{Program{SmallNumbers: true, IO: "telnet", Time: time.Hour}, `{"name": "Guest1", "guest": true, "seconds": 1e300}`, "DOOR32.SYS",
			"2|3|38400|mudd|32002|Guest1|Guest1|10|60|1|2|"},
	} {
		if got := dropped(t, c.program, c.player, c.name); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
}

func TestAPlayerWithNoNumberIsGivenNobodyElses(t *testing.T) {
	if _, err := newVisit(parsePlayer(`{"name": "Alice"}`), node{&Program{DropFile: "door.sys"}, 1}, session.DefaultTerminal); !errors.Is(err, errNoNumber) {
		t.Errorf("got %v", err)
	}
}
