package areas

// What servers keep outside the folder of their world. All of it is optional.

import (
	"path"
	"regexp"
	"strings"
)

// beside returns a scanner for the first of paths that there is, from the world's
// folder, or nil.
func (r *reader) beside(paths ...string) *scanner {
	for _, name := range paths {
		found, ok := r.home.find(name)
		if !ok {
			continue
		}
		name = strings.TrimLeft(name, "./")
		guessed := len(r.Latin1)
		text, err := r.load(file{spot: found, name: name})
		if path.Ext(name) == ".c" { // none of its text is used
			r.Latin1 = r.Latin1[:guessed]
		}
		if err == nil {
			return newScanner(name, text)
		}
		r.Notes = append(r.Notes, Note{UnreadFiles, Place{File: name}, err.Error()})
	}
	return nil
}

// readBeside reads what goes with the world that first is the first file of.
func (r *reader) readBeside(first file) {
	texts := func(read func(*scanner), paths ...string) {
		if s := r.beside(paths...); s != nil {
			textReader{r}.readTexts(s, "the file", read)
		}
	}
	switch {
	case first.alone:
	case first.kind == mercKind:
		texts(textReader{r}.keyedSocials, "../system/socials.dat", "../sys/socials.txt")
		r.readSlots(r.beside("../system/skills.dat"))
	case circleFormat(first.name) == Diku:
		texts(textReader{r}.circleHelps, "help_table")
		r.readAssignments(r.beside("../spec_assign.c", "../src/spec_assign.c"))
	case strings.EqualFold(path.Base(r.home.path), "world"):
		texts(textReader{r}.circleSocials, "../misc/socials.new", "../misc/socials")
		if index := r.beside("../text/help/index"); index != nil {
			listed := map[string]bool{}
			for name := index.nextLine(); name != "" && name[0] != '$'; name = index.nextLine() {
				if !listed[name] {
					texts(textReader{r}.circleHelps, "../text/help/"+path.Base(name))
				}
				listed[name] = true
			}
		} else {
			texts(textReader{r}.circleHelps, "../text/help_table")
		}
		r.readAssignments(r.beside("../../src/spec_assign.c"))
	}
}

// readSlots reads the numbers by which SMAUG's older files name spells.
func (r *reader) readSlots(s *scanner) {
	r.slots = map[int]string{}
	name := ""
	for s != nil && s.rest != "" {
		switch line := s.row(); line.word(0) {
		case "Name":
			name = strings.TrimSuffix(strings.Join(line.words[1:], " "), "~")
		case "Slot":
			if slot := line.optional(1); r.slots[slot] == "" {
				r.slots[slot] = name
			}
		}
	}
}

var (
	cComment = regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|#if 0\b.*?#e(?:ndif|lse)`)
	// As CircleMUD writes it, and as DikuMUD does.
	assignment = regexp.MustCompile(`ASSIGN(MOB|OBJ|ROOM) *\( *(\d+) *, *(\w+)|real_(mobile|object|room) *\( *(\d+) *\) *\] *\.funct?\s*=\s*(\w+)`)
)

// readAssignments finds in a file of C which records are given which procedures.
func (r *reader) readAssignments(s *scanner) {
	if s == nil {
		return
	}
	s.rest = cComment.ReplaceAllStringFunc(s.rest, func(comment string) string {
		return strings.Repeat("\n", strings.Count(comment, "\n"))
	})
	for s.rest != "" {
		for _, m := range assignment.FindAllStringSubmatch(s.restOfLine(), -1) {
			noun := specialNouns[strings.ToUpper((m[1] + m[4])[:1])]
			number := numberIn(m[2] + m[5])
			r.specials = append(r.specials, special{at: s.at(), noun: noun, number: number, name: m[3] + m[6]})
		}
	}
}
