package world_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mudd/mudd/telnet"
	"github.com/mudd/mudd/world"
)

const keepAndMill = `mud.game({ start = "mill/yard" })
mud.room("mill/yard", { name = "Yard" })
mud.room("keep/hall", { name = "Hall" })
mud.on("gmcp", function(session, name) session:send("A script heard " .. name) end)
`

var keepAndMillGame = fstest.MapFS{"game.lua": {Data: []byte(keepAndMill)}}

func TestTheStudioRefusesEachRoleWhatIsNotTheirs(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{Starter: keepAndMillGame}))
	h.ShowStatus(func() [][2]string { return nil })
	roles := []string{"player", "writer", "builder", "admin"}
	requests := map[string][]string{
		"player":  {"state"},
		"writer":  {"command", "step", "forms", "preview", "restock", "areas", "area", "things", "definition", "change"},
		"builder": {"files", "read", "save", "discard", "check", "history", "diff", "rollback", "errors"},
		"admin":   {"who", "accounts", "bans", "reports", "audit", "health"},
	}
	args := object{"id": "keep/hall", "line": "@area", "path": "game.lua", "text": keepAndMill, "revision": 1, "number": 1}

	stranger := &studioClient{player: h.dial()}
	_, err := stranger.Write([]byte{255, 253, byte(telnet.GMCP)})
	must(t, err)
	wantError(t, stranger.ask("state", nil, nil), "log in")
	stranger.send("guest")
	waitUntil(t, "the guest is in", func() bool { return len(h.Who()) == 1 })
	wantError(t, stranger.ask("state", nil, nil), "log in to an account")

	// One connection serves throughout, so a role must hold from the moment that it changes.
	ada := h.openStudio("ada", "admin")
	wren := h.openStudio("wren", "admin")
	for rank, role := range slices.Backward(roles) {
		must(t, h.Grant("wren", role))
		if role == "writer" {
			must(t, h.GiveArea("wren", "keep"))
			for _, name := range []string{"preview", "restock", "definition"} {
				wantError(t, wren.ask(name, object{"id": "mill/yard"}, nil), "outside the areas")
			}
			for _, line := range []string{"@lua mud.get('mill/yard').name = 'Mine'", "@name mill/yard = Mine", "@grant wren admin"} {
				must(t, wren.ask("command", object{"line": line}, nil))
			}
			link := object{"id": "keep/hall", "path": []string{"desc"}, "to": "\x1b[1000;113;117;105;116mclick\x1b[1000m"}
			wantError(t, wren.ask("change", object{"edits": []object{link}}, nil), "no links")
		}
		for least, names := range requests {
			for _, name := range names {
				if err := wren.ask(name, args, nil); slices.Index(roles, least) > rank {
					wantError(t, err, "needs the role "+least)
				} else if err != nil {
					t.Errorf("a %s's %s: %v", role, name, err)
				}
			}
		}
	}
	if strings.Contains(wren.text.String(), "A script heard") {
		t.Error("a script heard a request")
	}
	if seen := ada.play("look"); !strings.Contains(seen, "Yard") {
		t.Errorf("the writer renamed a room: %s", seen)
	}
}

type studioFile struct {
	Text     string
	Revision int
	Draft    bool
	Problems []struct {
		Line    int
		Message string
	}
}

func (c *studioClient) readGame() (f studioFile) {
	c.t.Helper()
	must(c.t, c.ask("read", object{"path": "game.lua"}, &f))
	return f
}

// save saves a file that was read, with one text replaced by another.
func (c *studioClient) save(path string, from studioFile, old, text string) (f studioFile) {
	c.t.Helper()
	args := object{"path": path, "text": strings.Replace(from.Text, old, text, 1), "revision": from.Revision, "draft": from.Draft}
	must(c.t, c.ask("save", args, &f))
	return f
}

func TestTwoBuildersWhoSaveOneFileLoseNothing(t *testing.T) {
	t.Parallel()
	h := startHost(t, inTempDir(t, world.Config{Starter: keepAndMillGame}))
	ada, bea := h.openStudio("ada", "builder"), h.openStudio("bea", "builder")
	first := ada.readGame()
	ada.save("game.lua", first, `"Yard"`, `"Mill Yard"`)
	merged := bea.save("game.lua", first, `"Hall"`, `"Great Hall"`)
	if merged.Draft || !strings.Contains(merged.Text, "Mill Yard") || !strings.Contains(merged.Text, "Great Hall") {
		t.Fatalf("%+v", merged)
	}

	clash := bea.save("game.lua", first, `"Yard"`, `"Court"`)
	if !clash.Draft || clash.Problems[0].Line != 2 || !strings.Contains(clash.Text, "Mill Yard") || !strings.Contains(clash.Text, "Court") {
		t.Fatalf("%+v", clash)
	}
	if ada.readGame().Text != merged.Text {
		t.Error("one builder got another's draft")
	}
	if again := bea.save("game.lua", clash, "", ""); !again.Draft {
		t.Error("the marks of a clash went live")
	}

	// A draft follows its account's name, and nobody who takes the old one gets it.
	_, err := h.Accounts().Rename("bea", "beatrix")
	must(t, err)
	if !bea.readGame().Draft || h.openStudio("bea", "builder").readGame().Draft {
		t.Error("the draft did not follow the rename")
	}
	both := clash.Text[strings.Index(clash.Text, "<<<<<<<"):strings.Index(clash.Text, "mud.on(")]
	if done := bea.save("game.lua", clash, both, "mud.room(\"mill/yard\", { name = \"Mill Court\" })\n"); done.Draft {
		t.Fatalf("%+v", done)
	}
	history, err := h.History(1)
	must(t, err)
	if seen := ada.play("look"); history[0].Author != "beatrix" || !strings.Contains(seen, "Mill Court") {
		t.Errorf("%+v: %s", history, seen)
	}
}

// It is more than a session may send unasked, in bytes and in messages.
func TestTheStudioCarriesALargeFile(t *testing.T) {
	t.Parallel()
	ada := startHost(t, inTempDir(t, world.Config{Starter: keepAndMillGame})).openStudio("ada", "builder")
	var text strings.Builder
	for i := 0; text.Len() < 3<<20; i++ {
		fmt.Fprintf(&text, "%d \"漢字😀\" <\\> ÿ %s\n", i, strings.Repeat("😀", 50))
	}
	if saved := ada.save("book.txt", studioFile{}, "", text.String()); saved.Text != text.String() {
		t.Errorf("%d bytes came back, of %d", len(saved.Text), text.Len())
	}
}
