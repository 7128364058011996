package account

import (
	"slices"
	"strings"
)

// MayBuild reports whether the account may change the room or definition with an id. A
// builder may change any, and a writer those under one of its areas: "keep" has "keep/hall".
func (a *Account) MayBuild(id string) bool {
	if a.Role != Writer {
		return a.Role.Includes(Builder)
	}
	return slices.ContainsFunc(a.Areas, func(area string) bool { return strings.HasPrefix(id, area+"/") })
}
