package atlas

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestDiggingIntoFreeSpaceMovesNoRoom(t *testing.T) {
	ways := []string{"north", "east", "south", "west"}
	random := rand.New(rand.NewPCG(1, 0))
	rooms := []Room{{ID: "0"}}
	cells := Layout(rooms, nil)
	for len(rooms) < 60 {
		from, way, id := random.IntN(len(rooms)), random.IntN(4), fmt.Sprint(len(rooms))
		was, step := cells[rooms[from].ID], compass[ways[way]]
		want, taken := Cell{was.X + step.x, was.Y + step.y}, false
		for _, cell := range cells {
			taken = taken || cell == want
		}
		if taken {
			continue
		}
		rooms[from].Exits = append(rooms[from].Exits, Exit{Name: ways[way], To: id})
		rooms = append(rooms, Room{ID: id, Exits: []Exit{{Name: ways[(way+2)%4], To: rooms[from].ID}}})
		cells[id] = want
		for other, cell := range Layout(rooms, cells) {
			if cell != cells[other] {
				t.Fatalf("digging room %s moved room %s from %v to %v", id, other, cells[other], cell)
			}
		}
	}
}

func TestNoTwoRoomsShareACell(t *testing.T) {
	ways := []string{"north", "east", "south", "west", "up", "down", "northeast", "hatch"}
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		var rooms []Room
		var cells map[string]Cell
		for n := range 40 {
			rooms = append(rooms, Room{ID: fmt.Sprint(n)})
			from := &rooms[random.IntN(len(rooms))]
			from.Exits = append(from.Exits, Exit{Name: ways[random.IntN(len(ways))], To: fmt.Sprint(random.IntN(n + 2))})
			cells = Layout(rooms, cells)
			distinct := map[Cell]bool{}
			for _, cell := range cells {
				distinct[cell] = true
			}
			if len(cells) != len(rooms) || len(distinct) != len(rooms) {
				t.Fatalf("seed %d: %d rooms are in %d cells", seed, len(rooms), len(distinct))
			}
		}
	}
}
