package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const checkout = "../.."

func loadPage(t *testing.T, name string) string {
	t.Helper()
	return loadFile(t, filepath.Join(checkout, "docs", name))
}

// blocksOf returns a page's code blocks in one language.
func blocksOf(page, language string) (blocks []string) {
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		if block[1] == language {
			blocks = append(blocks, block[2])
		}
	}
	return blocks
}

func luaOf(page string) string { return strings.Join(blocksOf(page, "lua"), "\n") }

// starterWith returns the folder of a new game that has one more script.
func starterWith(t *testing.T, script string) string {
	dir := filepath.Join(t.TempDir(), "game")
	succeeds(t, "init", dir)
	saveFile(t, filepath.Join(dir, "page.lua"), script)
	return dir
}

func TestHowToPages(t *testing.T) {
	t.Parallel()
	pages, err := os.ReadDir(filepath.Join(checkout, "docs", "howto"))
	must(t, err)
	for _, entry := range pages {
		t.Run(entry.Name(), func(t *testing.T) {
			t.Parallel()
			page := loadPage(t, "howto/"+entry.Name())
			dir := starterWith(t, luaOf(page))
			holds(t, succeeds(t, "check", dir), "no errors, no warnings")
			if entry.Name() == "copyover.md" { // it needs a real server, and has a test of its own
				return
			}
			transcripts := blocksOf(page, "text")
			for i, transcript := range transcripts {
				saveFile(t, filepath.Join(dir, "tests", fmt.Sprintf("page-%d.test", i+1)), transcript)
			}
			holds(t, succeeds(t, "test", dir, "--only", "page-"), fmt.Sprint(len(transcripts), " passed"))
		})
	}
}

func TestTheCopyoverHowTo(t *testing.T) {
	t.Parallel()
	page, dir := loadPage(t, "howto/copyover.md"), t.TempDir()
	must(t, os.Link(outsideProgram(t, "first"), filepath.Join(dir, "mudd")))
	must(t, os.Link(outsideProgram(t, "mygame"), filepath.Join(dir, "mudd.new")))
	onlyTheNewOne := `mud.command("which", function(player) player:send("guestbook is " .. type(rawget(_G, "guestbook"))) end)`
	s := &server{t: t, data: filepath.Join(dir, "data"), command: commandOf(filepath.Join(dir, "mudd")),
		args: []string{"--scripts", starterWith(t, luaOf(page)+onlyTheNewOne)}}
	s.start()
	alice := s.join("alice")
	alice.do("which", "guestbook is nil")

	shell := exec.Command("sh", "-ec", blocksOf(page, "sh")[0])
	shell.Dir = dir
	if out, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	alice.expect("Hold on to your hats.", "The world shimmers")
	alice.do("which", "guestbook is table")
}

// The page's Lua is saved over a game that has been played, as a builder would save it.
func TestTheExamplesOfChangingALiveGame(t *testing.T) {
	t.Parallel()
	dir := starterWith(t, `mud.room("keep/hall", { name = "Hall" }) mud.thing("keep/sack", { name = "a sack" })`)
	s := startServer(t, "--scripts", dir)
	alice := s.join("alice")
	s.operate("grant", "alice", "builder")
	alice.send("@goto keep/hall", "@spawn keep/sack", "@set me gold 7")
	alice.do("look", "You see: a sack")
	alice.do("gold", "You have 7 gold.")

	draft := filepath.Join(t.TempDir(), "page.lua")
	saveFile(t, draft, luaOf(loadPage(t, "changing.md")))
	must(t, os.Rename(draft, filepath.Join(dir, "page.lua")))
	alice.eventually("look", "Great Hall")
	alice.do("get satchel", "You take the satchel")
	alice.do(`@lua return me.purse.coins .. " and " .. tostring(me.gold)`, "7 and nil")
	s.join("bob")
	alice.do("census", "2 characters live here.")
	alice.do("home", "Alice's cottage", "One room, and it is yours.")
	alice.do("sweep", "You sweep Alice's cottage.")
	alice.do("out", "Village Green")
}

func TestWhatTheArchitectureNamesExists(t *testing.T) {
	page, makefile := loadPage(t, "architecture.md"), loadFile(t, filepath.Join(checkout, "Makefile"))
	paths := regexp.MustCompile("`([\\w.]+/[\\w./-]*|\\w+\\.(?:go|lua))`").FindAllStringSubmatch(page, -1)
	targets := regexp.MustCompile("`make ([\\w-]+)`").FindAllStringSubmatch(page, -1)
	if len(paths) == 0 || len(targets) == 0 {
		t.Fatal("the page names no paths, or no targets")
	}
	for _, path := range paths {
		if _, err := os.Stat(filepath.Join(checkout, path[1])); err != nil {
			t.Error(err)
		}
	}
	for _, target := range targets {
		if !strings.Contains(makefile, "\n"+target[1]+":") {
			t.Errorf("the Makefile has no target %s", target[1])
		}
	}
}

var (
	pageLink    = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	pageHeading = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor = regexp.MustCompile(`[^\w -]`)
)

func anchorsOf(page string) (anchors []string) {
	for _, heading := range pageHeading.FindAllStringSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}

func TestEveryPageIsInTheIndexAndEveryLinkLeadsSomewhere(t *testing.T) {
	t.Chdir(checkout)
	pages, _ := filepath.Glob("docs/*.md")
	howTos, _ := filepath.Glob("docs/howto/*.md")
	systems, _ := filepath.Glob("docs/rpg/*.md")
	index := loadFile(t, "README.md") + strings.ReplaceAll(loadFile(t, "docs/rpg.md"), "(rpg/", "(docs/rpg/")
	for _, page := range slices.Concat(pages, howTos, systems, []string{"README.md"}) {
		if page != "README.md" && !strings.Contains(index, "("+page+")") {
			t.Errorf("README.md has no link to %s", page)
		}
		for _, link := range pageLink.FindAllStringSubmatch(loadFile(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link[2] != "" && !slices.Contains(anchorsOf(loadFile(t, target)), link[2]) {
				t.Errorf("%s: %s has no heading for #%s", page, target, link[2])
			}
		}
	}
}
