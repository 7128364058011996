package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// startForStudio starts a server with a web port, on which alice has a role.
func startForStudio(t *testing.T, role string, args ...string) *server {
	s := startServer(t, append(args, "--web-port", "0")...)
	s.join("alice").do("quit")
	s.operate("grant", "alice", role)
	return s
}

func TestTheStudioBuildsAGameWithNoLua(t *testing.T) {
	s := startForStudio(t, "builder")
	p := openStudio(t, s, "alice")
	p.shows(".room", "Village Green")

	p.use("New area")
	p.write("Name", "The Old Mill")
	p.write("Its first room", "Mill Yard")
	p.review("dialog")
	p.done("Start", "Started The Old Mill")
	p.shows(".inspector h2", "Mill Yard")
	p.write("Description", `Sacks lean on sacks. A sign says "]] <b>No</b> \ parking".`)
	p.shows(".preview", `"]] <b>No</b> \ parking"`) // before it is saved
	p.done("Save", "Changed Mill Yard")

	// One room is dug by dragging, and one by the keyboard.
	p.drag("Mill Yard", 170, 10)
	p.write("Name of the new room", "The Counting House")
	p.done("Dig", "Dug The Counting House")
	p.shows(".inspector h2", "The Counting House")
	p.until(`document.activeElement.ariaLabel === "The Counting House"`)
	p.do(chromedp.KeyEvent(kb.ArrowUp, chromedp.KeyModifiers(kb.ModifierShift)))
	p.shows("dialog", "Dig from The Counting House")
	p.press("The Strongroom" + kb.Enter)
	p.shows(".inspector h2", "The Strongroom")

	p.use("Add door south")
	p.shows(".inspector h2", "The door south")
	p.write("Name", "an iron door")
	p.use("Starts locked")
	p.pick("Key", "A new thing…")
	p.write("Name", "a brass key")
	p.done("Make", "Made a brass key")
	p.shows(".preview", "locked")
	p.done("Save", "Hung the door")

	p.use("The Counting House")
	p.shows(".inspector h2", "The Counting House")
	p.use("Put something here")
	p.pick("What", "A new creature…")
	p.write("Name", "the miller")
	p.done("Make", "Made the miller")
	p.done("Put", "Put the miller in The Counting House")
	p.use("the miller")
	p.shows(".inspector h2", "the miller")
	p.use("Keeps a shop")
	p.use("Add to Sells")
	p.pick("Sells", "a brass key")
	p.shows(".preview", "brass key")
	p.review("shop")
	p.done("Save", "Changed the miller")

	p.use("Mill Yard")
	p.shows(".inspector h2", "Mill Yard")
	p.use("Link")
	p.pick("To", "From another area…")
	p.write("Name or id", "village green")
	p.shows("dialog option", "Village Green")
	p.use("Choose")
	p.until(`document.querySelectorAll("dialog").length === 1`)
	p.pick("Direction", "west")
	p.use("Link")
	p.shows("dialog .refusal", "Village Green has an exit east already")
	p.pick("Direction", "southeast")
	p.done("Link", "Linked Mill Yard to Village Green")
	p.review("room")

	// A slip is undone.
	p.write("Name", "Oops")
	p.done("Save", "Changed Oops")
	p.use("Undo")
	p.middle(named(".room", "Mill Yard"))

	// What was put in a room goes when that is undone, and so can its kind.
	p.use("Put something here")
	p.pick("What", "A new creature…")
	p.write("Name", "a heron")
	p.done("Make", "Made a heron")
	p.done("Put", "Put a heron")
	p.shows(".preview", "heron")
	p.done("Undo", "Put a heron")
	p.until(`!$(".preview").textContent.includes("heron")`)
	p.done("Undo", "Made a heron")

	// Someone else changes a field that is being edited.
	p.write("Name", "Mill Court")
	p.play("@name old-mill/mill-yard = Their Yard", "Set the name")
	p.use("Save")
	p.shows("dialog", "Their Yard")
	p.done("Save mine over it", "Changed Mill Court")

	// It is all there after a restart, to which the page comes back by itself.
	s.operate("restart")
	p.sees("The connection has closed.")
	p.until(pane + `.getElementById("status").textContent === "Connected" && ` + pane + `.getElementById("log").textContent.endsWith("> ")`)
	p.play("northwest", `"]] <b>No</b> \ parking"`)
	p.play("east", "the miller")
	p.play("north", "iron door")
	p.play("buy key", "brass key")
	p.play("unlock door", "You unlock")
	p.play("open door", "You open")
	p.play("north", "The Strongroom")
	p.until(`$(".here")?.ariaLabel === "The Strongroom"`)

	exported := filepath.Join(t.TempDir(), "game")
	s.operate("export", exported)
	holds(t, succeeds(t, "check", exported), "no errors, no warnings")
	text, err := os.ReadFile(filepath.Join(exported, "old-mill.lua"))
	must(t, err)
	holds(t, string(text), `mud.room("old-mill/strongroom", {`, `key = "old-mill/brass-key"`, "!by hand", "!override")
}

