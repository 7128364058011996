package world

import (
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/source"
)

const oneRoom = `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall" })
mud.thing("lamp", { name = "une lampe" }) mud.spawn("lamp", "hall")`

func gameOfOneRoom(t *testing.T, files map[string]string) Config {
	t.Helper()
	all := map[string]string{"game.lua": oneRoom}
	maps.Copy(all, files)
	dir := filepath.Join(t.TempDir(), "game")
	if err := WriteFolder(dir, all); err != nil {
		t.Fatal(err)
	}
	return Config{Scripts: dir}
}

func entries(pairs ...string) (text string) {
	for pair := range slices.Chunk(pairs, 2) {
		text += `msgid "` + pair[0] + "\"\nmsgstr \"" + pair[1] + "\"\n"
	}
	return text
}

func TestLanguages(t *testing.T) {
	t.Parallel()
	speak := func(code string) string { return `mud.game({ language = "` + code + `" })` }
	charset := func(name string) string { return entries("", `Content-Type: text/plain; charset=`+name+`\n`) }
	koi8, _ := charmap.KOI8R.NewEncoder().String(charset("KOI8-R") + entries("Exits: none", "Выходов нет"))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(entries("Exits: none", "Nöne"))
	for name, c := range map[string]struct {
		files            map[string]string
		transcript, warn string
	}{
		"rewording needs no setting": {map[string]string{"lang/en.po": entries(
			"You take $thing.", "You grab $a(thing).", `You say, \"$words\"`, "<$words>", "Exits: none", "No way out.")},
			"al: No way out.|al> get lampe|al: You grab une lampe.|al> say hi|al: <hi>|al> drop lampe|al: You drop the une lampe.", ""},
		"a language with no forms": {map[string]string{"x.lua": speak("fr"), "lang/fr.po": entries("You take $thing.", "Tu prends $thing.")},
			"al> get lampe|al: Tu prends une lampe.|al> drop lampe|al: You drop une lampe.", ""},
		"a game's own forms": {map[string]string{"x.lua": speak("fr"), "lang/fr.po": entries("You take $thing.", "Tu prends $le(thing)."),
			"lang/fr.lua": `require("lib.util.language").forms("fr", { le = function(it) return (it.name:gsub("^une", "la")) end })`},
			"al> get lampe|al: Tu prends la lampe.", ""},
		"a region over its language": {map[string]string{"x.lua": speak("de_CH"), "lang/de_CH.po": entries("Goodbye.", "Adieu.")},
			"al: Ausgänge: keine|al> ende|al: Adieu.", ""},
		"three plural forms": {map[string]string{"x.lua": speak("pl") + `mud.command("n <n>", function(p, args)
			p:send(require("lib.util.language").plural("$n cat", "$n cats", tonumber(args.n))) end)`,
			"lang/pl.po": entries("", `Plural-Forms: nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;\n`) +
				"msgid \"$n cat\"\nmsgid_plural \"$n cats\"\nmsgstr[0] \"kot\"\nmsgstr[1] \"$n koty\"\nmsgstr[2] \"$n kotów\""},
			"al> n 1|al: kot|al> n 3|al: 3 koty|al> n 5|al: 5 kotów", ""},
		"a declared charset": {map[string]string{"lang/en.po": koi8}, "al: Выходов нет", ""},
		"UTF-16":             {map[string]string{"lang/en.po": wide}, "al: Nöne", ""},
		"a BOM and CRLF": {map[string]string{"lang/en.po": "\ufeff" + strings.ReplaceAll(entries("Exits: none", "Nöne"), "\n", "\r\n")},
			"al: Nöne", ""},
		"mixed encodings": {map[string]string{"lang/en.po": entries("Exits: none", "Nöne", "Goodbye.", "Tsch\xfcs")},
			"al: Nöne", "lang/en.po:4: warning: this line is not in the encoding"},
		"an unknown placeholder": {map[string]string{"lang/en.po": entries("You take $thing.", "You take $item.")},
			"al> get lampe|al: You take the une lampe.", "lang/en.po:1: warning: the translation has $item, but the msgid has only $thing"},
		"a placeholder with a capital": {map[string]string{"lang/en.po": entries("You take $thing.", "Got $Ding.")},
			"al> get lampe|al: You take the une lampe.", "lang/en.po:1: warning: the translation has $Ding, but the msgid has only $thing"},
		"an unknown form": {map[string]string{"lang/en.po": entries("You take $thing.", "Got $akk(thing).")},
			"al> get lampe|al: Got the une lampe.", "lang/en.po:1: warning: there is no form $akk("},
		"a mistyped msgid": {map[string]string{"lang/en.po": entries("You take $thing", "Got it.")},
			"al: Exits: none", `lang/en.po:1: warning: no script has this sentence; did you mean "You take $thing."?`},
		"a plural left out": {map[string]string{"lang/en.po": entries("$n minute", "a while")},
			"al: Exits: none", `lang/en.po:1: warning: this is used only for a count of 1; add msgid_plural "$n minutes"`},
		"a context left out": {map[string]string{"lang/en.po": entries("get", "prends")},
			"al: Exits: none", `lang/en.po:1: warning: to translate this command, write above it: msgctxt "command"`},
		"a command with no first word": {map[string]string{"lang/en.po": "msgctxt \"command\"\n" + entries("get", "... auf")},
			"al: Exits: none", `lang/en.po:2: warning: "... auf" is no word to type`},
		"brackets in an action that names nobody": {map[string]string{"lang/en.po": entries("Ding.", "[Bell] Dong."),
			"x.lua": `mud.command("ring", function(p) require("lib.util.act").others(p.location, "Ding.") end)`},
			"al> ring|al: [Bell] Dong.", ""},
		"an unknown language": {map[string]string{"x.lua": speak("German")}, "al: Exits: none", `x.lua:1: warning: there is no language "German"`},
		"a setting and a folder of the game's own": {map[string]string{
			"x.lua":       speak("Elvish") + `mud.command("which", function(p) local game = mud.game() p:send(game.language) end)`,
			"lang/en.lua": `return { forms = 1 }`, "web/de.po": "\x00\xff"}, "al> which|al: Elvish", ""},
		"a setting of the game's own that is a code": {map[string]string{
			"x.lua": speak("de") + `mud.command("which", function(p) p:send(mud.game().language) end)`},
			"al: Exits: none", "x.lua:1: warning: the game reads the setting 'language' for itself"},
		"a changed text.act": {map[string]string{"x.lua": `require("lib.util.text").act = function(p, verb, thing, tail)
			p:send(verb .. "/" .. thing.name .. "/" .. (tail or "")) end
			mud.thing("box", { name = "a box", container = true }) mud.spawn("box", "hall")`},
			"al> get lampe|al: take/une lampe/|al> put lampe in box|al: put/une lampe/ in the box", ""},
		"the rules see and notice": {map[string]string{"x.lua": `local rules = require("lib.util.rules")
			mud.command("become <what>", function(p, args) p[args.what] = true end)
			rules.before("see", function(a) return not a.target.faint end)
			rules.before("notice", function(a) return not a.actor.asleep end)`},
			"join bo|join cy|cy> become asleep|al> become faint|al> say hi|bo: Someone says, \"hi\"|cy! hi|al> emote hums|bo: Someone hums|cy! hums|" +
				"al> get lampe|bo: Someone takes|cy! takes|al> smile bo|bo: Someone smiles at you.|cy! smiles|al> quit|bo: Someone leaves the game.", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.files["tests/a.test"] = strings.ReplaceAll("join al|al> look|"+c.transcript, "|", "\n")
			cfg := gameOfOneRoom(t, c.files)
			var out strings.Builder
			if err := Check(cfg, &out); err != nil || !strings.HasPrefix(out.String(), c.warn) || (c.warn == "") != strings.Contains(out.String(), "no warnings") {
				t.Errorf("check: %v\n%s", err, &out)
			}
			if err := Test(cfg, "", &out); err != nil {
				t.Errorf("%v\n%s", err, &out)
			}
		})
	}
}

