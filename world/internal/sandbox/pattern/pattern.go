// Package pattern matches Lua 5.1 patterns within a budget of steps.
//
// [Compile] turns a pattern into a list of items, each character class a set of
// 256 bits. A [Matcher] runs that list against a subject by backtracking, and
// gives up when its steps are spent. Classes are those of C's default locale.
package pattern

import (
	"errors"
	"fmt"
	"strings"
)

const (
	// MaxCaptures is how many captures a pattern may have.
	MaxCaptures = 32
	// maxRepeats bounds the matcher's recursion, which is one call for each.
	maxRepeats = 200
)

// Pattern is a compiled pattern. It is never changed, so it can be shared.
type Pattern struct {
	items    []item
	anchored bool
	captures int
}

type item struct {
	kind        kind
	set         *set
	capture     uint8
	left, right byte // of %b
}

type kind uint8

const (
	one      kind = iota
	optional      // ?
	longest       // *
	shortest      // -
	openCapture
	closeCapture
	position      // ()
	backReference // %1
	balanced      // %b
	frontier      // %f
	subjectEnd    // $
)

// Captures returns how many captures the pattern has.
func (p *Pattern) Captures() int { return p.captures }

// Anchored reports whether the pattern matches only where the search starts.
func (p *Pattern) Anchored() bool { return p.anchored }

// IsPlain reports whether text has no characters that are special to string.find.
func IsPlain(text string) bool { return !strings.ContainsAny(text, "^$*+?.([%-") }

// Compile checks and prepares a pattern.
func Compile(text string) (*Pattern, error) {
	c := compiler{}
	c.rest, c.anchored = strings.CutPrefix(text, "^")
	for c.rest != "" {
		if err := c.next(); err != nil {
			return nil, err
		}
	}
	if len(c.unclosed) > 0 {
		return nil, errors.New("unfinished capture")
	}
	return &c.Pattern, nil
}

type compiler struct {
	Pattern
	rest     string
	unclosed []uint8
	closed   [MaxCaptures]bool
	repeats  int
}

// add appends an item that took up length bytes of the pattern.
func (c *compiler) add(length int, it item) {
	c.rest = c.rest[length:]
	c.items = append(c.items, it)
}

func (c *compiler) next() error {
	switch rest := c.rest; {
	case rest[0] == '(':
		return c.open()
	case rest[0] == ')':
		if len(c.unclosed) == 0 {
			return errors.New("invalid pattern capture")
		}
		index := c.unclosed[len(c.unclosed)-1]
		c.unclosed, c.closed[index] = c.unclosed[:len(c.unclosed)-1], true
		c.add(1, item{kind: closeCapture, capture: index})
	case rest == "$":
		c.add(1, item{kind: subjectEnd})
	case strings.HasPrefix(rest, "%b"):
		if len(rest) < 4 {
			return errors.New("unbalanced pattern")
		}
		c.add(4, item{kind: balanced, left: rest[2], right: rest[3]})
	case strings.HasPrefix(rest, "%f"):
		if !strings.HasPrefix(rest, "%f[") {
			return errors.New("missing '[' after '%f' in pattern")
		}
		s, length, err := readClass(rest[2:])
		if err != nil {
			return err
		}
		c.add(2+length, item{kind: frontier, set: s})
	case len(rest) > 1 && rest[0] == '%' && '0' <= rest[1] && rest[1] <= '9':
		if rest[1] == '0' || !c.closed[rest[1]-'1'] {
			return errors.New("invalid capture index")
		}
		c.add(2, item{kind: backReference, capture: rest[1] - '1'})
	default:
		return c.class()
	}
	return nil
}

func (c *compiler) open() error {
	if c.captures == MaxCaptures {
		return errors.New("too many captures")
	}
	index := uint8(c.captures)
	c.captures++
	if strings.HasPrefix(c.rest, "()") {
		c.closed[index] = true
		c.add(2, item{kind: position, capture: index})
	} else {
		c.unclosed = append(c.unclosed, index)
		c.add(1, item{kind: openCapture, capture: index})
	}
	return nil
}

// class reads a character class and the sign of repetition after it, if any.
func (c *compiler) class() error {
	s, length, err := readClass(c.rest)
	if err != nil {
		return err
	}
	repeat := one
	if length < len(c.rest) {
		switch c.rest[length] {
		case '?':
			repeat = optional
		case '-':
			repeat = shortest
		case '+':
			c.add(0, item{kind: one, set: s})
			fallthrough
		case '*':
			repeat = longest
		}
	}
	if repeat != one {
		length++
		if c.repeats++; c.repeats > maxRepeats {
			return fmt.Errorf("pattern too complex (the limit is %d repetitions)", maxRepeats)
		}
	}
	c.add(length, item{kind: repeat, set: s})
	return nil
}
