package workspace

import (
	"bytes"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/auth"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/state"
	"github.com/mudd/mudd/world/internal/store"
)

type builder struct {
	Workspace
	t *testing.T
}

func start(t *testing.T) (alice, bob builder) {
	db, err := store.OpenScratch(filepath.Join(t.TempDir(), "world.db"))
	must(t, err)
	g, err := game.New(game.Config{Auth: auth.Config{Hasher: &account.Hasher{}}, Config: engine.Config{
		Store: db, Log: slog.New(slog.DiscardHandler), Now: func() time.Time { return time.Unix(2e9, 0) },
		Limits: engine.Limits{
			Task:  sandbox.Budget{Instructions: 1e6, StringBytes: 1 << 20, MemoryBytes: 32 << 20},
			State: state.Limits{RecordBytes: 1 << 20, Entities: 100},
		},
	}})
	must(t, err)
	t.Cleanup(func() { must(t, g.Close()) })
	must(t, g.Start(source.Tree{"game.lua": `mud.room("hall", {})`, "a.txt": "1\n2\n3\n", "art.ans": "\xb0"}, nil))
	return builder{Workspace{g.Engine, "alice"}, t}, builder{Workspace{g.Engine, "bob"}, t}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// save wants the first problem to hold want, or there to be none if that is "".
func (b builder) save(want string, edits ...Edit) {
	b.t.Helper()
	problems, err := b.Save(edits...)
	must(b.t, err)
	if (want == "") != (problems == nil) || want != "" && !strings.Contains(problems[0].String(), want) {
		b.t.Fatalf("got %v, want %q", problems, want)
	}
}

func (b builder) get(path string) string {
	b.t.Helper()
	v, err := b.Read(path)
	must(b.t, err)
	must(b.t, b.Fetched(v))
	return v.Text
}

func (b builder) put(path, text, want string) {
	b.t.Helper()
	edit, err := b.Upload(path, text)
	must(b.t, err)
	b.save(want, edit)
}

func (b builder) wantLive(path, want string) {
	b.t.Helper()
	if got := b.running()[path]; got != want {
		b.t.Errorf("%s is %q, want %q", path, got, want)
	}
}

func (b builder) wantDrafts(want string) {
	b.t.Helper()
	drafts, err := b.Drafts()
	must(b.t, err)
	var paths []string
	for _, d := range drafts {
		paths = append(paths, d.Path)
	}
	if got := strings.Join(paths, " "); got != want {
		b.t.Errorf("the drafts are %q, want %q", got, want)
	}
}

func TestSavesMergeOrClash(t *testing.T) {
	alice, bob := start(t)
	base := new("1\n2\n3\n")
	bob.save("", Edit{Path: "a.txt", Base: base, Text: new("1\n2\nbob\n")})
	alice.save("", Edit{Path: "a.txt", Base: base, Text: new("alice\n2\n3\n")})
	alice.wantLive("a.txt", "alice\n2\nbob\n")

	alice.save("a.txt:3: someone else", Edit{Path: "a.txt", Base: base, Text: new("1\n2\nalice\n")})
	alice.save("was not removed", Edit{Path: "a.txt", Base: base})
	alice.put("b.txt", "", "")
	alice.wantDrafts("a.txt")
	bob.wantDrafts("")
	d, err := alice.Draft("a.txt")
	must(t, err)
	alice.save("a.txt:3: someone else", Edit{Path: "a.txt", Base: d.Base, Text: new(strings.TrimSpace(d.Text))})
	alice.save("", Edit{Path: "a.txt", Base: d.Base, Text: new("both\n")})
	alice.wantLive("a.txt", "both\n")
	alice.wantDrafts("")
}

func TestAnEditorThatNeverReadsAgainUndoesNobodysWork(t *testing.T) {
	alice, bob := start(t)
	alice.get("a.txt")
	bob.put("a.txt", "1\n2\nbob\n", "")
	alice.put("a.txt", "alice\n2\n3\n", "")
	alice.put("a.txt", "again\n2\n3\n", "")
	alice.wantLive("a.txt", "again\n2\nbob\n")

	for range 2 {
		alice.put("a.txt", "again\n2\nalice\n", "someone else")
	}
	must(t, alice.Discard("a.txt"))
	alice.put("a.txt", "again\n2\nalice\n", "someone else")
	if text := alice.get("a.txt"); !strings.Contains(text, "alice\n=======\nbob\n") {
		t.Errorf("the draft is %q", text)
	}
	alice.put("a.txt", "again\n2\nboth\n", "")
	alice.wantLive("a.txt", "again\n2\nboth\n")

	bob.get("a.txt")
	alice.put("a.txt", "last\n2\nboth\n", "")
	v, err := bob.Read("a.txt")
	must(t, err)
	edits, err := bob.Move(v, "moved.txt", v.Text)
	must(t, err)
	bob.save("", edits...)
	bob.put("moved.txt", "again\n2\nbob\n", "")
	bob.wantLive("moved.txt", "last\n2\nbob\n")
}

func TestWhatCannotBeMergedIsReplacedByASecondSave(t *testing.T) {
	alice, bob := start(t)
	alice.get("art.ans")
	bob.put("art.ans", "\xb1", "")
	alice.put("art.ans", "\xb0", "") // she has not changed it
	alice.put("art.ans", "\xb2\n<<<<<<< yours\n", "changed this picture")
	alice.wantLive("art.ans", "\xb1")
	alice.put("art.ans", "\xb2\n<<<<<<< yours\n", "")

	bob.save("", Edit{Path: "a.txt", Base: new(alice.get("a.txt"))})
	alice.put("a.txt", "back\n", "someone has removed")
	alice.put("a.txt", "back\n", "")
	alice.wantLive("a.txt", "back\n")
}

func TestDraftsGoLiveOnceTheyLoad(t *testing.T) {
	alice, bob := start(t)
	alice.put("syntax.lua", "if", "syntax.lua:1:")
	alice.put("fails.lua", `error("boom")`, "boom")
	alice.put("x.lua", `mud.thing("x", { is = "y" })`, "x.lua:1:")
	alice.put("y.lua", `mud.thing("y", { is = "z" })`, "y.lua:1:")
	bob.put("b.txt", "", "")
	_, before := alice.Engine.Scripts.Running()
	alice.put("z.lua", `mud.thing("z", {})`, "")
	alice.wantDrafts("fails.lua syntax.lua")
	if _, after := alice.Engine.Scripts.Running(); after != before+1 {
		t.Errorf("that made %d revisions", after-before)
	}
	alice.put("x.lua", `mud.thing("x", { is = "z" })`, "") // her own draft is nobody else's change
}

func TestADiscardedDraftTakesNothingFromTheNextSave(t *testing.T) {
	alice, bob := start(t)
	hall := `mud.room("hall", {})` + "\n"
	alice.put("game.lua", "-- 1\n"+hall+"-- 2\n", "")
	bob.put("game.lua", "-- 1\n"+hall+"-- bob\n", "")
	alice.put("game.lua", "-- alice\n"+"if "+hall+"-- 2\n", "game.lua:")
	must(t, alice.Discard("game.lua"))
	alice.put("game.lua", "-- alice\n"+hall+"-- 2\n", "")
	alice.wantLive("game.lua", "-- alice\n"+hall+"-- bob\n")
}

func TestPostponedFilesLoadTogether(t *testing.T) {
	alice, bob := start(t)
	for path, text := range map[string]string{"x.lua": `mud.thing("x", { is = "y" })`, "y.lua": `mud.thing("y", {})`,
		"bad.lua": `error("boom")`, "a.txt": "alice\n", "art.ans": "\xb0"} {
		edit, err := alice.Upload(path, text)
		must(t, err)
		_, err = alice.Postpone(edit)
		must(t, err)
	}
	alice.wantDrafts("a.txt bad.lua x.lua y.lua")
	bob.put("a.txt", "bob\n", "")
	alice.save("")
	drafts, err := alice.List("")
	must(t, err)
	if len(drafts) != 2 || !drafts[0].Clashed || !strings.Contains(drafts[1].Problems[0].Message, "boom") {
		t.Errorf("the drafts are %+v", drafts)
	}
}

func TestWhatIsRefusedIsNotKept(t *testing.T) {
	alice, _ := start(t)
	var tooMany []Edit
	for i := range maxDrafts + 1 {
		tooMany = append(tooMany, Edit{Path: fmt.Sprint(i, ".lua"), Text: new("if")})
	}
	for want, edits := range map[string][]Edit{
		"not a plain path": {{Path: "../a.lua", Text: new("")}},
		"must end in":      {{Path: "a.exe", Text: new("")}},
		"split it":         {{Path: "big.txt", Text: new(strings.Repeat("x", source.MaxFileBytes+1))}},
		"discard some":     tooMany,
	} {
		if _, err := alice.Save(edits...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if problems, err := alice.Try(tooMany[0]); problems == nil || err != nil {
		t.Errorf("got %v, %v", problems, err)
	}
	alice.wantDrafts("")
}

func TestDraftsSurviveADump(t *testing.T) {
	alice, _ := start(t)
	must(t, alice.Reject(UploadOver(new(""), "a.txt", "\xff\x00"), Problem{"a.txt", 1, "not text"}))
	must(t, alice.Engine.Sync())
	var dump bytes.Buffer
	_, err := state.Dump(alice.Engine.Store, &dump)
	must(t, err)
	restored, _ := start(t)
	must(t, restored.Engine.Commit(state.Load(&dump, func(key, value string) error {
		if strings.HasPrefix(key, KeyPrefix("alice")) {
			restored.Engine.Store.Put(key, value)
		}
		return nil
	})))
	d, err := restored.Draft("a.txt")
	if err != nil || d == nil || d.Text != "\xff\x00" || !same(d.Base, new("")) || d.Problems[0].Message != "not text" {
		t.Errorf("got %+v, %v", d, err)
	}
}