func TestALanguageChangesAsTheGameRuns(t *testing.T) {
	t.Parallel()
	const transcript = `join al
		grant al builder
		al> @lua mud.scripts.write("x.lua", 'mud.game({ language = "de" })')
		al> nimm die lampe
		al: Du nimmst
		al> hilfe nimm
		al: etwas aufheben
		al> @lua mud.scripts.write("lang/de.po", 'msgid "Done."\nmsgstr "$x"\nmsgid "Exits: none"\nmsgstr "Kein Ausweg."')
		al: Warnung: lang/de.po:1: the translation has $x
		al> schau
		al: Kein Ausweg.
		al> @rollback 1
		al> schau
		al: I don't know "schau".`
	var out strings.Builder
	if err := Test(gameOfOneRoom(t, map[string]string{"tests/a.test": transcript}), "", &out); err != nil {
		t.Errorf("%v\n%s", err, &out)
	}
}

// Where nothing is translated, the hot paths join their English by themselves. They must agree with the catalogue's.
func TestAnEnglishCatalogueChangesNothingElse(t *testing.T) {
	t.Parallel()
	files, err := source.Read(scripts.Starter())
	if err != nil {
		t.Fatal(err)
	}
	files["lang/en.po"] = entries("Goodbye.", "Goodbye.")
	files["tests/hot.test"] = "join al\njoin bo\nal> look\nal: Exits: north\nal: Also here: Bo\nal> say hi\nal: You say, \"hi\"\nbo: Al says, \"hi\"\n" +
		"al> north\nbo: Al leaves north.\nal> south\nbo: Al arrives from the north."
	var out strings.Builder
	if err := Test(gameOfOneRoom(t, files), "", &out); err != nil {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestAnEnglishGameLoadsNoOtherLanguage(t *testing.T) {
	t.Parallel()
	err := withGame(Config{}, nil, func(g *game.Game) error {
		p, err := g.Scripts.Inspect(source.Tree{})
		if !p.Catalog.Empty() || p.IsLibrary("lib/lang/de.lua") || slices.ContainsFunc(g.Library.Paths(), source.IsCatalog) {
			t.Error("German is loaded")
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestMessages(t *testing.T) {
	t.Parallel()
	cfg := gameOfOneRoom(t, map[string]string{"lib/mud.lua": "", "x.lua": `local words, tell = require("lib.util.language"), require("lib.util.act")
		local say = words.text
		mud.command("pray to <god>", function(p)
		  -- TRANSLATORS: $god is
		  -- a name.
		  p:send(say("You pray " .. "to $god.", 1))
		  p:send(words.plural("$n candle", "$n candles", 2) .. words.word("rank", p and "high" or "low"))
		  tell("$actor kneel[s].", p) tell.others(p, "A bell rings.") tell.text(p, words.later("Amen."))
		end)`})
	var out strings.Builder
	if err := Messages(cfg, MessageOptions{}, &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"#. $god is a name.\n#: x.lua:6\nmsgid \"You pray to $god.\"", "msgid \"$n candle\"\nmsgid_plural \"$n candles\"",
		"msgctxt \"rank\"\nmsgid \"low\"", `"$actor kneel[s]."`, `"A bell rings."`, `"Amen."`, "msgctxt \"command\"\nmsgid \"pray\"",
		"msgctxt \"slot\"\nmsgid \"god\"", "[smile|smiles]"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the template lacks %s", want)
		}
	}
	for _, off := range []string{"There is no shop here.", "In use it gives"} {
		if strings.Contains(out.String(), off) {
			t.Errorf("the template has %q, of a module that is off", off)
		}
	}
}

func TestMessagesListsWhatAGameGivesTheSystems(t *testing.T) {
	t.Parallel()
	cfg := gameOfOneRoom(t, map[string]string{"x.lua": `
		require("lib.rpg.attributes").define("wits", { desc = "<attribute>" })
		require("lib.rpg.classes").define("monk", { desc = "<class>" })
		require("lib.rpg.creation").step("home", { question = "<question>", choices = { "<choice>" } })
		require("lib.rpg.effects").define("itch", { finish = "<effect>" })
		require("lib.rpg.skills").define("scratch", { effect = "itch", failure = "<skill>" })
		require("lib.rpg.pools").define("grit", { most = 1 })
		require("lib.rpg.positions").define("kneeling", { already = "<position>" })
		require("lib.rpg.weather").define("hail", { desc = "<weather>", starts = "<starts>", after = { rain = "<after>" } })
		require("lib.rpg.crafting").define("<recipe>", { ingredients = { "lamp" }, results = { "lamp" } })
		require("lib.rpg.dialogue").define("d", { start = "a", nodes = {
		  a = { say = "<node>", choices = { { text = "<answer>", words = "<words>" } } } } })`})
	var out strings.Builder
	if err := Messages(cfg, MessageOptions{Missing: "de"}, &out); err != nil {
		t.Fatal(err)
	}
	for want := range strings.SplitSeq("wits,<attribute>,monk,<class>,<question>,<choice>,itch,<effect>,scratch,<skill>,grit,max grit,"+
		"kneeling,<position>,<weather>,<starts>,<after>,<recipe>,<node>,<answer>,<words>", ",") {
		if !strings.Contains(out.String(), `msgid "`+want+`"`) {
			t.Errorf("the template lacks %s", want)
		}
	}
}

func TestTheLibrarysTranslationsAreWhole(t *testing.T) {
	t.Parallel()
	files, _ := fs.Glob(scripts.Library(), source.LibraryLanguages+"*.po")
	if len(files) == 0 {
		t.Fatal("the library has no translation")
	}
	for _, file := range files {
		code := strings.TrimSuffix(filepath.Base(file), ".po")
		cfg := gameOfOneRoom(t, map[string]string{"x.lua": `mud.game({ language = "` + code + `" })`})
		var missing, report strings.Builder
		if err := Messages(cfg, MessageOptions{All: true, Missing: code}, &missing); err != nil {
			t.Fatal(err)
		}
		if _, lacking, found := strings.Cut(missing.String(), "\n\n"); found {
			t.Errorf("%s lacks these, as mudd messages DIR --all --missing %s shows:\n%s", file, code, lacking)
		}
		if err := Check(cfg, &report); err != nil || !strings.Contains(report.String(), "no warnings") {
			t.Errorf("%v\n%s", err, &report)
		}
		for e := range catalog.Load(code, scripts.Library(), nil).Entries() {
			checkPlaceholders(t, file, e.Entry)
		}
	}
}

// checkPlaceholders holds each form of a translation to the placeholders of its English. Only $n may be left out.
func checkPlaceholders(t *testing.T, file string, e po.Entry) {
	t.Helper()
	names := func(texts ...string) []string {
		return slices.DeleteFunc(catalog.ValueNames(texts...), func(name string) bool { return name == "n" && e.Plural != "" })
	}
	for _, text := range e.Texts {
		if !slices.Equal(names(text), names(e.ID, e.Plural)) {
			t.Errorf("%s:%d: %q has other placeholders than %q", file, e.Line, text, e.ID)
		}
	}
}
