package atlas

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// rooms reads lines such as "a north:b up:c".
func rooms(lines ...string) (all []Room) {
	for _, line := range lines {
		words := strings.Fields(line)
		room := Room{ID: words[0], Name: words[0]}
		for _, word := range words[1:] {
			name, to, _ := strings.Cut(word, ":")
			room.Exits = append(room.Exits, Exit{Name: name, To: to})
		}
		all = append(all, room)
	}
	return all
}

func places(all []Room) map[string]point {
	at := map[string]point{}
	for _, n := range layOut(all)[0].rooms {
		at[n.ID] = n.at
	}
	return at
}

// drawn returns the map, and its text as an XML reader sees it.
func drawn(t *testing.T, title string, all []Room) (svg, text string) {
	t.Helper()
	var out bytes.Buffer
	if err := Draw(&out, title, all); err != nil {
		t.Fatal(err)
	}
	var read strings.Builder
	for svg, decoder := out.String(), xml.NewDecoder(&out); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return svg, read.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			fmt.Fprintf(&read, "%s\n", data)
		}
	}
}

func TestRoomsLieByCompass(t *testing.T) {
	for name, step := range compass {
		if at := places(rooms("a "+name+":b", "b")); at["b"].minus(at["a"]) != step {
			t.Errorf("%s: %v", name, at)
		}
		if at := places(rooms("b", "a "+name+":b")); at["b"].minus(at["a"]) != step {
			t.Errorf("%s, laid out from the far end: %v", name, at)
		}
	}
}

func TestUnevenLoopIsStretched(t *testing.T) {
	at := places(rooms("a north:b east:e", "b south:a north:c", "c south:b east:d", "d west:c south:e", "e north:d west:a"))
	if at["c"].y != at["d"].y || at["a"].y != at["e"].y || at["d"].x != at["e"].x || at["a"].y-at["c"].y != 2 {
		t.Errorf("the loop is crooked: %v", at)
	}
}

func TestKindsOfExit(t *testing.T) {
	count := func(part string, lines ...string) int {
		svg, _ := drawn(t, "", rooms(lines...))
		_, body, _ := strings.Cut(svg, `class="panel"`)
		return strings.Count(body, part)
	}
	for name, got := range map[string][2]int{
		"a two-way exit is one line":    {1, count("<path", "a east:b", "b west:a")},
		"and has no arrow":              {0, count("<polygon", "a east:b", "b west:a")},
		"a one-way exit has an arrow":   {1, count("<polygon", "a east:b", "b")},
		"up and down are named":         {2, count(`class="label"`, "a up:b", "b down:a")},
		"a contradiction is named":      {2, count(`class="label"`, "a east:b", "b east:a")},
		"a loop is drawn":               {1, count("<path", "a north:a")},
		"an exit to nowhere is flagged": {1, count(">no such room</text>", "a north:x")},
	} {
		if got[0] != got[1] {
			t.Errorf("%s: want %d, got %d", name, got[0], got[1])
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const odd = `<a>&"%s`
	svg, text := drawn(t, odd, []Room{{ID: odd, Name: odd + "\x00\xff", Exits: []Exit{{Name: odd, To: odd + "2"}}}})
	if strings.Contains(svg, "<a>") || strings.Count(text, odd) < 6 {
		t.Errorf("the names were changed:\n%s", svg)
	}
}

func TestLongRoadIsFolded(t *testing.T) {
	var lines []string
	for i := range 1000 {
		lines = append(lines, fmt.Sprintf("%d east:%d west:%d", i, (i+1)%1000, (i+999)%1000))
	}
	if size := layOut(rooms(lines...))[0].size; size.x > maxSpan+2 || size.y > 12 {
		t.Errorf("the map is %v cells", size)
	}
}

func TestAnyMazeShowsEachRoomAndExitOnce(t *testing.T) {
	names := append(slices.Sorted(maps.Keys(compass)), "up", "down", "portal")
	for seed := range uint64(60) {
		dice := rand.New(rand.NewPCG(seed, 0))
		all, exits := make([]Room, 1+dice.IntN(2*splitAbove)), 0
		for i := range all {
			all[i] = Room{ID: fmt.Sprint(i), Area: fmt.Sprint(i / 50)}
			for _, n := range dice.Perm(len(names))[:dice.IntN(4)] {
				all[i].Exits, exits = append(all[i].Exits, Exit{Name: names[n], To: fmt.Sprint(i + dice.IntN(9) - 4)}), exits+1
			}
		}
		taken, shown, drawnExits := map[point]bool{}, 0, 0
		panels := layOut(all)
		pack(panels, func(p *panel) *box { return &p.box }, 1)
		for _, p := range panels {
			for _, is := range p.islands {
				for _, n := range is.nodes {
					cell := n.at.minus(is.extent.low).plus(is.origin).plus(p.origin)
					if taken[cell] {
						t.Fatalf("seed %d: %s overlaps another room", seed, n.ID)
					}
					if taken[cell] = true; !n.sign {
						shown++
					}
				}
				for _, l := range slices.Concat(is.links, is.stubs) {
					if drawnExits++; l.back != nil {
						drawnExits++
					}
				}
			}
		}
		if shown != len(all) || drawnExits != exits {
			t.Fatalf("seed %d: %d of %d rooms, and %d of %d exits", seed, shown, len(all), drawnExits, exits)
		}
		if seed%10 == 0 {
			first, _ := drawn(t, "", all)
			if again, _ := drawn(t, "", all); again != first || strings.Contains(first, "NaN") {
				t.Fatalf("seed %d: the map is not repeatable, or has a point that is no number", seed)
			}
		}
	}
}
