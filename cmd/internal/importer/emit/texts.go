package emit

// Help pages and socials, which lib/diku/help and lib/diku/socials serve.

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// A page for a level past this is for staff, in every format's stock world.
const mortalLevels = 30

var socialName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,29}$`)

func (g *game) leaveOut(at areas.Place, text string) {
	g.Notes = append(g.Notes[:len(g.Notes):len(g.Notes)], areas.Note{Topic: areas.Texts, At: at, Text: text})
}

func (g *game) writeHelp() {
	var b strings.Builder
	codes := g.codesOf(g.Zones[0])
	for _, page := range g.Helps {
		heading := strings.Join(strings.Fields(prose.WithoutControls(strings.Join(page.Keywords, ", "))), " ")
		if b.Len()+len(page.Text) > maxFileBytes {
			g.leaveOut(page.At, "the help page "+heading+", for which help.txt has no room")
			continue
		}
		if page.Level > mortalLevels {
			heading += " (staff)"
		}
		text := strings.Trim(codes.View(page.Text).Text.Plain(), "\n")
		fmt.Fprintf(&b, "## %s%s\n\n", heading, strings.ReplaceAll("\n"+text, "\n## ", "\n ## "))
	}
	if b.Len() > 0 {
		g.files["help.txt"] = b.String()
	}
}

func (g *game) writeSocials() {
	var b strings.Builder
	codes, seen := g.codesOf(g.Zones[0]), map[string]bool{}
	messages := func(m areas.Messages) *table {
		t, lines := &table{}, []string{m.Actor, m.Others, m.Target}
		for len(lines) > 0 && lines[len(lines)-1] == "" {
			lines = lines[:len(lines)-1]
		}
		for _, line := range lines {
			t.set("", quote(codes.Line(line).Plain()))
		}
		return t
	}
	for _, social := range g.Socials {
		if !socialName.MatchString(social.Name) || seen[social.Name] || b.Len() > maxFileBytes {
			g.leaveOut(social.At, "the social "+social.Name+": its name is taken or is no plain word, or there are too many")
			continue
		}
		seen[social.Name] = true
		t := &table{tall: true}
		t.set("alone", messages(social.Alone))
		t.set("other", messages(social.AtOther))
		t.set("self", messages(social.AtSelf))
		t.set("missing", word(codes.Line(social.NotFound).Plain()))
		fmt.Fprintf(&b, "\nsocials.define(%s, %s)\n", quote(social.Name), t.lua("", 0))
	}
	if b.Len() > 0 {
		g.files["socials.lua"] = comment("Each list has what the actor reads, then the onlookers, then the target.") +
			`local socials = require("lib.diku.socials")` + "\n" + b.String()
	}
}
