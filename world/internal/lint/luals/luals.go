// Package luals reads the definitions that are written for the Lua language server,
// so that an editor and mudd check know the same fields, settings and parameters.
package luals

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"
)

// An API is what a folder of definitions declares.
type API struct {
	// Types holds the classes and aliases by name. A class is a Record, and has
	// the fields of every file that declares it, but not those of its parent.
	Types map[string]*Type
	// Functions holds the functions by name, such as "mud.spawn" or "Entity:move".
	// The first parameter of a method is self.
	Functions map[string]*Type
}

var (
	annotation = regexp.MustCompile(`^---@(\w+) (.*)`)
	function   = regexp.MustCompile(`^function ([\w.]+)(:\w+)?\(`)
)

// Read reads the Lua files at the top of a folder.
func Read(folder fs.FS) (*API, error) {
	paths, err := fs.Glob(folder, "*.lua")
	if err != nil {
		return nil, err
	}
	api := &API{Types: map[string]*Type{}, Functions: map[string]*Type{}}
	for _, path := range paths {
		text, err := fs.ReadFile(folder, path)
		if err != nil {
			return nil, err
		}
		r := reader{API: api, file: path}
		for i, line := range strings.Split(string(text), "\n") {
			if !r.line(line) {
				return nil, fmt.Errorf("%s:%d: cannot read the annotation %q", path, i+1, line)
			}
		}
	}
	return api, nil
}

// Resolve returns the class or alias that t names, or else t.
func (a *API) Resolve(t *Type) *Type {
	if t.Kind == Named && a.Types[t.Name] != nil {
		return a.Types[t.Name]
	}
	return t
}

// A reader goes through one file.
type reader struct {
	*API
	file  string
	class *Type // the one that fields are added to
	next  Type  // what has been said of the next function
}

// line reads a line, and reports whether it is well formed.
func (r *reader) line(line string) bool {
	if match := function.FindStringSubmatch(line); match != nil {
		r.function(match[1], match[2])
		return true
	}
	match := annotation.FindStringSubmatch(line)
	if match == nil {
		return true
	}
	p := newParser(match[2])
	switch match[1] {
	case "class":
		name := p.next()
		if r.Types[name] == nil {
			r.Types[name] = &Type{Kind: Record, Name: name}
		}
		r.class = r.Types[name]
	case "alias":
		name := p.next()
		r.Types[name] = p.union()
	case "field":
		return r.class != nil && r.field(p)
	case "param":
		r.next.Fields = append(r.next.Fields, p.field())
	case "overload":
		r.next.Choices = append(r.next.Choices, p.union())
	}
	return !p.failed
}

func (r *reader) field(p *parser) bool {
	if p.take("[") {
		r.class.Key = p.union()
		p.expect("]")
		r.class.Element = p.union()
	} else {
		field := p.field()
		field.File = r.file
		r.class.Fields = append(r.class.Fields, field)
	}
	return !p.failed
}

func (r *reader) function(name, method string) {
	declared := r.next
	declared.Kind = Function
	if method != "" {
		self := Field{Name: "self", Type: &Type{Kind: Named, Name: name}}
		declared.Fields = append([]Field{self}, declared.Fields...)
	}
	r.Functions[name+method] = &declared
	r.next = Type{}
}
