package luals

import (
	"regexp"
	"strings"
)

// A Kind is a form that a Type takes.
type Kind int

// The forms of a Type.
const (
	Named    Kind = iota // string, Door
	Word                 // "locked"
	Union                // string|number
	List                 // string[]
	Map                  // table<string, Door>
	Record               // { title: string }, or a class
	Function             // fun(who: Player)
)

// A Type is what a value may be.
type Type struct {
	Kind         Kind
	Name         string  // of a Named type or a class, or the text of a Word
	Choices      []*Type // of a Union, or the overloads of a Function
	Key, Element *Type   // of a List (no Key), a Map, or the unnamed fields of a class
	Fields       []Field // of a Record, or the parameters of a Function
}

// A Field is a field of a record, or a parameter.
type Field struct {
	Name     string
	Type     *Type
	Optional bool   // its name has a question mark
	File     string // that declares it, if it is a class's
}

// Field returns the field or parameter with a name, or nil.
func (t *Type) Field(name string) *Field {
	for i := range t.Fields {
		if t.Fields[i].Name == name {
			return &t.Fields[i]
		}
	}
	return nil
}

var token = regexp.MustCompile(`"[^"]*"|[\w.]+|\[\]|\S`)

// A parser reads the start of an annotation. What it leaves is prose.
type parser struct {
	tokens []string
	failed bool
}

func newParser(text string) *parser { return &parser{tokens: token.FindAllString(text, -1)} }

func (p *parser) next() string {
	if len(p.tokens) == 0 {
		p.failed = true
		return ""
	}
	first := p.tokens[0]
	p.tokens = p.tokens[1:]
	return first
}

// take passes over a token if it comes next, and reports whether it did.
func (p *parser) take(token string) bool {
	if len(p.tokens) == 0 || p.tokens[0] != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token string) {
	if !p.take(token) {
		p.failed = true
	}
}

// name reads the name of a field, which until its type is read may be anything.
func (p *parser) name() Field {
	f := Field{Name: p.next(), Type: &Type{Kind: Named, Name: "any"}}
	f.Optional = p.take("?")
	return f
}

// field reads "name type".
func (p *parser) field() Field {
	f := p.name()
	f.Type = p.union()
	return f
}

// fields reads "name: type, name, ...", up to and including end.
func (p *parser) fields(end string) (fields []Field) {
	for !p.failed && !p.take(end) {
		f := p.name()
		if p.take(":") {
			f.Type = p.union()
		}
		fields = append(fields, f)
		p.take(",")
	}
	return fields
}

func (p *parser) union() *Type {
	choices := []*Type{p.suffixed()}
	for p.take("|") {
		choices = append(choices, p.suffixed())
	}
	if len(choices) == 1 {
		return choices[0]
	}
	return &Type{Kind: Union, Choices: choices}
}

func (p *parser) suffixed() *Type {
	t := p.simple()
	for p.take("[]") {
		t = &Type{Kind: List, Element: t}
	}
	p.take("?")
	return t
}

func (p *parser) simple() *Type {
	switch first := p.next(); {
	case first == "(":
		t := p.union()
		p.expect(")")
		return t
	case first == "{":
		return &Type{Kind: Record, Fields: p.fields("}")}
	case first == "fun" && p.take("("):
		t := &Type{Kind: Function, Fields: p.fields(")")}
		if p.take(":") {
			p.union() // the first result
		}
		return t
	case first == "table" && p.take("<"):
		t := &Type{Kind: Map, Key: p.union()}
		p.expect(",")
		t.Element = p.union()
		p.expect(">")
		return t
	case strings.HasPrefix(first, `"`):
		return &Type{Kind: Word, Name: strings.Trim(first, `"`)}
	default:
		return &Type{Kind: Named, Name: first}
	}
}
