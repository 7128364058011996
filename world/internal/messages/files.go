package messages

import (
	"regexp"
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/syntax"
)

// A marker says which arguments of a function are messages. They count from 1, and 0 is none.
type marker struct {
	sentences       []int
	context, plural int
}

// markers holds the functions that translate, by the last name of their module and their own.
var markers = map[string]marker{
	"language.text":   {sentences: []int{1}},
	"language.later":  {sentences: []int{1}},
	"language.plural": {sentences: []int{1}, plural: 2},
	"language.word":   {sentences: []int{2}, context: 1},
	"mud.translate":   {sentences: []int{1}, context: 2},
	"act":             {sentences: []int{1}},
	"act.others":      {sentences: []int{2}},
	"act.text":        {sentences: []int{2}},
	"act.to":          {sentences: []int{2}},
	"act.each":        {sentences: []int{2}},
	"act.plain":       {sentences: []int{1}},
	"narrate.deed":    {sentences: []int{2, 3}},
	"narrate.speech":  {sentences: []int{2}},
}

// customary holds the names that count even where a file does not show what they are.
var customary = map[string]string{"T": "language.text", "N": "language.plural", "later": "language.later"}

// A file is a script, and what its locals stand for. Their scopes are ignored.
type file struct {
	path      string
	lines     []string
	tree      []ast.Stmt
	aliases   map[string]string   // such as "language.text" for T
	constants map[string]ast.Expr // the locals whose names are in capitals
}

func readFile(path, text string) *file {
	f := &file{path: path, lines: strings.Split(text, "\n"), aliases: map[string]string{}, constants: map[string]ast.Expr{}}
	f.tree, _ = sandbox.Parse(path, text) // a syntax error is reported elsewhere
	syntax.Bindings(f.tree, func(name string, value ast.Expr) {
		if meaning := f.meaning(value); markers[meaning].sentences != nil || meaning == "language" || meaning == "narrate" {
			f.aliases[name] = meaning
		}
		if _, isName := value.(*ast.IdentExpr); name == strings.ToUpper(name) && !isName {
			f.constants[name] = value
		}
	})
	return f
}

var libraryFolder = regexp.MustCompile(`^(lib[./]util[./]|\.+(util[./])?)`)

// meaning returns what an expression names, as markers has it.
func (f *file) meaning(e ast.Expr) string {
	path := libraryFolder.ReplaceAllString(syntax.Path(e), "")
	first, _, _ := strings.Cut(path, ".")
	for _, names := range []map[string]string{f.aliases, customary} {
		if names[first] != "" {
			return names[first] + path[len(first):]
		}
	}
	return path
}

// literals returns the texts that an argument may be: one, or several for `x and "a" or "b"`.
func (f *file) literals(call *ast.FuncCallExpr, number int) (texts []string) {
	var gather func(e ast.Expr)
	gather = func(e ast.Expr) {
		if text, ok := syntax.Literal(e); ok {
			texts = append(texts, text)
		} else if either, ok := e.(*ast.LogicalOpExpr); ok {
			gather(either.Lhs)
			gather(either.Rhs)
		} else if text, ok := syntax.Literal(f.constants[syntax.Path(e)]); ok {
			texts = append(texts, text)
		}
	}
	if number > 0 && number <= len(call.Args) {
		gather(call.Args[number-1])
	}
	return texts
}

// commentAbove returns the comment for translators that ends just above a line, or "".
func (f *file) commentAbove(line int) (comment string) {
	for i := min(line-2, len(f.lines)-1); i >= 0; i-- {
		text, isComment := strings.CutPrefix(strings.TrimSpace(f.lines[i]), "--")
		if !isComment {
			break
		}
		comment = strings.TrimSpace(text + " " + comment)
		if rest, found := strings.CutPrefix(comment, "TRANSLATORS:"); found {
			return strings.TrimSpace(rest)
		}
	}
	return ""
}

// AddFiles notes the sentences that are written out in scripts.
func (l *List) AddFiles(files source.Tree) {
	for _, path := range files.Paths() {
		if !source.IsScript(path) {
			continue
		}
		f := readFile(path, files[path])
		syntax.Walk(f.tree, func(node ast.PositionHolder) bool {
			if call, ok := node.(*ast.FuncCallExpr); ok {
				l.addCall(f, call)
			}
			return true
		})
	}
}

func (l *List) addCall(f *file, call *ast.FuncCallExpr) {
	marks := markers[f.meaning(call.Func)]
	contexts := f.literals(call, marks.context)
	if marks.context == 0 || marks.context > len(call.Args) {
		contexts = []string{""}
	}
	for _, context := range contexts {
		for _, number := range marks.sentences {
			for _, text := range f.literals(call, number) {
				m := l.add(po.Key{Context: context, ID: text}, program.Place{File: f.path, Line: call.Line()}, f.commentAbove(call.Line()))
				for _, plural := range f.literals(call, marks.plural) {
					m.Plural = plural
				}
			}
		}
	}
}
