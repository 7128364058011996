package emit

// The programs of Merc, ROM and SMAUG, which come out as definitions that
// lib/diku/programs runs.

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
	"github.com/mudd/mudd/cmd/internal/importer/prose"
)

// A program is one definition: a script, and the event on which it runs.
type program struct {
	*areas.Trigger
	id    string
	kind  string        // of its owner: "mob", "obj" or "room"
	owner *areas.Record // the first that has it, or nil

	// ROM may run one script on several events. Each after the first inherits from that.
	first *program
}

// A programSet is all the programs of a world.
type programSet struct {
	all      []*program
	of       map[*areas.Record][]*program
	numbered map[int][]*program
}

func gatherPrograms(w *areas.World) *programSet {
	s := &programSet{of: map[*areas.Record][]*program{}, numbered: map[int][]*program{}}
	for _, n := range slices.Sorted(maps.Keys(w.Rooms)) {
		s.addOwner(w, "room", &w.Rooms[n].Record)
	}
	for _, n := range slices.Sorted(maps.Keys(w.Mobs)) {
		s.addOwner(w, "mob", &w.Mobs[n].Record)
	}
	for _, n := range slices.Sorted(maps.Keys(w.Objects)) {
		s.addOwner(w, "obj", &w.Objects[n].Record)
	}
	for _, n := range slices.Sorted(maps.Keys(w.Triggers)) {
		if t := *w.Triggers[n]; !runs(&t) && s.numbered[n] == nil {
			t.Event = "call"
			s.share(&program{Trigger: &t, kind: "mob"})
		}
	}
	return s
}

func (s *programSet) addOwner(w *areas.World, kind string, rec *areas.Record) {
	for i, t := range w.ProgramsOf(rec) {
		p := &program{Trigger: t, kind: kind, owner: rec}
		if t.Number == areas.None {
			p.id = fmt.Sprintf("program/%s/%d/%d", kind, rec.Number, i+1)
			s.all = append(s.all, p)
		} else {
			p = s.share(p)
		}
		if !slices.Contains(s.of[rec], p) {
			s.of[rec] = append(s.of[rec], p)
		}
	}
}

// share adds a program that has a number, or returns the one that it would repeat.
func (s *programSet) share(p *program) *program {
	uses := s.numbered[p.Number]
	for _, use := range uses {
		if use.Event == p.Event && use.Argument == p.Argument {
			return use
		}
	}
	p.id = fmt.Sprintf("program/%d", p.Number)
	if uses != nil {
		p.id, p.first = fmt.Sprintf("%s/%d", p.id, len(uses)+1), uses[0]
	}
	s.numbered[p.Number], s.all = append(uses, p), append(s.all, p)
	return p
}

// ROM's commands follow a word for the owner, and its checks have no brackets.
var romLine = regexp.MustCompile(`(?im)^\s*((mob|obj|room) +[a-z]+\b|if +\w+ +[$\d])`)

func (p *program) dialect() string {
	if p.Number != areas.None || romLine.MatchString(p.Text) {
		return "rom"
	}
	return "smaug"
}

var leadingNumber = regexp.MustCompile(`^-?\d{1,9}`)

// argument returns what the program's event asks: words, or else a number.
func (p *program) argument() (words string, amount value) {
	digits := leadingNumber.FindString(p.Argument)
	switch {
	case slices.Contains([]string{"act", "speech", "tell", "cmd"}, p.Event), p.Event == "give" && digits != p.Argument:
		return p.Argument, nil
	case p.Argument == "" && (p.Event == "script" || p.Event == "call"):
		return "", nil
	}
	n, _ := strconv.Atoi(cmp.Or(digits, "0"))
	return "", number(n)
}

func (p *program) lua(w *areas.World) string {
	fields := &table{tall: true}
	words, amount := p.argument()
	if p.first == nil {
		fields.set("is", quote("lib/"+p.dialect()+"/"+p.kind))
	} else {
		fields.set("is", quote(p.first.id))
	}
	fields.also("events", quote(p.Event))
	fields.also("number", amount)
	if p.first == nil {
		fields.also("words", word(words))
		fields.set("leads_to", leadsTo(w, p.Trigger))
		fields.set("script", scriptOf(p.Trigger))
	} else {
		fields.also("words", quote(words))
	}
	return fmt.Sprintf("mud.thing(%s, %s)\n", quote(p.id), fields.lua("", 0))
}

func scriptOf(t *areas.Trigger) code {
	return code(bracket(strings.Trim(prose.WithoutControls(t.Text), "\n") + "\n"))
}

// writePrograms writes the programs of which a record is the first owner.
func (f *zoneFile) writePrograms(rec *areas.Record) {
	for _, p := range f.programs.of[rec] {
		if p.owner == rec {
			f.add(p.lua(f.World))
		}
	}
}

func (f *zoneFile) writeLoosePrograms(z *areas.Zone) {
	for _, t := range z.Loose {
		for _, p := range f.programs.numbered[t.Number] {
			f.add(comment("Nothing has this attached, though another program may call it.") + p.lua(f.World))
		}
	}
}

// addToTrial puts the programs in files of their own, since a trial has no owners.
func (s *programSet) addToTrial(w *areas.World, files map[string]string) {
	var b strings.Builder
	for i, p := range s.all {
		b.WriteString(p.lua(w))
		if b.Len() > maxFileBytes || i == len(s.all)-1 {
			files[fmt.Sprintf("programs/%d.lua", i)] = b.String()
			b.Reset()
		}
	}
}

// cases returns each of the source's programs once, with all its definitions.
func (s *programSet) cases() (list []trialCase) {
	for _, p := range s.all {
		if p.first != nil {
			continue
		}
		c := trialCase{at: p.At, ids: []string{p.id}, title: fmt.Sprintf("%s (%s)", p.id, p.Event)}
		for _, use := range s.numbered[p.Number] {
			if use != p {
				c.ids = append(c.ids, use.id)
			}
		}
		list = append(list, c)
	}
	return list
}
