package sandbox

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/sandbox/compile"
)

// Chunk is a compiled file. Any number of environments and VMs may load it.
type Chunk struct {
	Name    string
	Globals []Global // every use of a global name
	proto   *lua.FunctionProto
}

// Global is one use of a global name: its Name and Line, whether it is
// Assigned there, and whether that is InFunction or at the top of the file.
type Global = compile.Global

// Compile compiles the file with the given path. It is safe from any goroutine.
// Its errors are *Error.
func Compile(name, source string) (*Chunk, error) {
	tree, err := Parse(name, source)
	if err != nil {
		return nil, err
	}
	proto, globals, refusal := compile.Compile(name, tree)
	if refusal != nil {
		return nil, refused(name, refusal)
	}
	return &Chunk{Name: name, Globals: globals, proto: proto}, nil
}

// HasFunctions reports whether the file's text holds any function.
func (c *Chunk) HasFunctions() bool { return len(c.proto.FunctionPrototypes) > 0 }

// Mentions reports whether the top level of the file has name as a string or as
// the name of a field.
func (c *Chunk) Mentions(name string) bool {
	return slices.Contains(c.proto.Constants, lua.LValue(lua.LString(name)))
}

// Parse returns a file's syntax tree, with Compile's limits on size and depth.
// Its errors are *Error.
func Parse(name, source string) ([]ast.Stmt, error) {
	tree, refusal := compile.Parse(source)
	if refusal != nil {
		return nil, refused(name, refusal)
	}
	return tree, nil
}

func refused(file string, refusal *compile.Refusal) *Error {
	return &Error{File: file, Line: refusal.Line, Message: refusal.Message, Limit: refusal.Limit}
}

// identity cannot fail to compile.
var identity, _ = Compile("", "return ...")
