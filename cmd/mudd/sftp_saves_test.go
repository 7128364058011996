package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

func TestSFTPEveryWayOfSavingIsOneRevision(t *testing.T) {
	t.Parallel()
	g := startWithFiles(t)
	e := g.editor("alice")
	const name = "note.lua"
	viaTemporary := func(temporary string, rename func(string, string) error) func(string) {
		return func(text string) {
			e.put(temporary, text)
			must(t, e.Chmod(temporary, 0o600))
			must(t, rename(temporary, name))
		}
	}
	for way, save := range map[string]func(text string){
		"truncating": func(text string) { e.put(name, text) },
		"posix":      viaTemporary("sedA1b2C3", e.PosixRename),
		"renaming":   viaTemporary(".note.lua.tmp", e.Rename),
		"backwards": func(text string) {
			f := e.begin(name, "")
			e.writeAt(f, 5, text[5:])
			e.writeAt(f, 0, text[:5])
			must(t, f.Close())
		},
		"overwriting": func(text string) {
			f := e.open(name, os.O_WRONLY)
			e.writeAt(f, 0, text)
			must(t, f.Truncate(int64(len(text))))
			must(t, f.Close())
		},
		"appending": func(text string) {
			f := e.open(name, os.O_WRONLY|os.O_APPEND)
			e.writeAt(f, 0, "\n"+text)
			must(t, f.Close())
		},
		"emptying": func(text string) {
			must(t, e.Truncate(name, 0))
			e.put(name, "")
			f := e.open(name, os.O_RDWR)
			e.writeAt(f, 0, text)
			must(t, f.Close())
		},
		"deleting": func(text string) {
			must(t, e.Remove(name))
			e.lists("/", "game.lua keep")
			f := e.open(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
			e.writeAt(f, 0, text)
			must(t, f.Close())
		},
		"vim": func(text string) {
			swap := e.begin(".note.lua.swp", "b0VIM\x00")
			e.put("4913", "")
			must(t, e.Remove("4913"))
			must(t, e.PosixRename(name, name+"~"))
			f := e.begin(name, text)
			must(t, f.Sync())
			must(t, f.Chmod(0o644))
			must(t, f.Close())
			must(t, e.Remove(name+"~"))
			must(t, swap.Close())
			must(t, e.Remove(".note.lua.swp"))
		},
		"jetbrains": func(text string) {
			e.put(name+"___jb_tmp___", text)
			must(t, e.Rename(name, name+"___jb_old___"))
			must(t, e.Rename(name+"___jb_tmp___", name))
			must(t, e.Remove(name+"___jb_old___"))
		},
		"gnome": func(text string) {
			f := e.begin(".goutputstream-AB12", text)
			must(t, f.Sync())
			must(t, e.PosixRename(".goutputstream-AB12", name))
			_, err := f.Stat()
			must(t, err)
			must(t, f.Close())
		},
		"resuming": func(text string) {
			lost := g.editor("alice")
			lost.begin(name+".filepart", text[:5])
			lost.conn.Close()
			f := e.open(name+".filepart", os.O_WRONLY)
			e.writeAt(f, int(e.stat(name+".filepart").Size()), text[5:])
			must(t, f.Close())
			must(t, e.Remove(name))
			must(t, e.Rename(name+".filepart", name))
		},
	} {
		before := e.stat(name).ModTime()
		save(note(way))
		g.revised(way)
		if !e.stat(name).ModTime().After(before) {
			t.Errorf("%s left the time as it was", way)
		}
	}
	e.lists("/", "game.lua keep note.lua")

	// An upload that is cut off changes nothing, whatever made way for it.
	must(t, e.Remove(name))
	e.begin(name, note("half"))
	e.begin("new.txt", "half")
	must(t, e.Close())
	e = g.editor("alice")
	e.lists("/", "game.lua keep note.lua")
	e.put(name, note("last"))
	g.revised("last")
	holds(t, g.operate("history"), "alice")
}

func TestSFTPNamesAndFolders(t *testing.T) {
	t.Parallel()
	g := startWithFiles(t)
	e := g.editor("alice")
	must(t, e.MkdirAll("a/b/empty"))
	e.put("a/b/x.txt", "x")
	g.revised("first")
	must(t, e.Rename("note.lua", "a/b/note.lua"))
	g.revised("first")
	e.put("a/README.md", "scratch")
	must(t, e.Rename("a", "keep/c"))
	g.revised("first")
	e.lists("/", "NOT-LIVE.log game.lua keep")
	e.lists("keep/c", "README.md b")
	e.lists("keep/c/b", "empty note.lua x.txt")
	e.has("/../../keep/../keep/lines.txt", "1\n2\n3\n")
	e.lists("/..", "NOT-LIVE.log game.lua keep")
	holds(t, e.get("NOT-LIVE.log"), "no part of a game", "keep/c/README.md")

	open := func(name string, flags int) error {
		_, err := e.OpenFile(name, flags)
		return err
	}
	e.refused(open("/etc/passwd", os.O_RDONLY), "not exist")
	e.refused(open("nowhere/a.lua", os.O_CREATE), "not exist")
	e.refused(open("a:b.lua", os.O_CREATE), "not a plain path")
	e.refused(open("a\x1bb", os.O_CREATE), "plain text")
	e.refused(open("keep", os.O_WRONLY), "is a folder")
	e.refused(open("game.lua", os.O_CREATE|os.O_EXCL), "exists")
	e.refused(open("NOT-LIVE.log", os.O_WRONLY), "permission")
	e.refused(e.Mkdir("folder.lua"), "name for a file")
	e.refused(e.RemoveDirectory("keep"), "not empty")
	e.refused(e.Rename("keep", "keep/c/keep"), "into itself")
	e.refused(e.Rename("keep/lines.txt", "keep/c/b/x.txt"), "exists")
	e.refused(e.Rename("keep/lines.txt", "lines.lua"), "not renamed: lines.lua:1:")
	e.refused(e.Symlink("/etc/passwd", "link.txt"), "no links")
	e.refused(e.Link("game.lua", "link.lua"), "no links")
	big := e.begin("keep/lines.txt", "start")
	_, err := big.WriteAt([]byte("x"), 1<<62)
	e.refused(err, "limit of 16 MiB")
	_, err = big.ReadAt(make([]byte, 10), 0)
	e.refused(err, "not open for that")
	e.refused(big.Close(), "not saved")
	e.has("keep/lines.txt", "1\n2\n3\n")
	for i := range 4 {
		e.put(fmt.Sprint("scratch", i), "")
		must(t, e.Truncate(fmt.Sprint("scratch", i), 15<<20))
	}
	e.refused(e.Truncate("keep/c/README.md", 15<<20), "limited to 64 MiB")
	upload := e.begin("upload.txt", "")
	must(t, upload.Truncate(15<<20))
	e.refused(e.Rename("upload.txt", "upload"), "limited to 64 MiB")
	must(t, e.Remove("upload.txt"))
	must(t, upload.Close())
	if room, err := e.StatVFS("/"); err != nil || room.FreeSpace() == 0 || room.FreeSpace() >= room.TotalSpace() {
		t.Errorf("got %+v, %v", room, err)
	}

	// These take effect when the builder falls quiet.
	must(t, e.RemoveAll("keep/c"))
	must(t, e.Rename("keep/lines.txt", "keep/lines.txt.off"))
	g.revised("nil")
	e.stderr.expect("Back under its old name", "keep/lines.txt", "Not kept", "scratch0")
	e.lists("keep", "lines.txt lines.txt.off")

	e.put("base.lua", `mud.thing("base", {})`)
	e.put("kind.lua", `mud.thing("kind", { is = "base" })`)
	e.put("empty.txt", "")
	must(t, e.Remove("base.lua"))
	must(t, e.Close())
	e.stderr.expect("base.lua could not be removed: kind.lua:1:")
	e = g.editor("alice")
	e.has("empty.txt", "")
	e.has("base.lua", `mud.thing("base", {})`)
	holds(t, e.get("NOT-LIVE.log"), "base.lua was not removed")
}

func TestSFTPDraftsAndMerges(t *testing.T) {
	t.Parallel()
	g := startWithFiles(t)
	g.joinWithKey("bob", "admin")
	alice, bob := g.editor("alice"), g.editor("bob")

	const why = "note.lua is not live, and is kept as your draft: note.lua:2:"
	alice.refused(alice.begin("note.lua", "\nif").Close(), why)
	alice.stderr.expect(why)
	g.alice.expect(why)
	alice.has("note.lua", "\nif")
	bob.has("note.lua", note("first"))
	holds(t, alice.get("NOT-LIVE.log"), "note.lua:2:", "delete it")
	bob.lists("/", "game.lua keep note.lua")

	// An editor that puts its backup back leaves the draft.
	must(t, alice.Rename("note.lua", "note.lua~"))
	alice.refused(alice.begin("note.lua", `error("boom\27[2J")`).Sync(), `boom\[2J`)
	must(t, alice.Remove("note.lua"))
	must(t, alice.Rename("note.lua~", "note.lua"))
	holds(t, alice.get("note.lua"), "boom")
	must(t, alice.Remove("note.lua"))
	must(t, alice.Close())
	alice = g.editor("alice")
	alice.has("note.lua", note("first"))
	alice.lists("/", "game.lua keep note.lua")

	alice.refused(alice.begin("kind.lua", `mud.thing("kind", { is = "base" })`).Close(), "kind.lua:1:")
	alice.put("base.lua", `mud.thing("base", {})`)
	alice.stderr.expect("Now live: kind.lua.")

	// Text is decoded, though the client that sent it sees what it sent.
	for name, c := range map[string]struct{ sent, stored string }{
		"bom.txt": {"\ufeffé\r\n", "é\n"}, "wide.txt": {"\xff\xfe\xe9\x00\r\x00\n\x00", "é\n"}, "old.txt": {"\xe9\r", "é\n"},
		"art.ans": {"\xb0\r\n\x00\x1a", "\xb0\r\n\x00\x1a"},
	} {
		alice.put(name, c.sent)
		alice.has(name, c.sent)
		bob.has(name, c.stored)
		if size := alice.stat(name).Size(); size != int64(len(c.sent)) {
			t.Errorf("%s has the size %d", name, size)
		}
	}
	alice.refused(alice.begin("mixed.txt", "é\ncaf\xe9").Close(), "mixed.txt:2: the file mixes")

	// What she read, her drafts and the files' times all outlast a crash.
	const lines = "keep/lines.txt"
	alice.get(lines)
	bob.put(lines, "1\n2\nbob\n")
	must(t, bob.Chtimes("art.ans", time.Unix(1e9, 0), time.Unix(1e9, 0)))
	times := func(e editor) string {
		return fmt.Sprint(e.stat(lines).ModTime().Unix(), e.stat("game.lua").ModTime().Unix(), e.stat("art.ans").ModTime().Unix())
	}
	before := times(alice)
	g.kill()
	g.start()
	g.sshGame = g.listening()
	alice, bob = g.editor("alice"), g.editor("bob")
	if after := times(alice); after != before || !strings.HasSuffix(after, " 1000000000") {
		t.Errorf("the times were %s, and are %s", before, after)
	}
	alice.has("mixed.txt", "é\ncaf\xe9")
	alice.put(lines, "alice\n2\n3\n")
	alice.stderr.expect("was merged")
	bob.has(lines, "alice\n2\nbob\n")
	alice.refused(alice.begin(lines, "alice\n2\nalice\n").Close(), "lines.txt:3: someone else")
	alice.has(lines, "alice\n2\n<<<<<<< yours\nalice\n=======\nbob\n>>>>>>> theirs\n")
	alice.put(lines, "alice\n2\nboth\n")
	bob.has(lines, "alice\n2\nboth\n")
}
