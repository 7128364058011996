package source_test

import (
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

const exporter = `
mud.game({ start = "hall" })
mud.room("hall", {})
mud.on("login", function(session, name) session:sign_up(name, "secret") end)
mud.on("join", function(player) player:send("joined") end)
mud.on("error", function(message) mud.broadcast(message) end)
mud.command("export", function(player) player:send("wrote " .. assert(mud.scripts.export())) end)
`

// A screen takes the text that a world sends.
type screen chan string

func (s screen) Send(outputs []netcore.Output) {
	for _, o := range outputs {
		if o.Kind == netcore.Text {
			s <- o.Text
		}
	}
}

func (s screen) expect(t *testing.T, want string) {
	t.Helper()
	select {
	case got := <-s:
		if !strings.HasPrefix(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	case <-time.After(time.Minute):
		t.Fatalf("got nothing, want %q", want)
	}
}

func TestAnExportInsideTheScriptsFolderBreaksNothing(t *testing.T) {
	for _, database := range []string{"data/world.db", "world.db", "var/other.db"} {
		t.Run(database, func(t *testing.T) {
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			t.Chdir(t.TempDir())
			must(world.WriteFolder(".", map[string]string{"game.lua": exporter, "data/den.lua": `mud.room("den", { name = "den" })`}))
			must(os.MkdirAll(filepath.Dir(database), 0o700))
			tools := world.Config{Scripts: ".", Logger: slog.New(slog.DiscardHandler)}
			server := tools
			server.Database = database
			w, err := world.Open(server)
			must(err)
			defer w.Close()
			out := make(screen, 100)
			must(w.Start(out))

			w.Handle([]netcore.Event{{Kind: netcore.Opened, Session: 1, Terminal: &netcore.Terminal{}}, {Kind: netcore.Line, Session: 1, Text: "ann"}})
			out.expect(t, "joined")
			must(w.Grant("ann", "builder"))
			w.Handle([]netcore.Event{{Kind: netcore.Line, Session: 1, Text: "export"}})
			out.expect(t, "wrote exports/")

			must(os.WriteFile("new.lua", []byte(`mud.on("load", function() mud.broadcast("with a " .. mud.get("den").name) end)`), 0o600))
			out.expect(t, "with a den")
			must(world.Check(tools, io.Discard))
			must(world.Map(tools, "", io.Discard))
		})
	}
}
