// Package emit writes a world of package areas as a game's folder.
//
// The zones' files use no global but mud, and no locals, so each reloads alone and has
// room for any number of definitions.
package emit

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// ReportFile is the path of the report among the files.
const ReportFile = "import-report.txt"

// A zone that outgrows this goes on in another file, well within the limits on
// loading one.
const maxFileBytes = 2 << 20

// A game is a world being written.
type game struct {
	*areas.World
	codes prose.Codes // "" to go by each zone's format
	ids   map[*areas.Zone]string
	files map[string]string

	triggers map[*areas.Zone][]*areas.Trigger // that run
	programs *programSet
}

// Files returns the game's files by path. The world must have a room. Empty codes
// means those that are usual in each zone's format.
func Files(w *areas.World, codes prose.Codes) map[string]string {
	g := &game{World: w, codes: codes, ids: map[*areas.Zone]string{}, files: map[string]string{}}
	taken := map[string]bool{}
	for _, z := range w.Zones {
		id := slug(z.Stem)
		if z.Number != areas.None {
			id = fmt.Sprint(z.Number)
		}
		g.ids[z] = unique(id, func(id string) bool { return taken[id] })
		taken[g.ids[z]] = true
	}
	g.account()
	g.writeHelp()
	g.writeSocials()
	g.houseTriggers()
	for _, z := range w.Zones {
		g.writeZone(z)
	}
	for _, p := range w.Passages {
		name := "original/" + slug(p.Stem)
		if len(g.files[name+".txt"]) > maxFileBytes {
			name = g.freeName(name, ".txt")
		}
		g.files[name+".txt"] += strings.Trim(prose.WithoutControls(p.Text), "\n") + "\n\n"
	}
	g.files["game.lua"] = g.settings()
	g.files["credits.lua"] = g.credits()
	g.files[ReportFile] = g.report()
	return g.files
}

func unique(name string, taken func(string) bool) string {
	free := name
	for n := 2; taken(free); n++ {
		free = fmt.Sprintf("%s-%d", name, n)
	}
	return free
}

func (g *game) freeName(name, ending string) string {
	return unique(name, func(name string) bool { return g.files[name+ending] != "" })
}

var notInSlug = regexp.MustCompile(`[^a-z0-9]+`)

// slug makes a name fit for a path or an id.
func slug(name string) string {
	name = notInSlug.ReplaceAllString(strings.ReplaceAll(strings.ToLower(name), "'", ""), "-")
	return cmp.Or(strings.Trim(name[:min(len(name), 40)], "-"), "zone")
}

func (g *game) codesOf(z *areas.Zone) prose.Codes {
	if usual := usualCodes[z.Format]; usual != "" && (g.codes == "" || usual.Mark()[:1] == string(g.codes)) {
		return usual
	}
	return cmp.Or(g.codes, prose.NoCodes)
}

var usualCodes = map[areas.Format]prose.Codes{
	areas.TBA: prose.At, areas.ROM: prose.Brace, areas.ROM23: prose.Brace, areas.ROT: prose.ROT,
	areas.SMAUG: prose.SMAUG, areas.FUSS: prose.SMAUG, areas.ACK: prose.ACK,
}

func (g *game) nameOf(z *areas.Zone) string {
	return cmp.Or(g.codesOf(z).Line(z.Name).Plain(), "Zone "+g.ids[z])
}

func id(noun string, n int) code { return code(fmt.Sprintf(`"%s/%d"`, noun, n)) }

func (g *game) settings() string {
	t := &table{tall: true}
	for _, z := range g.Zones {
		for _, room := range z.Rooms {
			if room == g.Start {
				t.set("name", quote(g.nameOf(z)))
			}
		}
	}
	t.set("start", id("room", g.Start.Number))
	t.set("min_password_length", code("8"))
	t.set("refuse_obvious_passwords", code("true"))
	g.rulesSettings(t)
	requires := `require("lib.diku.rules")` + "\n"
	if g.files["help.txt"] != "" {
		requires += `require("lib.diku.help")` + "\n"
	}
	return comment("This game was imported. "+ReportFile+" lists what did not come over.") + requires + "\nmud.game(" + t.lua("", 0) + ")\n"
}

func (g *game) credits() string {
	lines := []string{"The areas of this world, and who built them:"}
	for _, z := range g.Zones {
		line := "  " + g.nameOf(z)
		if builders := g.codesOf(z).Line(z.Builders).Plain(); builders != "" {
			line += ", by " + builders
		}
		if strings.ContainsAny(z.Levels, "0123456789") {
			line += " (levels " + z.Levels + ")"
		}
		lines = append(lines, prose.WithoutControls(line))
	}
	return comment("Most areas are shared on the condition that their builders are named.") +
		"local CREDITS = " + bracket(strings.Join(lines, "\n")) + `

mud.command("credits", function(player) player:send(CREDITS) end)
mud.command("areas", function(player) player:send(CREDITS) end)
`
}