const hostile = `<img src=x onerror=alert(1)>`

const studioGame = `mud.game({ name = "` + hostile + `", start = "keep/hall" })

mud.room("keep/hall", { name = "` + hostile + `", desc = "A bare hall." })

--[[ A long comment, which
ends here. ]]
mud.command("boom <word>", function(player, args)
  player:send(args.word .. player.nothing.at_all)
end)
`

func TestTheStudiosFilesHistoryAndErrors(t *testing.T) {
	folder := gameFolder(t, map[string]string{"game.lua": studioGame})
	s := startForStudio(t, "admin", "--scripts", folder)
	p := openStudio(t, s, "alice")
	p.shows("h1", hostile)

	// An error leads to its line.
	bob := s.join("bob")
	bob.do("boom "+hostile, "wrong")
	p.use("Errors 1 new")
	p.shows(".card", "boom "+hostile)
	p.review("errors")
	p.use("game.lua:8")
	p.until(`((e) => e?.value.startsWith("  player:send(args.word", e.selectionStart) === true)($("textarea:focus"))`)
	p.shows(".sought", "at_all")
	p.shows(".editor .comment", "ends here. ]]")

	// What does not load is a draft, which outlives the page.
	p.press("player:send(" + kb.Enter)
	p.do(chromedp.KeyEvent("s", chromedp.KeyModifiers(kb.ModifierCtrl)))
	p.shows("#failed", "kept as your draft")
	p.do(chromedp.Reload())
	p.shows(".bar", "Your draft")
	p.shows(".editor .error em", "")

	// Meanwhile the file changes in the folder, on another line. Both changes go live.
	must(t, os.WriteFile(filepath.Join(folder, "game.lua"), []byte(strings.Replace(studioGame, "A bare", "A great", 1)), 0o644))
	bob.eventually("look", "A great hall")
	p.write("game.lua", strings.Replace(studioGame, "player.nothing.at_all", `mud.fmt("{yelow}!")`, 1))
	p.done("Save", "together with someone else's changes")
	bob.do("look", "A great hall")
	bob.do("boom bang", "bang")
	p.shows(".editor .warning em", "yelow")
	p.review("files")

	p.use("History")
	p.shows(".diff ins", "yelow")
	p.shows(".list small", "3 · alice")
	p.review("history")
	p.do(chromedp.MouseClickXY(p.middle(`$('[href="#history/1"]')`)))
	p.use("Go back to this")
	p.done("Go back", "Revision 4 has the files of revision 1")
	bob.do("look", "A bare hall")

	checkTheStudiosAdmin(p, s, bob)
	p.is(`document.querySelectorAll("img").length`, "0")
}

func checkTheStudiosAdmin(p *studioPage, s *server, bob *client) {
	bob.do("report "+hostile, "Thank you")
	p.use("Admin")
	p.shows("td", "127.0.0.1")
	p.use("Reports")
	p.shows("td", hostile)
	p.done("Resolve 1", "resolved report 1")
	p.use("Accounts")
	p.use("Role Bob")
	p.pick("Role", "writer")
	p.write("Areas, by their short names", "keep")
	p.done("Set", "keep")
	p.shows("td", "writer: keep")
	p.review("accounts")
	p.use("Ban Bob")
	p.write("Reason", "for a test")
	p.done("Ban", "for a test")
	bob.expectEnd()
	p.use("Bans")
	p.done("Lift bob", "bob")
	p.use("Audit log")
	p.shows("td", "for a test")
	p.use("Health")
	p.shows("td", "last backup")
	p.review("health")

	// A writer has the map of their own area, and nothing else.
	p.play("quit", "The connection has closed.")
	p.value(pane + `.getElementById("reconnect").click()`)
	p.logIn("bob")
	p.shows("#who", "Bob, writer")
	p.shows(".room", "<img")
	p.is(`$("#views").textContent`, "Map")
	p.use("New thing")
	p.write("Name", "a bell")
	p.done("Make", "Made a bell")
	p.use("Put it somewhere")
	p.pick("Where", hostile)
	p.done("Put", "Put a bell in")
	s.join("carol").do("look", "a bell")
}
