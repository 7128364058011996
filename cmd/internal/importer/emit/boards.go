package emit

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/cmd/internal/importer/areas"
)

var (
	forStaff   = regexp.MustCompile(`(?i)immortal|staff|builder|freeze|frozen|\bholy\b|\bgods?\b`)
	boardWord  = regexp.MustCompile(`\b[a-z]{3,20}\b`)
	plainWords = split("the, board, bulletin, notice, message, large, small, big, general")
)

func isBoard(o *areas.Object) bool { return o.Special == "board" || o.Category == "board" }

func isStaffBoard(o *areas.Object) bool {
	return forStaff.MatchString(o.Name + " " + o.Keywords + " " + o.Long)
}

// boardOf returns the name under which an object's posts are kept: the first word of its
// own name that tells it from other boards. A board for staff never shares with players'.
func (g *game) boardOf(o *areas.Object) string {
	name, words := "general", boardWord.FindAllString(strings.ToLower(g.boardTitle(o)), -1)
	if i := slices.IndexFunc(words, func(word string) bool { return !slices.Contains(plainWords, word) }); i >= 0 {
		name = words[i]
	}
	if isStaffBoard(o) && !forStaff.MatchString(name) {
		return "staff"
	}
	return name
}

func (g *game) boardTitle(o *areas.Object) string {
	return g.codesOf(g.Zones[0]).Line(o.Name).Plain()
}

// boards returns the setting that declares them all.
func (g *game) boards() *table {
	boards := map[string]value{
		"general": code(`{ title = "General discussion" }`),
		"staff":   code(`{ title = "Builders and admins", read = "builder" }`),
	}
	for _, number := range slices.Sorted(maps.Keys(g.Objects)) {
		if o := g.Objects[number]; isBoard(o) && boards[g.boardOf(o)] == nil {
			board := &table{}
			board.also("title", quote(g.boardTitle(o)))
			board.also("read", when(isStaffBoard(o), quote("builder")))
			boards[g.boardOf(o)] = board
		}
	}
	t := &table{tall: true}
	for _, name := range slices.Sorted(maps.Keys(boards)) {
		t.set(name, boards[name])
	}
	return t
}
