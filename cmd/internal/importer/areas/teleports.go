package areas

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// A line that sends someone to a room, or opens a way to one: DG's, SMAUG's or ROM's.
	sending = regexp.MustCompile(`(?im)^[ \t]*(?:(?:%at%|[mow]at|mpat|mob at) +\S+ +)?(?:` +
		`(?:%teleport%|[mow]teleport|mptr[a-z]*|(?:mob|obj|room) +g?tr[a-z]*) +(\S+)|` +
		`(?:%door%|[mow]door) +\S+ +\S+ +room|mpopenp[a-z]* +\S+) +(\d+\b|%)`)
	setting = regexp.MustCompile(`(?im)^[ \t]*(?:set|eval) +\S+ +(\d{3,})[ \t\r]*$`)
)

// Destinations returns, in order, the rooms that a script may send a player to or open a
// way to. If it takes one from a variable, any room whose number it sets one to counts.
func (w *World) Destinations(t *Trigger) (rooms []int) {
	add := func(digits string) {
		if n, err := strconv.Atoi(digits); err == nil && w.Rooms[n] != nil {
			rooms = append(rooms, n)
		}
	}
	computed := false
	for _, match := range sending.FindAllStringSubmatch(t.Text, -1) {
		if who, where := match[1], match[2]; !strings.EqualFold(who, "%self%") {
			add(where)
			computed = computed || where == "%"
		}
	}
	if computed {
		for _, match := range setting.FindAllStringSubmatch(t.Text, -1) {
			add(match[1])
		}
	}
	slices.Sort(rooms)
	return slices.Compact(rooms)
}

// arrivals returns the rooms that any trigger, program or portal leads to.
func (w *World) arrivals() (rooms []*Room) {
	add := func(t *Trigger) {
		for _, n := range w.Destinations(t) {
			rooms = append(rooms, w.Rooms[n])
		}
	}
	for _, t := range w.Triggers {
		add(t)
	}
	for _, z := range w.Zones {
		for _, rec := range z.Records() {
			for _, t := range rec.Programs {
				add(t)
			}
		}
		for _, o := range z.Objects {
			if o.Destination != None {
				rooms = append(rooms, w.Rooms[o.Destination])
			}
		}
	}
	return rooms
}
