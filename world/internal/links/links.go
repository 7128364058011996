// Package links finds records that need another which is missing, as they can after a
// dump has been edited. Each package that keeps records says what they are and need.
package links

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"
)

// mostNamed is how many missing records an error names.
const mostNamed = 10

// A Target is something that a record can need.
type Target struct{ Kind, Name string }

// Entity returns the Target for an entity's id.
func Entity(id string) Target { return Target{"entity", id} }

// Account returns the Target for an account's key.
func Account(key string) Target { return Target{"account", key} }

type need struct {
	first string // why the first record needs it
	count int
}

// A Check is shown every record, in any order.
type Check struct {
	seed    maphash.Seed
	present map[uint64]bool // hashes, as there may be millions
	missing map[Target]need // so far
}

// NewCheck returns a Check that has seen nothing.
func NewCheck() *Check {
	return &Check{seed: maphash.MakeSeed(), present: map[uint64]bool{}, missing: map[Target]need{}}
}

// Has notes that a target is there.
func (c *Check) Has(t Target) {
	c.present[maphash.Comparable(c.seed, t)] = true
	delete(c.missing, t)
}

// Needs notes that a target must be there. why is a clause such as "box#4 is inside it".
func (c *Check) Needs(t Target, why string) {
	if !c.present[maphash.Comparable(c.seed, t)] {
		n := c.missing[t]
		c.missing[t] = need{cmp.Or(n.first, why), n.count + 1}
	}
}

// Err names what is needed but missing, in one line, or returns nil.
func (c *Check) Err() error {
	if len(c.missing) == 0 {
		return nil
	}
	targets := slices.SortedFunc(maps.Keys(c.missing), func(a, b Target) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name))
	})
	var faults []string
	for _, t := range targets[:min(len(targets), mostNamed)] {
		n := c.missing[t]
		fault := fmt.Sprintf("the %s %q is missing, but %s", t.Kind, t.Name, n.first)
		if n.count > 1 {
			fault += fmt.Sprintf(" (1 of %d that need it)", n.count)
		}
		faults = append(faults, fault)
	}
	if more := len(targets) - mostNamed; more > 0 {
		faults = append(faults, fmt.Sprintf("%d more are missing", more))
	}
	return errors.New(strings.Join(faults, "; "))
}
