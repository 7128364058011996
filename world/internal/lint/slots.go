package lint

import (
	"slices"

	"github.com/mudd/mudd/world/internal/suggest"
	"github.com/mudd/mudd/world/internal/verb"
)

// checkSlots finds slots that a handler's pattern lacks, and slots that are taken for numbers.
func (c *checker) checkSlots() {
	for _, args := range c.game.Args {
		pattern, err := verb.Parse(args.Pattern)
		if err != nil || args.MayChange {
			continue
		}
		for _, slot := range args.Reads {
			if !slices.Contains(pattern.Slots, slot.Name) {
				c.warn(slot.Place, "the pattern %q has no slot <%s>%s", args.Pattern, slot.Name, suggest.Hint(slot.Name, slices.Values(pattern.Slots)))
			}
		}
		for _, slot := range args.Compared {
			if slices.Contains(pattern.Slots, slot.Name) {
				c.warn(slot.Place, "the slot <%s> is text, and is compared with a number; pass it to tonumber first", slot.Name)
			}
		}
	}
}
