package account

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

const (
	maxAreas     = 100
	maxAreaBytes = 100
)

// Why an area cannot be given or taken.
var (
	ErrArea      = errors.New(`an area is the start of some ids, as "keep" is of "keep/hall", and is never mud or lib`)
	ErrNotWriter = errors.New("only a writer has areas; grant that role first")
	ErrAreas     = fmt.Errorf("a writer may have %d areas", maxAreas)
	ErrNotGiven  = errors.New("the writer does not have that area")
)

// MayBuild reports whether the account may change the room or definition with an id. A
// builder may change any, and a writer those under one of its areas: "keep" has "keep/hall".
func (a *Account) MayBuild(id string) bool {
	if a.Role != Writer {
		return a.Role.Includes(Builder)
	}
	return slices.ContainsFunc(a.Areas, func(area string) bool { return strings.HasPrefix(id, area+"/") })
}

// IsBuiltIn reports whether an id or an area is the engine's or the library's.
func IsBuiltIn(id string) bool {
	first, _, _ := strings.Cut(id, "/")
	return strings.EqualFold(first, "mud") || strings.EqualFold(first, "lib")
}

func isArea(area string) bool {
	odd := func(r rune) bool { return r == '#' || r == '\\' || unicode.IsSpace(r) || !unicode.IsGraphic(r) }
	misleads := func(part string) bool { return part == "" || part[0] == '.' } // an area also names files
	return len(area) <= maxAreaBytes && !IsBuiltIn(area) &&
		!strings.ContainsFunc(area, odd) && !slices.ContainsFunc(strings.Split(area, "/"), misleads)
}

// AddArea gives a writer an area, which may be written with a "/" after it. The caller stores the account.
func (a *Account) AddArea(area string) error {
	switch area = strings.TrimSuffix(area, "/"); {
	case a.Role != Writer:
		return ErrNotWriter
	case !isArea(area):
		return ErrArea
	case slices.Contains(a.Areas, area):
		return nil
	case len(a.Areas) >= maxAreas:
		return ErrAreas
	}
	a.Areas = append(a.Areas, area)
	slices.Sort(a.Areas)
	return nil
}

// RemoveArea takes back what AddArea gave.
func (a *Account) RemoveArea(area string) error {
	switch at := slices.Index(a.Areas, strings.TrimSuffix(area, "/")); {
	case a.Role != Writer:
		return ErrNotWriter
	case at < 0:
		return ErrNotGiven
	default:
		a.Areas = slices.Delete(a.Areas, at, at+1)
		return nil
	}
}
