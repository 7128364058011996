package source

import (
	"fmt"
	"maps"
	"path"
	"strings"

	"github.com/aymanbagabas/go-udiff"
)

// The lines around the two sides of a clash.
const (
	clashStart  = "<<<<<<< yours\n"
	clashMiddle = "=======\n"
	clashEnd    = ">>>>>>> theirs\n"
)

// HasClash reports whether a text still has the marks that MergeLines puts round a clash.
func HasClash(text string) bool { return ClashLine(text) > 0 }

// ClashLine returns the line of the first such mark, or 0.
func ClashLine(text string) int {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line := ended(line); line == clashStart || line == clashEnd {
			return number
		}
	}
	return 0
}

// HasLines reports whether a file can be merged line by line. Art cannot.
func HasLines(name string) bool { return !strings.EqualFold(path.Ext(name), ".ans") }

// MergeLines returns base with the changes that made yours of it, and those that made theirs.
// Where both changed the same lines differently, it keeps both between marks, and is not clean.
func MergeLines(base, yours, theirs string) (merged string, clean bool) {
	sides := [2][]udiff.Edit{udiff.Lines(base, yours), udiff.Lines(base, theirs)}
	var out strings.Builder
	done := 0
	clean = true
	for len(sides[0])+len(sides[1]) > 0 {
		start, end, taken := nextHunk(&sides)
		mine, other := applyWithin(base, start, end, taken[0]), applyWithin(base, start, end, taken[1])
		out.WriteString(base[done:start])
		switch {
		case len(taken[1]) == 0 || mine == other:
			out.WriteString(mine)
		case len(taken[0]) == 0:
			out.WriteString(other)
		default:
			clean = false
			out.WriteString(clashStart + ended(mine) + clashMiddle + ended(other) + clashEnd)
		}
		done = end
	}
	return out.String() + base[done:], clean
}

// nextHunk takes from sides the first edit and all that overlap it, and returns the part of
// the base that they cover. An insertion overlaps whatever it touches, as its place is in doubt.
func nextHunk(sides *[2][]udiff.Edit) (start, end int, taken [2][]udiff.Edit) {
	first := 0
	if len(sides[0]) == 0 || len(sides[1]) > 0 && sides[1][0].Start < sides[0][0].Start {
		first = 1
	}
	start, end = sides[first][0].Start, sides[first][0].End
	taken[first], sides[first] = sides[first][:1:1], sides[first][1:]
	for grew := true; grew; {
		grew = false
		for i, edits := range sides {
			if len(edits) == 0 {
				continue
			}
			if e := edits[0]; e.Start < end || e.Start == end && (start == end || e.Start == e.End) {
				taken[i], sides[i] = append(taken[i], e), edits[1:]
				end, grew = max(end, e.End), true
			}
		}
	}
	return start, end, taken
}

// applyWithin returns base[start:end] with edits, which lie within it, applied.
func applyWithin(base string, start, end int, edits []udiff.Edit) string {
	var out strings.Builder
	for _, e := range edits {
		out.WriteString(base[start:e.Start] + e.New)
		start = e.End
	}
	return out.String() + base[start:end]
}

func ended(lines string) string {
	if lines == "" || strings.HasSuffix(lines, "\n") {
		return lines
	}
	return lines + "\n"
}

// A Merged is the game's files, with the folder's changes taken in.
type Merged struct {
	Tree    Tree
	Kept    []string // the new names of the game's texts that lost to the folder's
	Blended []string // the files that hold edits from both
}

// Merge returns current with the changes that turned base into folder. Where the game changed
// a file too, and blend is set, edits to different lines are both kept. Failing that the folder
// wins, and the game's text is kept under a new name that is not loaded.
func Merge(base, folder, current Tree, blend bool) Merged {
	m := Merged{Tree: Tree{}}
	maps.Copy(m.Tree, current)
	for _, name := range Changed(base, folder) {
		text, inFolder := folder[name]
		if own, has := current[name]; has && !same(current, base, name) && !same(current, folder, name) {
			blended, clean := MergeLines(base[name], own, text)
			switch {
			case !blend || !clean || !inFolder || !HasLines(name):
				m.keepAside(name, own)
			case blended != text:
				text, m.Blended = blended, append(m.Blended, name)
			}
		}
		if inFolder {
			m.Tree[name] = text
		} else {
			delete(m.Tree, name)
		}
	}
	return m
}

func (m *Merged) keepAside(name, text string) {
	aside := name + ".conflict"
	for n := 2; m.Tree[aside] != ""; n++ {
		aside = fmt.Sprintf("%s.%d.conflict", name, n)
	}
	m.Tree[aside], m.Kept = text, append(m.Kept, aside)
}
