package scripts_test

import (
	"strings"
	"testing"
)

// Each of these would use up a task's budget in a pattern that backtracks.
func TestLongRunsAtEveryQuestion(t *testing.T) {
	t.Parallel()
	spaces, digits := strings.Repeat(" ", 8000), strings.Repeat("1", 16000)
	for _, run := range []string{spaces + "y" + spaces + "!", "screenreader" + spaces + "!", digits + "x", strings.Repeat(".", 16000), ".d " + digits + "x"} {
		playWith(t, "testdata/core", nil, strings.ReplaceAll(`
			connect a
			a> RUN
			a: Name:
			a> carol
			a> RUN
			a: Name:
			join alice
			grant alice builder
			alice> RUN
			alice> post general
			alice> RUN
			alice: A subject is at most
			alice> @desc
			alice> Kept.
			alice> RUN
			alice> .
			alice> look
			alice: Kept.`, "RUN", run))
	}
}

// A transcript cannot type a line of nothing but spaces.
func TestTrimTakesALineOfSpaces(t *testing.T) {
	t.Parallel()
	playWith(t, "testdata/core", nil, `
		join alice
		grant alice builder
		alice> @lua local trim, run = require("lib.util.text").trim, (" "):rep(16000) return trim(run), trim(run .. "a b" .. run)
		alice: = "", "a b"`)
}

func TestNobodyCanFloodARoom(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("word ", 3200) + "end"
	playWith(t, "testdata/core", nil, strings.NewReplacer("LONG", long, "SOME", long[:400]).Replace(`
		join alice
		join guest
		guest> shout LONG
		guest: too long to shout
		guest> alias z say $* $* $*; say $* $* $*
		guest> z SOME
		guest: too long for an alias
		alice! word
		guest> say LONG
		alice: word end"
		guest> emote LONG
		alice: word end
		guest> tell alice LONG
		alice: word end"
		guest> say LONG
		guest> say LONG
		guest> say LONG
		guest: out of breath. Say less, or wait 15 seconds.
		alice! word
		guest> emote LONG
		alice! word
		guest> tell alice LONG
		alice! word
		guest> say SOME
		alice: word
		wait 15
		guest> say LONG
		alice: word end"`))
}

func TestARoomOfAHundredThousandThings(t *testing.T) {
	t.Parallel()
	const heap = `
mud.extend("yard", { exits = { up = "hall" } })
mud.extend("hall", { exits = { up = "yard" } })
mud.command("heap", function() for _ = 1, 5000 do mud.spawn("gem", "yard") end end)
`
	playWith(t, "testdata/mud", map[string]string{"heap.lua": heap}, "join alice\n"+strings.Repeat("alice> heap\n", 20)+`
		alice> up
		alice: You see: a gem (1000), and 99005 more
		wait 5
		alice> get gem
		alice: You take the gem.
		alice> up
		alice: Hall`)
}

func TestADraftHasOnlySoManyLines(t *testing.T) {
	t.Parallel()
	const draft = `
mud.command("draft", function(player) require("lib.util.editor").edit(player, { text = ("\n"):rep(19999) }) end)
`
	playWith(t, "testdata/core", map[string]string{"draft.lua": draft}, `
		join alice
		alice> draft
		alice> last
		alice> .p
		alice: 20000 last
		alice> more
		alice: over the limit of 20000 lines`)
}
